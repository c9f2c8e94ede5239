#include "linear/schur.h"

#include <Eigen/Eigenvalues>

#include "jointeig/combinations.h"
#include "jointeig/result.h"
#include "kernels/kernels.h"

namespace jointeig {

Schur::Schur(const Matrix& M) {
  const double scale = unit_scale(M);
  const Eigen::ComplexSchur<Matrix> schur(scale * M);
  if (schur.info() == Eigen::Success) {
    Q = schur.matrixU();
    T = schur.matrixT() / scale;
  } else {
    Q = T = Matrix::Constant(M.rows(), M.cols(), Result::not_available);
  }
}

Eigendecomposition Schur::eigendecomposition() const {
  const Index n = T.rows();
  const Matrix scaled = unit_scale(T) * T;
  const double least = kernels::least_gap * std::max(scaled.norm(), 1e-50);
  Matrix X = Matrix::Identity(n, n);
  for (Index j = 0; j < n; ++j) {
    X.col(j).head(j) = scaled.col(j).head(j);
    for (Index i = j - 1; i >= 0; --i) {
      const Complex gap = scaled(j, j) - scaled(i, i);
      X(i, j) /= std::abs(gap) < least ? least : gap;
      X.col(j).head(i) += scaled.col(i).head(i) * X(i, j);
      if (std::norm(X(i, j)) > 1e200) {
        X.col(j) *= 1e-100;
      }
    }
  }
  Matrix vectors = product(Q, X);
  vectors.colwise().normalize();
  return {T.diagonal(), std::move(vectors)};
}

Schur schur_of_combination(const Stack& A, const Vector& weights) {
  Matrix M = Matrix::Zero(A.rows(), A.rows());
  for (Index k = 0; k < A.count(); ++k) {
    M += weights(k) * A.matrix(k);
  }
  return Schur(M);
}

}  // namespace jointeig
