#pragma once

#include "commuting/commuting_set.h"

namespace jointeig {

/// Init::automatic: the answer of a commuting set, and for any other the unit eigenvectors of a
/// random combination, with no figures.
Answer automatic_start(const MatrixSet& matrices, Assumptions assumptions, const Options& options);

}  // namespace jointeig
