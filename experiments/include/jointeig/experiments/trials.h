#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "jointeig/types.h"

namespace jointeig::experiments {

inline constexpr double not_available = std::numeric_limits<double>::quiet_NaN();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// The label of the row that `"bound": true` adds. It has an eigenvalue error and nothing else.
inline constexpr std::string_view bound_label = "cramer-rao";

struct Size {
  Index n = 0;
  Index K = 0;
  bool operator==(const Size&) const = default;
};

struct Setting {
  Index n = 0;
  Index K = 0;
  double snr_db = not_available;  ///< +∞ without noise; NaN for a problem that has no SNR
  bool operator==(const Setting& other) const;
};

/// "n=10, K=5, 30 dB"
std::string to_string(const Setting& setting);

/// The values are stored in journals: append only.
enum class Outcome : std::uint8_t {
  pending,
  converged,
  max_iterations,
  stalled,
  stopped,
  bound,
  defective,  ///< this and those below are failures
  diverged,
  error,  ///< the solver threw, crashed or timed out
};

std::string_view to_string(Outcome outcome);
std::optional<Outcome> outcome_named(std::string_view name);

/// Indices of Trial::values and Layout::metrics. A problem kind's own metrics start at `extra`.
namespace metric {
inline constexpr std::size_t cost = 0;
inline constexpr std::size_t eigenvalue_error = 1;
inline constexpr std::size_t eigenvector_error = 2;
inline constexpr std::size_t iterations = 3;
inline constexpr std::size_t seconds = 4;
inline constexpr std::size_t extra = 5;
inline constexpr std::size_t capacity = 7;
inline constexpr std::array<std::string_view, extra> names = {
    "cost", "eigenvalue_error", "eigenvector_error", "iterations", "seconds"};
}  // namespace metric

/// One solver on one problem.
struct Trial {
  Trial() { values.fill(not_available); }

  [[nodiscard]] bool done() const { return outcome != Outcome::pending; }
  [[nodiscard]] bool failed() const { return outcome >= Outcome::defective; }
  /// The value for statistics: +∞ if the trial failed, NaN where the metric does not apply.
  [[nodiscard]] double ranked(std::size_t metric) const;

  Outcome outcome = Outcome::pending;
  std::array<double, metric::capacity> values{};
};

/// Indices into a Layout.
struct TrialKey {
  std::size_t solver = 0;
  std::size_t setting = 0;
  std::size_t realization = 0;
};

struct Layout {
  std::vector<std::string> labels;
  std::vector<Setting> settings;  ///< by size, then by SNR
  std::vector<std::string> metrics;
  std::size_t realizations = 0;

  [[nodiscard]] std::optional<std::size_t> find_label(std::string_view label) const;
  [[nodiscard]] std::optional<std::size_t> find_metric(std::string_view name) const;
  [[nodiscard]] std::size_t trial_count() const;
  [[nodiscard]] std::size_t index_of(const TrialKey& key) const;
};

/// Every trial of a run, at 64 bytes each.
class TrialTable {
 public:
  /// All pending.
  explicit TrialTable(Layout layout);

  [[nodiscard]] const Layout& layout() const { return layout_; }
  Trial& operator[](const TrialKey& key) { return trials_[layout_.index_of(key)]; }
  const Trial& operator[](const TrialKey& key) const { return trials_[layout_.index_of(key)]; }
  [[nodiscard]] std::span<Trial> all() { return trials_; }

  /// The trials of one solver in one setting, by realization.
  [[nodiscard]] std::span<const Trial> cell(std::size_t solver, std::size_t setting) const;
  /// Trial::ranked of those, by realization. Empty where the metric does not apply.
  [[nodiscard]] std::vector<double> ranked(std::size_t solver, std::size_t setting,
                                           std::size_t metric) const;

 private:
  Layout layout_;
  std::vector<Trial> trials_;
};

}  // namespace jointeig::experiments
