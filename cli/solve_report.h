#pragma once

#include <string>
#include <vector>

#include "jointeig/io/output.h"
#include "jointeig/result.h"

// The result of `jointeig solve`, for people and for programs.

namespace jointeig::cli {

/// A screenful at most.
std::string readable_result(const std::string& solver, const MatrixSet& matrices,
                            const Result& result);

std::vector<io::Field> result_fields(const std::string& solver, const Result& result);

}  // namespace jointeig::cli
