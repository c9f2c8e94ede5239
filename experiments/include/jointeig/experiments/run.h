#pragma once

#include <filesystem>
#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "jointeig/experiments/config.h"

namespace jointeig::experiments {

/// Part `index` of `count`, from 0.
struct Shard {
  std::size_t index = 0;
  std::size_t count = 1;
  bool operator==(const Shard&) const = default;
};

/// From "I/N".
Shard parse_shard(std::string_view text);

/// The processes that share a run. Rank 0 alone touches the folder. This base class is one process.
/// A rank on which run() throws must end the others.
class Ranks {
 public:
  virtual ~Ranks() = default;
  [[nodiscard]] virtual std::size_t rank() const { return 0; }
  [[nodiscard]] virtual std::size_t count() const { return 1; }
  /// Rank 0's bytes, on every rank.
  virtual std::string broadcast(std::string bytes) { return bytes; }
  /// Every rank's bytes, on rank 0.
  virtual std::vector<std::string> gather(std::string bytes) { return {std::move(bytes)}; }
};

struct RunOptions {
  /// Empty: results/<name>, or results/<name>-shard-I-of-N.
  std::filesystem::path out;
  /// 0: OpenMP's default.
  int threads = 0;
  Shard shard;
  /// Other run folders, whose trials are copied where their fingerprints match.
  std::vector<std::filesystem::path> reuse;
  /// Progress on standard error: a bar on a terminal, else plain lines.
  bool show_progress = true;
  /// Polled on the calling thread about 20 times a second. True ends the run with Interrupted.
  std::function<bool()> should_stop;
  Ranks* ranks = nullptr;
};

struct RunReport {
  std::filesystem::path folder;
  std::size_t computed = 0;
  std::size_t reused = 0;
  std::size_t failures = 0;
  std::string table;  ///< the tables as Markdown of a terminal's width; empty for a shard
};

/// The trials that were finished are on the disk, and the same call goes on from them.
class Interrupted : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Computes the trials that the folder lacks, and writes the result files. Throws
/// std::invalid_argument for a folder that must not be used, std::runtime_error if writing fails.
RunReport run(const Config& config, const RunOptions& options = {});

/// Joins all the finished shards of one run.
RunReport merge(const std::vector<std::filesystem::path>& shards, const std::filesystem::path& out);

}  // namespace jointeig::experiments
