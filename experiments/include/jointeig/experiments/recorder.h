#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "jointeig/experiments/config_node.h"
#include "jointeig/experiments/method.h"
#include "jointeig/experiments/problem.h"

namespace jointeig::experiments {

struct Config;

/// The numbers that one recorder keeps of one trial. They go to the journal with it, and so
/// survive a resume, shards and a merge. They are not held in memory.
using Record = std::vector<double>;

struct TrialContext {
  const Config& config;
  const SolverEntry& entry;
  const Problem& problem;
  Setting setting;
  TrialKey key;
};

struct FinishedRun {
  const Config& config;
  const TrialTable& trials;
  std::filesystem::path folder;
  /// Reads this recorder's record of a trial from the disk. Empty if the trial failed.
  std::function<Record(const TrialKey&)> record;
};

/// An element of a config's `record`. All threads share it.
class Recorder {
 public:
  virtual ~Recorder() = default;

  /// False if it needs only the metrics, so that adding or changing it recomputes no trial.
  [[nodiscard]] virtual bool keeps_records() const { return true; }

  /// Before the solve: for instance, sets record_trace.
  virtual void prepare(const TrialContext& /*trial*/, Options& /*options*/) const {}

  /// After a solve that did not fail, outside its timing. An exception fails the trial.
  [[nodiscard]] virtual Record record(const TrialContext& /*trial*/,
                                      const Result& /*result*/) const {
    return {};
  }

  /// Writes its files, once all trials are there (so not in a shard).
  virtual void write(const FinishedRun& run) const = 0;

  /// The names of those files. They are removed when the folder's results go out of date.
  [[nodiscard]] virtual std::vector<std::string> files() const = 0;
};

/// Looks up `kind` in the table of src/recorders/kinds.cpp. All else of `config` has been read.
std::unique_ptr<Recorder> read_recorder(const ConfigNode& node, const Config& config);
std::vector<std::string> recorder_kinds();

}  // namespace jointeig::experiments
