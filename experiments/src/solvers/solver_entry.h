#pragma once

#include "model/experiment.h"

namespace jointeig::experiments {

/// An element of `solvers`, whose sweep has been resolved. The labels that it names are not
/// checked.
SolverEntry read_solver_entry(const ConfigNode& node, const Problems& problems);

}  // namespace jointeig::experiments
