#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "model/experiment.h"
#include "scoring/scorer.h"

namespace jointeig::experiments {

/// All that is stored of a trial.
struct TrialReport {
  Trial trial;
  std::string message;                    ///< of a failure
  std::map<std::string, Record> records;  ///< by the recorder's kind
};

/// Runs trials on one thread. The runner uses it, and so does whatever repeats a trial.
class Worker {
 public:
  /// The config and the flag outlive it.
  Worker(const Config& config, Supervision supervision);

  /// The problem of a trial (key.solver plays no part). Valid until another one is asked for.
  const Problem& problem(const TrialKey& key);

  /// Solves and scores. The trials that this one starts from, or stops at, are computed first.
  TrialReport run(const TrialKey& key);

  /// If set: the cost of a trial that is stored already, or NaN. It spares computing that trial.
  std::function<double(const TrialKey&)> known_cost;
  /// If set: sees every iteration, and the answer, of the trial that run() is given.
  std::function<void(const Iteration&)> on_iteration;
  std::function<void(const Answer&)> on_answer;

 private:
  struct Attempt {
    TrialReport report;
    Answer answer;
  };

  Realization& realization(const TrialKey& key);
  const Attempt& prerequisite(const TrialKey& key, const std::string& label);
  double target_cost(const TrialKey& key);
  Attempt attempt(const TrialKey& key, bool observed);
  Options options_for(const TrialKey& key, bool observed);
  Answer solve(const TrialKey& key, const Attempt* origin, Options& options);

  const Config& config_;
  Supervision supervision_;
  Scorer scorer_;
  std::vector<std::unique_ptr<Session>> sessions_;
  std::vector<bool> is_prerequisite_;

  TrialKey drawn_key_;
  std::unique_ptr<Realization> realization_;
  std::optional<Problem> problem_;
  std::size_t problem_setting_ = 0;
  std::map<std::size_t, Attempt> prerequisites_;  // on that problem, by solver
};

}  // namespace jointeig::experiments
