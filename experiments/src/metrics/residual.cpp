#include "model/metric.h"

namespace jointeig::experiments {
namespace {

const Registered<Metric> residual_metric({
    .name = "residual",
    .summary = "how far A_k U is from U L_k, relative to A_k; the column lengths of U play no part",
    .measure = [](const Problem&, const Answer& answer) { return answer.residual; },
    .needs_eigenvectors = true,
    .rounding_floor = 1e-10,
    .scale_free = true,
    .position = 7,
});

}  // namespace

}  // namespace jointeig::experiments
