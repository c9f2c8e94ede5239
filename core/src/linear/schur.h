#pragma once

#include "jointeig/dense.h"

namespace jointeig {

/// M = QTQ* by Eigen, with T upper triangular. All NaN where that fails.
struct Schur {
  explicit Schur(const Matrix& M);

  /// By the same back substitution as in the SIMD lanes.
  [[nodiscard]] Eigendecomposition eigendecomposition() const;

  Matrix Q;
  Matrix T;
};

}  // namespace jointeig
