#pragma once

#include "jointeig/experiments/compare.h"

namespace jointeig::experiments {

/// All but `iterations`, whose meaning differs between solvers.
std::vector<std::size_t> compared_metrics(const Layout& layout);

/// How two values of one metric in one setting compare. A failure is +∞.
class PairRule {
 public:
  PairRule(const CompareOptions& options, const Setting& setting, std::size_t metric);

  /// log₁₀(value / other), and 0 where both are failures, zeros or rounding error.
  [[nodiscard]] double log_ratio(double value, double other) const;
  [[nodiscard]] bool is_tie(double log_ratio) const;

 private:
  double rounding_level_;
  double tie_log_ratio_;
};

/// min(1, 2·P(B ≥ most)) for B binomial(pairs, ½), where `most` is the larger of wins and losses.
/// Ties stay among the pairs, so this is the test that the median's interval inverts.
double sign_test(std::size_t most, std::size_t pairs);

/// Holm's step-down adjustment, valid under any dependence.
std::vector<double> holm_adjusted(const std::vector<double>& p_values);

std::vector<ProfilePoint> performance_profiles(const TrialTable& trials,
                                               const CompareOptions& options);

}  // namespace jointeig::experiments
