#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "jointeig/experiments/config.h"
#include "jointeig/experiments/statistics.h"

// Reading a run's folder. A missing, damaged or unfinished one throws std::invalid_argument.

namespace jointeig::experiments {

/// trials.csv of a finished run that is not a shard, with the labels in the config's order. It
/// needs neither the solvers nor the input files of that run.
TrialTable read_trials(const std::filesystem::path& folder);

/// The config in run.json, ready for a Worker. The run need not be finished.
Config read_run_config(const std::filesystem::path& folder);

/// The fingerprints in run.json, by solver. Where fingerprints(config) differs, code or input files
/// have changed since the run.
std::vector<std::uint64_t> read_run_fingerprints(const std::filesystem::path& folder);

/// A row of summary.csv.
struct SummaryRow {
  std::string solver;
  Setting setting;
  std::string metric;
  MedianEstimate estimate;
  std::size_t realizations = 0;
  std::size_t failures = 0;
};

std::vector<SummaryRow> summarize(const TrialTable& trials);
std::vector<SummaryRow> read_summary(const std::filesystem::path& file);

}  // namespace jointeig::experiments
