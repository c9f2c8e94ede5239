
#include "model/metric.h"

namespace jointeig::experiments {
namespace {

const Registered<Metric> seconds_metric({
    .name = "seconds",
    .summary = "the wall time of one solve on one thread, its start included",
    .measure = [](const Problem&, const Answer& answer) { return answer.seconds; },
    .role = Metric::Role::time,
    .position = 4,
});

}  // namespace

}  // namespace jointeig::experiments
