#pragma once

#include "jointeig/stack.h"

namespace jointeig {

struct Refinement {
  Matrix vectors;
  bool exact = false;  ///< the set commutes, or nearly: the residual is under 1e-7
  bool defective = false;
};

/// Improves the unit eigenvectors U of one combination of a set that commutes: a cluster of equal
/// eigenvalues gets an orthonormal basis, and Newton steps on the whole set remove what the
/// combination's small gaps left. For any other set U stays as it is.
Refinement refine(const Stack& A, const Matrix& U);

}  // namespace jointeig
