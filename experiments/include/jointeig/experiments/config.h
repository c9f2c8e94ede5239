#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "jointeig/experiments/method.h"
#include "jointeig/experiments/problem.h"
#include "jointeig/experiments/recorder.h"

namespace jointeig::experiments {

/// What the command line may change in a config.
struct Overrides {
  std::optional<std::uint64_t> seed;
  std::optional<std::int64_t> realizations;
  /// Labels of the config, or names of other solvers to run with their defaults. Empty: all.
  /// An item that is no label is split at its commas.
  std::vector<std::string> solvers;
  /// For the config in a run.json, which --solvers may have thinned: see Config::read_label.
  bool may_lack_labels = false;
};

struct Config {
  std::string name;
  std::uint64_t seed = 1;
  std::size_t realizations = 0;
  std::shared_ptr<const ProblemSource> problem;
  std::vector<SolverEntry> solvers;  ///< with the bound last, if it is asked for
  std::vector<std::shared_ptr<const Recorder>> recorders;

  std::string file_name;            ///< without its folder
  std::string resolved;             ///< JSON, with all defaults and overrides
  std::string problem_definition;   ///< canonical JSON of `problem`, and its data_fingerprint
  std::string record_definition;    ///< canonical JSON of the recorders that keep records
  std::filesystem::path directory;  ///< what its paths are relative to; empty if it has none
  bool may_lack_labels = false;     ///< --solvers may have left out some that `record` names

  [[nodiscard]] Layout layout() const;

  /// A label that a recorder refers to. Unless may_lack_labels, it is one of `solvers`; so look it
  /// up with Layout::find_label when writing, and pass over one that is absent.
  [[nodiscard]] std::string read_label(const ConfigNode& node) const;
};

/// Both throw std::invalid_argument, naming the place and what is valid there.
Config read_config(const std::filesystem::path& file, const Overrides& overrides = {});
/// `text` is UTF-8 JSON, with comments allowed. Messages name `source`.
Config parse_config(std::string_view text, const std::string& source,
                    const std::filesystem::path& directory, const Overrides& overrides = {});

}  // namespace jointeig::experiments
