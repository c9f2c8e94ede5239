#include "run/selection.h"

#include <fmt/core.h>

#include <charconv>

#include "jointeig/io/text.h"

namespace jointeig::experiments {

Shard parse_shard(std::string_view text) {
  const auto read = [](std::string_view digits, std::size_t& value) {
    const char* end = digits.data() + digits.size();
    const auto [stop, error] = std::from_chars(digits.data(), end, value);
    return error == std::errc() && stop == end;
  };
  constexpr std::size_t most_shards = 1'000'000;
  const std::size_t slash = text.find('/');
  Shard shard;
  if (slash == std::string_view::npos || !read(text.substr(0, slash), shard.index) ||
      !read(text.substr(slash + 1), shard.count) || shard.index >= shard.count ||
      shard.count > most_shards) {
    throw std::invalid_argument(fmt::format("--shard: expected I/N with 0 <= I < N <= {}, got {}",
                                            most_shards, io::excerpt(text)));
  }
  return shard;
}

Selection::Selection(const Config& config, const Manifest& manifest)
    : sizes_(config.problem->sizes.size()),
      snrs_(config.problem->snrs_db.size()),
      realizations_(config.realizations),
      shard_(manifest.shard) {
  const auto fingerprints = manifest.fingerprint_by_label();
  for (std::size_t solver = 0; solver < config.solvers.size(); ++solver) {
    const auto found = fingerprints.find(config.solvers[solver].label);
    if (found == fingerprints.end() ||
        !solver_by_fingerprint_.emplace(found->second, solver).second) {
      throw std::invalid_argument(
          fmt::format("run.json has no fingerprint of \"{}\"", config.solvers[solver].label));
    }
  }
}

bool Selection::contains(std::size_t setting, std::size_t realization) const {
  return setting < sizes_ * snrs_ && realization < realizations_ &&
         (realization + setting / snrs_) % shard_.count == shard_.index;
}

std::size_t Selection::trial_count() const {
  std::size_t drawn = 0;
  for (std::size_t size = 0; size < sizes_; ++size) {
    const std::size_t first = (shard_.index + shard_.count - size % shard_.count) % shard_.count;
    drawn += (realizations_ + shard_.count - 1 - first) / shard_.count;
  }
  return drawn * snrs_ * solver_by_fingerprint_.size();
}

std::optional<TrialKey> Selection::key_of(const JournalEntry& entry) const {
  const auto solver = solver_by_fingerprint_.find(entry.fingerprint);
  if (solver == solver_by_fingerprint_.end() || !contains(entry.setting, entry.realization)) {
    return std::nullopt;
  }
  return TrialKey{solver->second, entry.setting, entry.realization};
}

}  // namespace jointeig::experiments
