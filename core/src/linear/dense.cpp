#include "jointeig/dense.h"

#include <Eigen/QR>
#include <limits>

#include "checks.h"
#include "jointeig/combinations.h"
#include "jointeig/result.h"
#include "linear/norms.h"

namespace jointeig {

Eigendecomposition eig(const Matrix& M) {
  require_square(M, M.rows(), "the matrix");
  const double scale = unit_scale(M);
  Stack scaled(M.rows(), M.rows());
  scaled.load(M, 0, scale);
  CombinationEig solver(scaled);
  solver.compute(Matrix::Ones(1, 1));
  return {solver.values().matrix().col(0) / scale, solver.vectors().matrix(0)};
}

Matrix inverse(const Matrix& M) {
  require_square(M, M.rows(), "the matrix");
  Stack result(M);
  if (!Inverter(M.rows(), 1).invert(result)) {
    return Matrix::Constant(M.rows(), M.cols(), Result::not_available);
  }
  return result.matrix();
}

Matrix product(const Matrix& A, const Matrix& B) {
  Stack C(A.rows(), B.cols());
  multiply(C, Stack(A), Stack(B));
  return C.matrix();
}

double condition_number(const Matrix& M) {
  const Matrix scaled = unit_scale(M) * M;
  const double value = spectral_norm(Stack(scaled)) * spectral_norm(Stack(inverse(scaled)));
  return std::isnan(value) ? std::numeric_limits<double>::infinity() : value;
}

Matrix orthonormal_basis(const Matrix& M) {
  if (M.rows() < M.cols()) {
    throw std::invalid_argument("orthonormal_basis needs at least as many rows as columns");
  }
  const Eigen::HouseholderQR<Matrix> qr(unit_scale(M) * M);
  Matrix Q = Matrix::Identity(M.rows(), M.cols());
  qr.householderQ().applyThisOnTheLeft(Q);
  for (Index j = 0; j < M.cols(); ++j) {
    const Complex diagonal = qr.matrixQR()(j, j);
    if (diagonal != 0.0) {
      Q.col(j) *= diagonal / std::abs(diagonal);
    }
  }
  return Q;
}

}  // namespace jointeig
