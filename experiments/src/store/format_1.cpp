#include "store/format_1.h"

#include <fmt/format.h>

#include <array>
#include <nlohmann/json.hpp>
#include <optional>

#include "config/problems.h"
#include "jointeig/random.h"
#include "store/frames.h"
#include "trial/fingerprints.h"

namespace jointeig::experiments {
namespace {

// What went into that release's fingerprints: the hashes of its sources.
constexpr std::string_view released_shared_hash =
    "d398c3fb12488643672d10a57e70deb5e32c715d16c5d37934335afa86fbf985";
const std::map<std::string, std::string> released_baseline_hashes = {
    {"eig-sum", "97ddd789d7fa50e6c90196955eba4314332c3a3eab7243a87fb9eb41013c270e"},
    {"jdte-ep", "a8c388cc82179075118ae54e95a679b3a5160a33a9cf6ba26ec525e1f8129790"},
    {"rjd", "c85b80c0edc503e7c7aa944cbc17a8daf0ef4184d77d60e273bfb21625b8b7aa"},
    {"sh-rt", "0524811e5d39a8f3b9f4826f57b9f64536b91bbe6637ff13ac3e19d1240de5ac"},
    {"wjdte", "ef6954989be89edfbcead1d968eee588ced5407e4725ad16768fef33c393f9f9"}};
const std::map<std::string, std::string> released_adapter_hashes = {
    {"python", "364c7b2a5ca2bd55"},
    {"octave", "a4fa67352ea035f6"},
    {"matlab", "a4fa67352ea035f6"},
    {"command", "cbf29ce484222325"}};

/// The seven doubles of a frame.
const std::vector<std::string> released_metrics = {
    "cost",    "eigenvalue_error", "eigenvector_error", "iterations",
    "seconds", "frequency_error",  "damping_error"};

/// The recorders that kept records then, in the order of a frame's records.
std::vector<Json> keeping_recorders(const Config& config) {
  const Json record = Json::parse(config.resolved).value("record", Json::array());
  std::vector<Json> nodes;
  for (const Json& node : record) {
    if (node.at("kind") == "trace" || node.at("kind") == "line_search") {
      nodes.push_back(node);
    }
  }
  return nodes;
}

std::string released_entry_text(const SolverEntry& entry) {
  std::string code = entry.method ? entry.method->code_fingerprint() : "";
  if (!entry.language.empty()) {
    code += " " + released_adapter_hashes.at(entry.language);
  } else if (released_baseline_hashes.contains(entry.name)) {
    code = released_baseline_hashes.at(entry.name);
  }
  return entry.definition + "\n" + code;
}

/// That release traced and stopped ml-fit by its misfit, not by f, and let it drift on real data.
bool has_been_corrected(const SolverEntry& entry, const Problems& problems, bool traced) {
  return entry.language.empty() && entry.name == "ml-fit" &&
         (traced || entry.stop_below_decrease || !entry.stop_at_cost_of.empty() ||
          problems.variants.front().source->real == true);
}

/// For each entry, what that release stored its trials on these problems under; nothing if they
/// must be computed again.
std::vector<std::optional<std::uint64_t>> released_fingerprints(const Config& config,
                                                                const Problems& problems) {
  std::string records;
  bool traced = false;
  for (const Json& node : keeping_recorders(config)) {
    records += canonical_text(node);
    traced = traced || node.at("kind") == "trace";
  }
  const std::string shared = fmt::format("{}\n{}\n{}\n{}\n", released_shared_hash, config.seed,
                                         problems.definition, records);
  std::vector<std::optional<std::uint64_t>> hashes;
  for (const SolverEntry& entry : config.solvers) {
    std::string text = shared + released_entry_text(entry);
    bool corrected = has_been_corrected(entry, problems, traced);
    if (const auto other = config.find_solver(entry.stop_at_cost_of)) {
      text += released_entry_text(config.solvers[*other]);
      corrected = corrected || has_been_corrected(config.solvers[*other], problems, false);
    }
    hashes.push_back(corrected ? std::nullopt : std::optional(hash_text(text)));
  }
  return hashes;
}

/// Where the trials of one old fingerprint go.
struct Destination {
  std::vector<std::uint64_t> cells;  // by the old index of the setting
  std::vector<std::string> record_kinds;
};

class JournalConversion {
 public:
  JournalConversion(const std::filesystem::path& folder, const Config& wanted) {
    std::optional<Manifest> manifest;
    std::optional<Config> own;
    // Files that the old config names may be gone. What `wanted` can take over is still found.
    try {
      manifest = read_manifest(folder);
      if (manifest->problem_fingerprint != hash_text(wanted.problems.definition)) {
        problems_ = read_problems(
            {Json::parse(manifest->config).at("problem"), "run.json", manifest->config_directory});
      }
      own = config_of_run(folder, *manifest);
    } catch (const std::exception&) {
      own.reset();
    }
    if (problems_.variants.empty()) {
      problems_ = wanted.problems;
    }
    add_taken_over(wanted);
    if (own) {
      add_taken_over(*own);
      for (const auto& [label, fingerprint] : manifest->fingerprint_by_label()) {
        if (const auto solver = own->find_solver(label)) {
          add(fingerprint, fingerprint, *own, *solver);
        }
      }
    }
  }

  /// The body is: u64 fingerprint, u32 setting, u32 realization, u8 outcome, 7 doubles, the
  /// message, and a u32 count of records. False if it is unsound.
  bool convert(std::string_view body, std::string& frame) const {
    ByteCursor cursor(body);
    const auto fingerprint = cursor.value<std::uint64_t>();
    const auto setting = cursor.value<FrameCount>();
    const auto found = destinations_.find(fingerprint);
    const bool known = found != destinations_.end() && setting < found->second.cells.size();
    JournalEntry entry{known ? found->second.cells[setting] : fingerprint + setting,
                       cursor.value<FrameCount>()};
    Trial& trial = entry.report.trial;
    trial.outcome = cursor.value<Outcome>();
    const auto values = cursor.value<std::array<double, 7>>();
    trial.values.assign(values.begin(), values.end());
    entry.report.message = cursor.text();
    for (FrameCount slot = 0, count = cursor.value<FrameCount>(); slot < count && cursor.ok();
         ++slot) {
      const bool named = known && slot < found->second.record_kinds.size();
      entry.report.records[named ? found->second.record_kinds[slot] : std::to_string(slot)] =
          cursor.numbers();
    }
    format_.append(entry, frame);
    return cursor.ok() && trial.outcome != Outcome::pending && trial.outcome <= Outcome::error;
  }

 private:
  void add_taken_over(const Config& config) {
    const auto then = released_fingerprints(config, problems_);
    const std::vector<std::uint64_t> now = fingerprints(config);
    for (std::size_t solver = 0; solver < now.size(); ++solver) {
      if (then[solver]) {
        add(*then[solver], now[solver], config, solver);
      }
    }
  }

  /// The first destination of a fingerprint stays.
  void add(std::uint64_t then, std::uint64_t now, const Config& config, std::size_t solver) {
    Destination destination;
    for (std::size_t setting = 0; setting < problems_.settings.size(); ++setting) {
      destination.cells.push_back(cell_fingerprint(now, config, solver, problems_, setting));
    }
    for (const Json& node : keeping_recorders(config)) {
      destination.record_kinds.push_back(node.at("kind").get<std::string>());
    }
    destinations_.emplace(then, std::move(destination));
  }

  Problems problems_;  // of the old run
  std::map<std::uint64_t, Destination> destinations_;
  JournalFormat format_{released_metrics};
};

}  // namespace

Manifest upgraded_manifest(Manifest manifest, const Config& config) {
  if (manifest.format_version > 1) {
    return manifest;
  }
  const auto then = released_fingerprints(config, config.problems);
  const std::vector<std::uint64_t> now = fingerprints(config);
  for (std::size_t i = 0; i < manifest.labels.size(); ++i) {
    const auto solver = config.find_solver(manifest.labels[i]);
    if (solver && then[*solver] == manifest.fingerprints[i]) {
      manifest.fingerprints[i] = now[*solver];
    }
  }
  manifest.format_version = 2;
  manifest.settings_fingerprint = settings_fingerprint(config);
  return manifest;
}

void convert_journal(const std::filesystem::path& folder, const Config& wanted,
                     const std::function<void(std::string_view frame)>& receive) {
  const JournalConversion conversion(folder, wanted);
  scan_bodies(OpenFile(folder / journal_name, OpenFile::Access::read), journal_header.size(),
              [&](std::string_view body, std::string_view /*frame*/, std::uint64_t /*offset*/) {
                std::string frame;
                const bool sound = conversion.convert(body, frame);
                if (sound) {
                  receive(frame);
                }
                return sound;
              });
}

}  // namespace jointeig::experiments
