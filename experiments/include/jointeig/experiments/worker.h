#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "jointeig/experiments/config.h"

namespace jointeig::experiments {

/// All that is stored of a trial.
struct TrialReport {
  Trial trial;
  std::string message;          ///< of a failure
  std::vector<Record> records;  ///< one for each recorder that keeps records
};

/// Runs trials on one thread. The runner uses it, and so does whatever repeats a trial.
class Worker {
 public:
  /// Both arguments outlive it.
  Worker(const Config& config, const std::atomic<bool>& interrupted);

  /// The problem of a trial (key.solver plays no part). Valid until another one is asked for.
  const Problem& problem(const TrialKey& key);

  /// Solves and measures. `known_cost` gives the cost of a finished trial, or NaN; one that
  /// `stop_at_cost_of` needs and that is not known is computed.
  TrialReport run(const TrialKey& key);
  std::function<double(const TrialKey&)> known_cost;

  /// If set: sees every iteration, and the solver's own result, of the trial that run() is given.
  std::function<void(const Iteration&)> on_iteration;
  std::function<void(const Result&)> on_result;

 private:
  TrialReport attempt(const TrialKey& key, double target_cost, bool observed);
  double target_cost(const TrialKey& key);
  Options options_for(const TrialContext& context, double target_cost, bool observed) const;
  void measure(const TrialContext& context, const Result& result, TrialReport& report) const;
  Realization& realization(const TrialKey& key);

  const Config& config_;
  const std::atomic<bool>& interrupted_;
  Layout layout_;
  std::vector<std::unique_ptr<Session>> sessions_;
  std::unique_ptr<Realization> realization_;
  std::optional<Problem> problem_;
  TrialKey realization_key_;
  std::size_t problem_setting_ = 0;
};

/// For each solver entry, a hash of all that its trials depend on: the seed, the problem, the
/// entry, what is recorded, its own code, and the code of core, the problems and the metrics.
std::vector<std::uint64_t> fingerprints(const Config& config);

}  // namespace jointeig::experiments
