#include <cmath>

#include "jointeig/combinations.h"
#include "metrics/unit_columns.h"
#include "model/metric.h"

namespace jointeig::experiments {
namespace {

/// √(Σ‖A_kÛ − ÛΛ_k‖² / Σ‖A_k‖²), where Û is U with unit columns, and Λ_k the answer's eigenvalues.
double measure_residual(const Problem& problem, const Answer& answer) {
  const double scale = unit_scale(problem.matrices);
  const Stack A = to_stack(problem.matrices, scale);
  const Stack unit(with_unit_columns(answer.eigenvectors));
  Stack misfit = A;
  multiply(misfit, A, unit);
  subtract_scaled_columns(misfit, unit, Stack(scale * answer.eigenvalues.transpose()));
  const double square = inner(misfit, misfit);
  return square == 0 ? 0 : std::sqrt(square / inner(A, A));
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
