
#include "model/metric.h"

namespace jointeig::experiments {
namespace {

// Rounding can move the iteration at which a solver stops.

const Registered<Metric> iterations_metric({
    .name = "iterations",
    .summary = "as the solver counts them",
    .measure = [](const Problem&, const Answer& answer) { return 1.0 * answer.iterations; },
    .role = Metric::Role::iterations,
    .tolerance = 0.1,
    .position = 3,
});

}  // namespace

}  // namespace jointeig::experiments
