#pragma once

#include <vector>

#include "jointeig/types.h"

namespace jointeig {

/// The permutation π that makes Σ_i costs(i, π[i]) least, in O(n³). `costs` is square and finite.
std::vector<Index> best_assignment(const RealMatrix& costs);

}  // namespace jointeig
