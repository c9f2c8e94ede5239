#pragma once

#include "jointeig/matrix_set.h"

// A_k → T⁻¹A_kT with a diagonal T changes neither f nor the eigenvalues, but it can take the
// rounding errors from 1e-16 of the largest entry down to 1e-16 of the eigenvalues.

namespace jointeig {

/// The diagonal of T, in powers of two. Empty if the rows and columns are about balanced as they
/// are.
RealVector balancing_scales(const MatrixSet& matrices);

/// T⁻¹A_kT, which is exact.
MatrixSet balanced(const MatrixSet& matrices, const RealVector& scales);

}  // namespace jointeig
