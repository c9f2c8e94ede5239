#include "jointeig/assignment.h"
#include "jointeig/dense.h"
#include "jointeig/experiments/problem.h"

namespace jointeig::experiments {
namespace {

Matrix with_unit_columns(Matrix U) {
  for (Index i = 0; i < U.cols(); ++i) {
    auto u = U.col(i);
    // The first scaling keeps the squares from overflowing or vanishing.
    u = u / std::max(u.real().cwiseAbs().maxCoeff(), u.imag().cwiseAbs().maxCoeff());
    u = u / u.norm();
  }
  return U;
}

}  // namespace

double eigenvalue_error(const Matrix& estimate, const Matrix& truth) {
  const Index n = truth.cols();
  RealMatrix distances(n, n);
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i) {
      distances(i, j) = (truth.col(i) - estimate.col(j)).squaredNorm();
    }
  }
  if (!distances.allFinite()) {
    return infinity;
  }
  const std::vector<Index> match = best_assignment(distances);
  double error = 0;
  for (Index i = 0; i < n; ++i) {
    error += distances(i, match[static_cast<std::size_t>(i)]);
  }
  return error;
}

double eigenvector_error(const Matrix& estimate, const Matrix& truth) {
  const Matrix U = with_unit_columns(estimate);
  const Matrix Z = with_unit_columns(truth);
  const Matrix cosines = product(Z.adjoint(), U);
  if (!cosines.allFinite()) {
    return infinity;
  }
  const std::vector<Index> match = best_assignment(-cosines.cwiseAbs2());
  double sum = 0;
  for (Index i = 0; i < Z.cols(); ++i) {
    const Index j = match[static_cast<std::size_t>(i)];
    // sin² as the part of u outside z: 1 − cos² would cancel at small angles.
    sum += (U.col(j) - cosines(i, j) * Z.col(i)).squaredNorm();
  }
  return sum / static_cast<double>(Z.cols());
}

}  // namespace jointeig::experiments
