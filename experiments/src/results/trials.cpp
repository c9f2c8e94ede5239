#include "jointeig/experiments/trials.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace jointeig::experiments {
namespace {

constexpr std::array<std::string_view, 9> outcome_names = {
    "pending", "converged", "max_iterations", "stalled", "stopped",
    "bound",   "defective", "diverged",       "error"};

template <class Names>
std::optional<std::size_t> position_in(const Names& names, std::string_view name) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    return std::nullopt;
  }
  return static_cast<std::size_t>(found - names.begin());
}

}  // namespace

bool Setting::operator==(const Setting& other) const {
  return n == other.n && K == other.K &&
         (snr_db == other.snr_db || (std::isnan(snr_db) && std::isnan(other.snr_db)));
}

std::string to_string(const Setting& setting) {
  const std::string size = fmt::format("n={}, K={}", setting.n, setting.K);
  if (std::isfinite(setting.snr_db)) {
    return fmt::format("{}, {} dB", size, setting.snr_db);
  }
  return std::isnan(setting.snr_db) ? size : size + ", no noise";
}

std::string_view to_string(Outcome outcome) {
  return outcome_names.at(static_cast<std::size_t>(outcome));
}

std::optional<Outcome> outcome_named(std::string_view name) {
  const auto position = position_in(outcome_names, name);
  return position ? std::optional(static_cast<Outcome>(*position)) : std::nullopt;
}

double Trial::ranked(std::size_t metric) const {
  const double value = values.at(metric);
  return failed() && !std::isnan(value) ? infinity : value;
}

std::optional<std::size_t> Layout::find_label(std::string_view label) const {
  return position_in(labels, label);
}

std::optional<std::size_t> Layout::find_metric(std::string_view name) const {
  return position_in(metrics, name);
}

std::size_t Layout::trial_count() const { return labels.size() * settings.size() * realizations; }

std::size_t Layout::index_of(const TrialKey& key) const {
  return (key.solver * settings.size() + key.setting) * realizations + key.realization;
}

TrialTable::TrialTable(Layout layout)
    : layout_(std::move(layout)), trials_(layout_.trial_count()) {}

std::span<const Trial> TrialTable::cell(std::size_t solver, std::size_t setting) const {
  return std::span(trials_).subspan(layout_.index_of({solver, setting, 0}), layout_.realizations);
}

std::vector<double> TrialTable::ranked(std::size_t solver, std::size_t setting,
                                       std::size_t metric) const {
  std::vector<double> values;
  values.reserve(layout_.realizations);
  for (const Trial& trial : cell(solver, setting)) {
    values.push_back(trial.ranked(metric));
    if (std::isnan(values.back())) {
      return {};
    }
  }
  return values;
}

}  // namespace jointeig::experiments
