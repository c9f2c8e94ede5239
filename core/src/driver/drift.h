#pragma once

#include "commuting/commuting_set.h"

// For a set that is triangular, or block triangular, in some basis, the lengths of U's columns
// alone can take f down. So f has no minimiser, though the set may be close to a diagonalisable
// one.

namespace jointeig {

/// Whether a descent has driven the lengths of the columns further apart than balancing explains.
bool has_drifted(const Result& result, const Options& options);

/// An answer that does not rest on those lengths, or nothing.
std::optional<Answer> solve_without_drift(const MatrixSet& matrices, Assumptions assumptions,
                                          const Options& options);

}  // namespace jointeig
