#pragma once

#include <string_view>
#include <vector>

#include "jointeig/solver.h"

namespace jointeig {

/// Core's solvers, then those in baselines/ in the order of their names.
/// Throws std::logic_error if two share a name.
const std::vector<Solver>& all_solvers();

/// find_solver("wjdte")(matrices, options). An unknown name throws std::invalid_argument, which
/// lists the valid ones.
const Solver& find_solver(std::string_view name);

/// One constant of this type in a file of baselines/ adds that file's solver to all_solvers().
/// Its function receives resolved options: defaults filled in, and ranges checked.
struct Registration {
  explicit Registration(Solver solver, const char* source_file = __builtin_FILE());
};

}  // namespace jointeig
