#include "run/run_folder.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "jointeig/experiments/format.h"
#include "jointeig/io/atomic_file.h"
#include "results/result_files.h"

namespace jointeig::experiments {
namespace {

namespace fs = std::filesystem;

/// What `check` and `compare` leave in a run's folder.
constexpr std::array<std::string_view, 5> derived_names = {
    "check.csv", "comparison.csv", "comparison_overall.csv", "comparison.tex", "profiles.csv"};

/// Those that a killed process has left.
void remove_temporary_files(const fs::path& folder) {
  for (const fs::directory_entry& file : fs::directory_iterator(folder)) {
    const std::string name = file.path().filename().string();
    if (name.starts_with(".jointeig-") && name.ends_with(".tmp")) {
      fs::remove(file.path());
    }
  }
}

std::string describe_shard(Shard shard) {
  return shard.count == 1 ? "a whole run" : fmt::format("shard {}/{}", shard.index, shard.count);
}

[[noreturn]] void refuse_folder(const fs::path& folder, std::string_view cause) {
  throw std::invalid_argument(
      fmt::format("{}: {}. Nothing was changed; choose another --out", folder.string(), cause));
}

}  // namespace

RunFolder::RunFolder(fs::path path, const Config& config, Manifest manifest)
    : path_(std::move(path)),
      config_(config),
      manifest_(std::move(manifest)),
      selection_(config, manifest_),
      trials_(config.layout()),
      offsets_(trials_.layout().trial_count()),
      previous_(read_previous()) {
  std::error_code error;
  if (!fs::create_directories(path_, error) && !fs::is_directory(path_)) {
    refuse_folder(path_, "cannot make this folder: " + error.message());
  }
  journal_ = std::make_unique<OpenFile>(path_ / journal_name, OpenFile::Access::append);
  if (!journal_->try_lock()) {
    refuse_folder(path_, "another process is writing to this folder");
  }
  previous_ = read_previous();  // again: it may have changed before the lock was ours
  load();
  remove_temporary_files(path_);
  if (previous_) {
    manifest_.wall_seconds = previous_->wall_seconds;
    if (missing() == 0) {
      manifest_.provenance = previous_->provenance;
    }
  }
}

std::vector<std::string> RunFolder::result_names() const {
  std::vector<std::string> names = {"failures.csv", "summary.csv", "table.md", "table.tex"};
  names.insert(names.end(), derived_names.begin(), derived_names.end());
  for (const auto& recorder : config_.recorders) {
    const std::vector<std::string> files = recorder->files();
    names.insert(names.end(), files.begin(), files.end());
  }
  return names;
}

std::optional<Manifest> RunFolder::read_previous() const {
  if (!fs::exists(path_ / "run.json")) {
    std::vector<std::string> names = result_names();
    names.emplace_back("trials.csv");
    for (const std::string& name : names) {
      if (fs::exists(path_ / name)) {
        refuse_folder(path_, fmt::format("it has a {}, but no run.json that says of what", name));
      }
    }
    return std::nullopt;
  }
  Manifest previous = read_manifest(path_);
  if (const std::string difference = previous.difference_from(manifest_); !difference.empty()) {
    refuse_folder(path_, "it holds another experiment: " + difference);
  }
  if (previous.shard != manifest_.shard) {
    refuse_folder(path_, fmt::format("it holds {}, not {}", describe_shard(previous.shard),
                                     describe_shard(manifest_.shard)));
  }
  return previous;
}

void RunFolder::load() {
  const std::uint64_t end = scan_journal(
      *journal_, [&](const JournalEntry& entry, std::string_view /*frame*/, std::uint64_t offset) {
        if (const auto key = selection_.key_of(entry); key && !trials_[*key].done()) {
          remember(*key, entry.report.trial, offset);
        }
      });
  if (end < journal_->size()) {
    journal_->truncate(end);
  }
  if (end == 0) {
    journal_->append(journal_header);
  }
}

void RunFolder::remember(const TrialKey& key, const Trial& trial, std::uint64_t offset) {
  trials_[key] = trial;
  offsets_[trials_.layout().index_of(key)] = offset;
  ++stored_;
  failures_ += trial.failed() ? 1 : 0;
}

void RunFolder::begin() {
  if (growing_csv_) {
    return;
  }
  manifest_.complete = false;
  manifest_.files = previous_ ? previous_->files : std::vector<std::string>();
  write_manifest(path_, manifest_);
  for (const auto& names : {manifest_.files, result_names()}) {
    for (const std::string& name : names) {
      fs::remove(path_ / name);
    }
  }
  write_trials(path_ / "trials.csv", trials_);
  growing_csv_ = std::make_unique<OpenFile>(path_ / "trials.csv", OpenFile::Access::append);
}

void RunFolder::store(std::string_view frames) {
  if (frames.empty()) {
    return;
  }
  begin();
  const std::uint64_t end = journal_->size();
  std::string kept;
  std::string lines;
  visit_frames(frames, 0, [&](const JournalEntry& entry, std::string_view frame, std::uint64_t) {
    if (const auto key = selection_.key_of(entry); key && !trials_[*key].done()) {
      remember(*key, entry.report.trial, end + kept.size());
      kept += frame;
      lines += trial_line(trials_.layout(), *key, entry.report.trial);
    }
  });
  journal_->append(kept);
  growing_csv_->append(lines);
}

void RunFolder::import_from(const fs::path& folder) {
  std::string frames;
  scan_journal(OpenFile(folder / journal_name, OpenFile::Access::read),
               [&](const JournalEntry& entry, std::string_view frame, std::uint64_t /*offset*/) {
                 if (const auto key = selection_.key_of(entry); key && !trials_[*key].done()) {
                   frames += frame;
                 }
                 if (frames.size() > std::size_t{1} << 20) {
                   store(std::exchange(frames, {}));
                 }
               });
  store(frames);
}

void RunFolder::sync() { journal_->sync(); }

void RunFolder::add_wall_time(double seconds) {
  begin();
  manifest_.wall_seconds += seconds;
  write_manifest(path_, manifest_);
}

TrialReport RunFolder::stored_report(const TrialKey& key) const {
  return read_entry(*journal_, offsets_[trials_.layout().index_of(key)]).report;
}

void RunFolder::write_failures() {
  io::AtomicFile out(path_ / "failures.csv");
  out.write("solver,n,K,snr_db,realization,status,message\n");
  for_each_trial(trials_, [&](const TrialKey& key, const Trial& trial) {
    if (trial.failed()) {
      out.write(fmt::format("{},{}\n", trial_identity(trials_.layout(), key, trial),
                            csv_text(stored_report(key).message)));
    }
  });
  out.commit();
  manifest_.files.emplace_back("failures.csv");
}

void RunFolder::write_records() {
  std::size_t slot = 0;
  for (const auto& recorder : config_.recorders) {
    const auto record = [&](const TrialKey& key) {
      std::vector<Record> records = stored_report(key).records;
      return recorder->keeps_records() && slot < records.size() ? std::move(records[slot])
                                                                : Record();
    };
    recorder->write({config_, trials_, path_, record});
    const std::vector<std::string> files = recorder->files();
    manifest_.files.insert(manifest_.files.end(), files.begin(), files.end());
    slot += recorder->keeps_records() ? 1 : 0;
  }
}

std::string RunFolder::write_statistics() {
  constexpr std::size_t page_columns = 18;
  constexpr std::size_t terminal_columns = 8;
  const Layout& layout = trials_.layout();
  const std::vector<SummaryRow> rows = summarize(trials_);
  write_summary(path_ / "summary.csv", rows);
  io::write_atomically(path_ / "table.md", tables_as_markdown(layout, rows, page_columns));
  io::write_atomically(path_ / "table.tex", tables_as_latex(layout, rows, page_columns));
  manifest_.files.insert(manifest_.files.end(), {"summary.csv", "table.md", "table.tex"});
  return tables_as_markdown(layout, rows, terminal_columns);
}

std::string RunFolder::finish() {
  if (missing() != 0) {
    throw std::runtime_error(fmt::format("{}: {} trials are missing", path_.string(), missing()));
  }
  if (!previous_ || !previous_->complete || previous_->config != manifest_.config ||
      previous_->fingerprints != manifest_.fingerprints) {
    begin();
  }
  sync();
  write_trials(path_ / "trials.csv", trials_);
  manifest_.files.clear();
  if (failures_ > 0) {
    write_failures();
  }
  std::string tables;
  if (manifest_.shard.count == 1) {
    tables = write_statistics();
    write_records();
  }
  manifest_.complete = true;
  write_manifest(path_, manifest_);
  return tables;
}

}  // namespace jointeig::experiments
