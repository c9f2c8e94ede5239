#include <cmath>

#include "jointeig/combinations.h"
#include "model/metric.h"

namespace jointeig::experiments {
namespace {

/// √(Σ‖A_kÛ − ÛΛ_k‖² / Σ‖A_k‖²), where Û is U with unit columns, and Λ_k the answer's eigenvalues.
double measure_residual(const Problem& problem, const Answer& answer) {
  if (answer.eigenvalues == answer.evaluation.eigenvalues) {
    return answer.evaluation.residual;
  }
  Matrix U = answer.eigenvectors;
  for (auto u : U.colwise()) {
    u *= unit_scale(Matrix(u));  // keeps the squares in range
    u /= u.norm();
  }
  const double scale = unit_scale(problem.matrices);
  double misfit = 0;
  double size = 0;
  for (Index k = 0; k < problem.matrices.K(); ++k) {
    const Matrix A = scale * problem.matrices[k];
    const Vector values = scale * answer.eigenvalues.row(k).transpose();
    misfit += (product(A, U) - U * values.asDiagonal()).squaredNorm();
    size += A.squaredNorm();
  }
  return misfit == 0 ? 0 : std::sqrt(misfit / size);
}

const Registered<Metric> residual_metric({
    .name = "residual",
    .summary = "how far A_k U is from U L_k, relative to A_k; the column lengths of U play no part",
    .measure = measure_residual,
    .needs_eigenvectors = true,
    .rounding_floor = 1e-10,
    .scale_free = true,
    .position = 7,
});

}  // namespace

}  // namespace jointeig::experiments
