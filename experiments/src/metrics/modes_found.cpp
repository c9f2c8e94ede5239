#include <cmath>
#include <numbers>

#include "jointeig/assignment.h"
#include "metrics/mode_errors.h"
#include "model/metric.h"

namespace jointeig::experiments {
namespace {

// The matching has as many hits as can be, so that a lost mode does not pull others from theirs.
double count_modes_found(const Problem& problem, const Answer& answer) {
  const auto& [truth, grid] = std::any_cast<const TrueModes&>(problem.details);
  const RealMatrix estimate = modes_of(answer.eigenvalues).frequencies;
  const Index order = estimate.cols();
  RealMatrix misses = RealMatrix::Zero(order, order);
  for (Index i = 0; i < order; ++i) {
    for (Index j = 0; j < order; ++j) {
      for (Index d = 0; d < estimate.rows(); ++d) {
        const double error =
            std::remainder(estimate(d, i) - truth.frequencies(d, j), 2 * std::numbers::pi);
        if (!(std::abs(error) * static_cast<double>(grid[d]) <= std::numbers::pi)) {
          misses(i, j) = 1;
        }
      }
    }
  }
  double found = 0;
  Index i = 0;
  for (const Index j : best_assignment(misses)) {
    found += 1 - misses(i++, j);
  }
  return found;
}

const Registered<Metric> modes_found_metric({
    .name = "modes_found",
    .summary = "how many true modes have an estimate within half an FFT bin on every axis",
    .measure = count_modes_found,
    .truth = "frequencies",
    .higher_is_better = true,
});

}  // namespace
}  // namespace jointeig::experiments
