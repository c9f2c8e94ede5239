#pragma once

#include "jointeig/experiments/problem.h"

namespace jointeig::experiments {

/// The paper's problems, A_k = ZΔ_kZ⁻¹ + noise, and harder variants of them.
std::unique_ptr<ProblemSource> read_random_problem(const ConfigNode& problem);

}  // namespace jointeig::experiments
