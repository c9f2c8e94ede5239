#pragma once

#include "jointeig/stack.h"

namespace jointeig {

/// Under this residual a set counts as commuting.
inline constexpr double exact_residual = 1e-7;

struct Refinement {
  Matrix vectors;
  double residual = 0;
  bool defective = false;
};

/// Improves the unit eigenvectors U of one combination of a set that commutes: a cluster of equal
/// eigenvalues gets an orthonormal basis, and Newton steps on the whole set remove what the
/// combination's small gaps left. For any other set U stays as it is.
Refinement refine(const Stack& A, const Matrix& U);

}  // namespace jointeig
