#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "jointeig/experiments/run.h"

namespace jointeig::experiments {

/// What computed the trials.
struct Provenance {
  std::string version;
  std::string commit;
  std::string compiler;
  std::string cpu;
  std::string simd_target;
  std::size_t threads = 0;
  std::size_t ranks = 1;
};

/// The content of run.json.
struct Manifest {
  std::string config;  ///< resolved JSON
  std::string config_file;
  std::filesystem::path config_directory;  ///< absolute here, relative in the file; may be empty
  Shard shard;
  bool complete = false;
  Provenance provenance;
  double wall_seconds = 0;
  std::uint64_t problem_fingerprint = 0;
  std::vector<std::string> labels;
  std::vector<std::uint64_t> fingerprints;  ///< by label
  std::vector<std::string> files;

  // Copies of values in `config`.
  std::string name;
  std::uint64_t seed = 0;
  std::size_t realizations = 0;

  [[nodiscard]] std::map<std::string, std::uint64_t> fingerprint_by_label() const;
  /// How the name, the seed or the problem of `other` differs; empty if none does.
  [[nodiscard]] std::string difference_from(const Manifest& other) const;
};

/// For a run that is about to start in this process.
Manifest describe_run(const Config& config, Shard shard, std::size_t threads, std::size_t ranks);

Manifest read_manifest(const std::filesystem::path& folder);
void write_manifest(const std::filesystem::path& folder, const Manifest& manifest);

/// Throws unless the folder holds a whole, finished run.
void require_finished(const std::filesystem::path& folder, const Manifest& manifest);

}  // namespace jointeig::experiments
