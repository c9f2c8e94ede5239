#include "figures/ratios.h"

#include <algorithm>
#include <cmath>

#include "figures/curves.h"
#include "figures/recorders.h"
#include "jointeig/experiments/results.h"
#include "jointeig/random.h"

// Recorders of quantities that follow from the metrics alone.

namespace jointeig::experiments {
namespace {

Curves paired_ratios(const TrialTable& trials, const std::string& baseline_label) {
  const Layout& layout = trials.layout();
  const auto baseline = layout.find_label(baseline_label);
  Curves curves;
  for (std::size_t solver = 0; baseline && solver < layout.labels.size(); ++solver) {
    for (std::size_t setting = 0; setting < layout.settings.size(); ++setting) {
      for (std::size_t metric = 0; metric < layout.metrics.size(); ++metric) {
        const std::vector<double> own = trials.ranked(solver, setting, metric);
        const std::vector<double> other = trials.ranked(*baseline, setting, metric);
        if (solver != *baseline && !own.empty() && !other.empty()) {
          curves.push_back({layout.labels[solver], layout.settings[setting], layout.metrics[metric],
                            median_of_ratios(own, other)});
        }
      }
    }
  }
  return curves;
}

struct StartPair {
  std::size_t from_identity;
  std::size_t from_eig_sum;
};

// Each entry that starts at I, with the first of the same name that starts at eig of the sum.
std::vector<StartPair> start_pairs(const std::vector<SolverEntry>& entries) {
  std::vector<StartPair> pairs;
  for (std::size_t index = 0; index < entries.size(); ++index) {
    const auto twin = std::find_if(entries.begin(), entries.end(), [&](const SolverEntry& entry) {
      return entry.name == entries[index].name && entry.options.init == Init::eig_sum;
    });
    if (entries[index].options.init == Init::identity && twin != entries.end()) {
      pairs.push_back({index, static_cast<std::size_t>(twin - entries.begin())});
    }
  }
  return pairs;
}

std::string start_ratios_csv(const FinishedRun& run) {
  const Layout& layout = run.trials.layout();
  Curves curves;
  for (const auto [from_identity, from_eig_sum] : start_pairs(run.config.solvers)) {
    for (std::size_t setting = 0; setting < layout.settings.size(); ++setting) {
      curves.push_back(
          {layout.labels[from_identity], layout.settings[setting], "cost_ratio_db",
           ratio_of_medians_db(run.trials.ranked(from_identity, setting, metric::cost),
                               run.trials.ranked(from_eig_sum, setting, metric::cost))});
    }
  }
  return curves_csv(curves);
}

std::string normalized_costs_csv(const FinishedRun& run) {
  Curves curves;
  for (const SummaryRow& row : summarize(run.trials)) {
    const auto n = static_cast<double>(row.setting.n);
    const double size = static_cast<double>(row.setting.K) * n * n * (n - 1);
    if (row.metric == "cost" && size > 0) {
      const auto [median, low, high] = row.estimate;
      curves.push_back(
          {row.solver, row.setting, "normalized_cost", {median / size, low / size, high / size}});
    }
  }
  return curves_csv(curves);
}

double decibels_between_medians(const std::vector<double>& a, const std::vector<double>& b) {
  return 10 * std::log10(ratio_of(estimate_median(a).median, estimate_median(b).median));
}

}  // namespace

double ratio_of(double a, double b) { return a == b ? 1 : a / b; }

MedianEstimate median_of_ratios(const std::vector<double>& a, const std::vector<double>& b) {
  std::vector<double> ratios(a.size());
  std::transform(a.begin(), a.end(), b.begin(), ratios.begin(), ratio_of);
  return estimate_median(std::move(ratios));
}

MedianEstimate ratio_of_medians_db(const std::vector<double>& a, const std::vector<double>& b) {
  const double ratio = decibels_between_medians(a, b);
  if (median_interval_rank(a.size()) == 0) {
    return {ratio, -infinity, infinity};
  }
  constexpr std::size_t resamples = 399;
  constexpr std::size_t tail = (resamples + 1) / 40;
  RandomStream random{hash_text("bootstrap")};
  std::vector<double> ratios;
  std::vector<double> drawn_a(a.size());
  std::vector<double> drawn_b(a.size());
  while (ratios.size() < resamples) {
    for (std::size_t i = 0; i < a.size(); ++i) {
      const std::size_t pair = random.bits() % a.size();
      drawn_a[i] = a[pair];
      drawn_b[i] = b[pair];
    }
    ratios.push_back(decibels_between_medians(drawn_a, drawn_b));
  }
  std::sort(ratios.begin(), ratios.end());
  return {ratio, ratios[tail - 1], ratios[resamples - tail]};
}

std::unique_ptr<Recorder> read_ratio_recorder(const ConfigNode& node, const Config& config) {
  node.allow_keys({"kind", "baseline"});
  return file_recorder("ratio.csv",
                       [baseline = config.read_label(node["baseline"])](const FinishedRun& run) {
                         return curves_csv(paired_ratios(run.trials, baseline));
                       });
}

std::unique_ptr<Recorder> read_start_ratio_recorder(const ConfigNode& node, const Config& config) {
  node.allow_keys({"kind"});
  if (start_pairs(config.solvers).empty() && !config.may_lack_labels) {
    node.fail(R"(needs a solver that is listed twice, with "init" "identity" and "eig-sum")");
  }
  return file_recorder("start_ratio.csv", start_ratios_csv);
}

std::unique_ptr<Recorder> read_normalized_cost_recorder(const ConfigNode& node,
                                                        const Config& /*config*/) {
  node.allow_keys({"kind"});
  return file_recorder("normalized_cost.csv", normalized_costs_csv);
}

}  // namespace jointeig::experiments
