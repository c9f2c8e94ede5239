#include <fmt/core.h>

#include <algorithm>
#include <fstream>

#include "jointeig/experiments/format.h"
#include "jointeig/experiments/results.h"
#include "jointeig/io/memory.h"
#include "run/run_folder.h"

namespace jointeig::experiments {
namespace {

struct ShardFolder {
  std::filesystem::path path;
  Manifest manifest;
};

std::string mismatch_between(const Manifest& shard, const Manifest& first) {
  if (std::string difference = shard.difference_from(first); !difference.empty()) {
    return difference;
  }
  if (shard.shard.count != first.shard.count) {
    return fmt::format("it is one of {} shards, not of {}", shard.shard.count, first.shard.count);
  }
  if (shard.realizations != first.realizations) {
    return fmt::format("it has {} realizations, not {}", shard.realizations, first.realizations);
  }
  return shard.fingerprint_by_label() == first.fingerprint_by_label()
             ? ""
             : "its solvers, their options, what it records or its code differ";
}

void require_one_of_each(const std::vector<ShardFolder>& shards) {
  const ShardFolder& first = shards.front();
  const std::size_t count = first.manifest.shard.count;
  std::map<std::size_t, std::string> path_by_index;
  for (const auto& [path, manifest] : shards) {
    if (const std::string cause = mismatch_between(manifest, first.manifest); !cause.empty()) {
      throw std::invalid_argument(
          fmt::format("{} does not match {}: {}", path.string(), first.path.string(), cause));
    }
    if (const auto [earlier, added] = path_by_index.emplace(manifest.shard.index, path); !added) {
      throw std::invalid_argument(fmt::format("shard {}/{} is given twice: {} and {}",
                                              earlier->first, count, earlier->second,
                                              path.string()));
    }
  }
  std::vector<std::string> missing;
  for (std::size_t index = 0; index < count && missing.size() < 20; ++index) {
    if (!path_by_index.contains(index)) {
      missing.push_back(fmt::format("{}/{}", index, count));
    }
  }
  if (!missing.empty()) {
    throw std::invalid_argument(fmt::format("{} of {} shards are missing, among them: {}",
                                            count - shards.size(), count, join(missing)));
  }
}

void require_whole_shard(const ShardFolder& shard, const Config& config) {
  const Selection selection(config, shard.manifest);
  std::size_t stored = 0;
  std::size_t listed = 0;
  if (shard.manifest.complete) {
    scan_journal(OpenFile(shard.path / journal_name, OpenFile::Access::read),
                 [&](const JournalEntry& entry, std::string_view /*frame*/, std::uint64_t) {
                   stored += selection.key_of(entry) ? 1 : 0;
                 });
    std::ifstream rows(shard.path / "trials.csv");
    listed = static_cast<std::size_t>(
        std::count(std::istreambuf_iterator<char>(rows), std::istreambuf_iterator<char>(), '\n'));
  }
  if (stored != selection.trial_count() || listed != stored + 1) {
    throw std::invalid_argument(fmt::format(
        "{}: shard {}/{} is unfinished or damaged; give its `jointeig run` command again",
        shard.path.string(), shard.manifest.shard.index, shard.manifest.shard.count));
  }
}

}  // namespace

RunReport merge(const std::vector<std::filesystem::path>& shards,
                const std::filesystem::path& out) {
  if (shards.empty() || out.empty()) {
    throw std::invalid_argument("a merge needs the shards' folders, and one for the result");
  }
  std::vector<ShardFolder> folders;
  folders.reserve(shards.size());
  for (const std::filesystem::path& path : shards) {
    folders.push_back({path, read_manifest(path)});
  }
  require_one_of_each(folders);
  const Config config = read_run_config(shards.front());
  io::require_memory(static_cast<double>(config.layout().trial_count()) * bytes_per_trial,
                     "the merged run");
  for (const ShardFolder& shard : folders) {
    require_whole_shard(shard, config);
  }

  Manifest whole = folders.front().manifest;
  whole.shard = {};
  whole.wall_seconds = 0;
  RunFolder folder(out, config, whole);
  for (const ShardFolder& shard : folders) {
    const std::size_t before = folder.stored();
    folder.import_from(shard.path);
    if (folder.stored() > before) {
      folder.add_wall_time(shard.manifest.wall_seconds);
    }
  }
  return {out, 0, folder.stored(), folder.failures(), folder.finish()};
}

}  // namespace jointeig::experiments
