#pragma once

#include "jointeig/experiments/problem.h"

namespace jointeig::experiments {

/// The kind `files`: every realization is the one set that the files hold.
std::unique_ptr<ProblemSource> read_files_problem(const ConfigNode& problem);

/// Empty for another kind.
std::vector<std::filesystem::path> input_files(const ProblemSource& source);

}  // namespace jointeig::experiments
