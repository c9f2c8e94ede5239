#include "compare/pairs.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace jointeig::experiments {

std::vector<std::size_t> compared_metrics(const Layout& layout) {
  std::vector<std::size_t> metrics;
  for (std::size_t m = 0; m < layout.metrics.size(); ++m) {
    if (metric_named(layout.metrics[m]).role != Metric::Role::iterations) {
      metrics.push_back(m);
    }
  }
  return metrics;
}

PairRule::PairRule(const CompareOptions& options, const Setting& setting, const Metric& metric)
    : rounding_level_(metric.floor_in(setting)),
      tie_log_ratio_(
          std::log10(1 + (metric.role == Metric::Role::time ? options.time_tie : options.tie))),
      higher_is_better_(metric.higher_is_better) {}

double PairRule::log_ratio(double value, double other) const {
  if (value == other || std::max(value, other) <= rounding_level_) {
    return 0;
  }
  return std::log10(std::max(value, 0.0)) - std::log10(std::max(other, 0.0));
}

bool PairRule::is_tie(double log_ratio) const { return std::abs(log_ratio) <= tie_log_ratio_; }

double sign_test(std::size_t most, std::size_t pairs) {
  double log_term = -static_cast<double>(pairs) * std::log(2.0);  // log P(B = k), from k = pairs
  double tail = std::exp(log_term);
  for (std::size_t k = pairs; k > most; --k) {
    log_term += std::log(static_cast<double>(k) / static_cast<double>(pairs - k + 1));
    tail += std::exp(log_term);
  }
  return std::min(1.0, 2 * tail);
}

std::vector<double> holm_adjusted(const std::vector<double>& p_values) {
  std::vector<std::size_t> order(p_values.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](std::size_t a, std::size_t b) { return p_values[a] < p_values[b]; });
  std::vector<double> adjusted(p_values.size());
  double largest = 0;
  auto remaining = static_cast<double>(p_values.size());
  for (const std::size_t i : order) {
    largest = std::max(largest, std::min(1.0, remaining-- * p_values[i]));
    adjusted[i] = largest;
  }
  return adjusted;
}

}  // namespace jointeig::experiments
