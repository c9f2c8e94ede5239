#include "statistics/summary.h"

namespace jointeig::experiments {

std::vector<SummaryRow> summarize(const TrialTable& trials) {
  const Layout& layout = trials.layout();
  std::vector<SummaryRow> rows;
  for (std::size_t solver = 0; solver < layout.labels.size(); ++solver) {
    for (std::size_t setting = 0; setting < layout.settings.size(); ++setting) {
      const std::size_t failures = trials.failures(solver, setting);
      for (std::size_t m = 0; m < layout.metrics.size(); ++m) {
        std::vector<double> values = trials.ranked(solver, setting, m);
        if (!values.empty()) {
          rows.push_back({layout.labels[solver], layout.settings[setting], layout.metrics[m],
                          estimate_median(std::move(values)), layout.realizations, failures});
        }
      }
    }
  }
  return rows;
}

}  // namespace jointeig::experiments
