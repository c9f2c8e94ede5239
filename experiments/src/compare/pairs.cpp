#include "compare/pairs.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace jointeig::experiments {
namespace {

/// The metrics are squares, and generated problems have eigenvalues near 1: ten digits are right.
constexpr double noiseless_rounding_level = 1e-20;

}  // namespace

std::vector<std::size_t> compared_metrics(const Layout& layout) {
  std::vector<std::size_t> metrics(layout.metrics.size());
  std::iota(metrics.begin(), metrics.end(), 0);
  std::erase(metrics, metric::iterations);
  return metrics;
}

PairRule::PairRule(const CompareOptions& options, const Setting& setting, std::size_t metric)
    : rounding_level_(
          setting.snr_db == infinity && metric != metric::seconds ? noiseless_rounding_level : 0),
      tie_log_ratio_(
          std::log10(1 + (metric == metric::seconds ? options.tie_seconds : options.tie))) {}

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
