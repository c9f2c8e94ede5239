
#include "jointeig/assignment.h"
#include "jointeig/dense.h"
#include "model/metric.h"

namespace jointeig::experiments {
namespace {

Matrix with_unit_columns(Matrix U) {
  Eigen::Map<RealMatrix> parts(reinterpret_cast<double*>(U.data()), 2 * U.rows(), U.cols());
  for (auto u : parts.colwise()) {
    u /= u.cwiseAbs().maxCoeff();  // keeps the squares from overflowing or vanishing
    u /= u.norm();
  }
  return U;
}

/// The mean of sin² of the angle between matched columns, under the best matching. It is in [0, 1],
/// and does not depend on the scales or phases of the columns.
double measure_eigenvector_error(const Problem& problem, const Answer& answer) {
  const Matrix U = with_unit_columns(answer.eigenvectors);
  const Matrix Z = with_unit_columns(problem.true_eigenvectors);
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

const Registered<Metric> eigenvector_error_metric({
    .name = "eigenvector_error",
    .summary = "the mean squared sine of the angles to the true eigenvectors",
    .measure = measure_eigenvector_error,
    .truth = "eigenvectors",
    .needs_eigenvectors = true,
    .rounding_floor = 1e-20,
    .scale_free = true,
    .position = 2,
});

}  // namespace

}  // namespace jointeig::experiments
