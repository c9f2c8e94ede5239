#pragma once

#include "jointeig/dense.h"
#include "jointeig/stack.h"

namespace jointeig {

/// M = QTQ* by Eigen, with T upper triangular. All NaN where that fails.
struct Schur {
  explicit Schur(const Matrix& M);

  /// By the same back substitution as in the SIMD lanes.
  [[nodiscard]] Eigendecomposition eigendecomposition() const;

  Matrix Q;
  Matrix T;
};

/// Of Σ weights(k)·A_k.
Schur schur_of_combination(const Stack& A, const Vector& weights);

}  // namespace jointeig
