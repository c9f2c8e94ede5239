#pragma once

#include <cstdint>
#include <optional>
#include <unordered_map>

#include "results/manifest.h"
#include "run/journal.h"

namespace jointeig::experiments {

/// The trials that a run, or one shard of it, consists of.
class Selection {
 public:
  Selection(const Config& config, const Manifest& manifest);

  /// Shards take turns by realization, so that more realizations leave each trial in its shard.
  [[nodiscard]] bool contains(std::size_t setting, std::size_t realization) const;
  [[nodiscard]] std::size_t trial_count() const;

  /// The place of a stored trial, if it is one of them.
  [[nodiscard]] std::optional<TrialKey> key_of(const JournalEntry& entry) const;

 private:
  std::unordered_map<std::uint64_t, std::size_t> solver_by_fingerprint_;
  std::size_t sizes_;
  std::size_t snrs_;
  std::size_t realizations_;
  Shard shard_;
};

}  // namespace jointeig::experiments
