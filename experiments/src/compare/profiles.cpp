#include <algorithm>
#include <cmath>

#include "compare/pairs.h"

namespace jointeig::experiments {
namespace {

/// For each problem on which it is finite, the solver's value over the best of `rivals`.
std::vector<double> ratios_to_best(const TrialTable& trials, const CompareOptions& options,
                                   const std::vector<std::size_t>& rivals, std::size_t solver,
                                   std::size_t metric) {
  const Layout& layout = trials.layout();
  std::vector<double> ratios;
  for (std::size_t setting = 0; setting < layout.settings.size(); ++setting) {
    // Times are taken as they are: a profile shows small differences as small.
    const PairRule rule(options, layout.settings[setting], metric);
    for (std::size_t realization = 0; realization < layout.realizations; ++realization) {
      double best = infinity;
      for (const std::size_t rival : rivals) {
        best = std::min(best, trials[{rival, setting, realization}].ranked(metric));
      }
      const double value = trials[{solver, setting, realization}].ranked(metric);
      const double log_ratio = rule.log_ratio(value, best);
      const bool tie = metric != metric::seconds && rule.is_tie(log_ratio);
      const double ratio = tie ? 1 : std::pow(10.0, log_ratio);
      if (std::isfinite(value) && std::isfinite(ratio)) {
        ratios.push_back(ratio);
      }
    }
  }
  return ratios;
}

/// Exact points of the curve: at ratio 1, then at evenly spaced ranks up to the last.
void append_profile(std::vector<double> ratios, double problems, ProfilePoint point,
                    std::vector<ProfilePoint>& points) {
  constexpr std::size_t most_steps = 200;
  std::sort(ratios.begin(), ratios.end());
  const std::size_t stride = 1 + ratios.size() / most_steps;
  for (point.ratio = 1;;) {
    const auto within = static_cast<std::size_t>(
        std::upper_bound(ratios.begin(), ratios.end(), point.ratio) - ratios.begin());
    point.share = static_cast<double>(within) / problems;
    points.push_back(point);
    if (within == ratios.size()) {
      return;
    }
    point.ratio = ratios[std::min(within + stride, ratios.size()) - 1];
  }
}

}  // namespace

std::vector<ProfilePoint> performance_profiles(const TrialTable& trials,
                                               const CompareOptions& options) {
  const Layout& layout = trials.layout();
  const auto problems = static_cast<double>(layout.settings.size() * layout.realizations);
  std::vector<ProfilePoint> points;
  for (const std::size_t metric : compared_metrics(layout)) {
    std::vector<std::size_t> rivals;
    for (std::size_t solver = 0; solver < layout.labels.size(); ++solver) {
      if (layout.labels[solver] != bound_label && !trials.ranked(solver, 0, metric).empty()) {
        rivals.push_back(solver);
      }
    }
    for (const std::size_t solver : rivals) {
      append_profile(ratios_to_best(trials, options, rivals, solver, metric), problems,
                     {solver, metric}, points);
    }
  }
  return points;
}

}  // namespace jointeig::experiments
