#include "jointeig/experiments/config.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <sstream>
#include <stdexcept>

#include "config/kinds.h"
#include "config/strict_json.h"
#include "figures/declarations.h"
#include "jointeig/baselines.h"
#include "jointeig/experiments/format.h"
#include "jointeig/io/text.h"

namespace jointeig::experiments {
namespace {

constexpr std::int64_t most_realizations = 1'000'000'000;

std::vector<std::string> labels_of(const std::vector<SolverEntry>& entries) {
  std::vector<std::string> labels;
  labels.reserve(entries.size());
  for (const SolverEntry& entry : entries) {
    labels.push_back(entry.label);
  }
  return labels;
}

const SolverEntry* entry_labelled(const std::vector<SolverEntry>& entries, std::string_view label) {
  const auto found = std::find_if(entries.begin(), entries.end(),
                                  [&](const SolverEntry& entry) { return entry.label == label; });
  return found == entries.end() ? nullptr : &*found;
}

std::string read_name(const ConfigNode& node) {
  std::string name = node.text();
  if (name.front() == '.' || name.find_first_of("/\\") != std::string::npos || name.size() > 200) {
    node.fail("it names a folder: at most 200 bytes, without / or \\, and no . at the start");
  }
  return name;
}

std::uint64_t read_seed(const ConfigNode& root, const Overrides& overrides) {
  // Past 2^53 a seed is exact only as JSON's unsigned type.
  const bool exact = root.has("seed") && root["seed"].json().is_number_unsigned();
  const std::uint64_t seed =
      exact ? root["seed"].json().get<std::uint64_t>()
            : static_cast<std::uint64_t>(root.integer_or("seed", 1, 0, std::int64_t{1} << 53));
  root.json()["seed"] = overrides.seed.value_or(seed);
  return overrides.seed.value_or(seed);
}

std::size_t read_realizations(const ConfigNode& node, const Overrides& overrides) {
  const std::int64_t count = overrides.realizations.value_or(node.integer(1, most_realizations));
  if (count < 1 || count > most_realizations) {
    throw std::invalid_argument(fmt::format(
        "--realizations: expected a whole number from 1 to {}, got {}", most_realizations, count));
  }
  node.json() = count;
  return static_cast<std::size_t>(count);
}

void check_against_others(const ConfigNode& node, const SolverEntry& entry, const Config& config) {
  if (const auto reference = node.find("stop_at_cost_of")) {
    const SolverEntry* other =
        entry_labelled(config.solvers, reference->choice(labels_of(config.solvers)));
    if (!other->stop_at_cost_of.empty()) {
      reference->fail(fmt::format("\"{}\" has a stop_at_cost_of itself", other->label));
    }
  }
  const auto weights = static_cast<Index>(entry.options.weights.size());
  for (const Size& size : config.problem->sizes) {
    if (weights != 0 && weights != size.K) {
      node["weights"].fail(fmt::format("there are {} weights, but K = {}", weights, size.K));
    }
  }
}

void read_solvers(const ConfigNode& list, Config& config) {
  const std::vector<ConfigNode> nodes = list.items();
  for (const ConfigNode& node : nodes) {
    SolverEntry entry = read_solver_entry(node);
    if (entry_labelled(config.solvers, entry.label) != nullptr) {
      node.fail(fmt::format(R"(duplicate label "{}"; give this entry a "label" of its own)",
                            entry.label));
    }
    config.solvers.push_back(std::move(entry));
  }
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    check_against_others(nodes[i], config.solvers[i], config);
  }
}

void read_bound(const ConfigNode& root, Config& config) {
  if (!root.boolean_or("bound", false)) {
    return;
  }
  if (!config.problem->has_bound) {
    root["bound"].fail("only a problem of kind \"random\" has a Cramér-Rao bound");
  }
  SolverEntry entry;
  entry.name = entry.label = entry.definition = bound_label;
  config.solvers.push_back(std::move(entry));
}

void read_recorders(const ConfigNode& list, Config& config) {
  std::vector<std::string> files;
  for (const ConfigNode& node : list.items(0, 100)) {
    const std::shared_ptr<const Recorder> recorder = read_recorder(node, config);
    for (const std::string& file : recorder->files()) {
      if (std::find(files.begin(), files.end(), file) != files.end()) {
        node.fail(fmt::format("an earlier item writes {} too", file));
      }
      files.push_back(file);
    }
    if (recorder->keeps_records()) {
      config.record_definition += node.canonical();
    }
    config.recorders.push_back(recorder);
  }
}

Config read_document(const ConfigNode& root, const Overrides& overrides) {
  root.allow_keys({"$schema", "name", "description", "seed", "realizations", "problem", "solvers",
                   "bound", "record", "figures", "claims"});
  for (const char* key : {"$schema", "description"}) {
    if (root.has(key) && !root[key].is_text()) {
      root[key].fail("expected text");
    }
  }
  Config config;
  config.may_lack_labels = overrides.may_lack_labels;
  config.name = read_name(root["name"]);
  config.seed = read_seed(root, overrides);
  config.realizations = read_realizations(root["realizations"], overrides);
  config.problem = read_problem(root["problem"]);
  config.problem_definition = root["problem"].canonical() + config.problem->data_fingerprint;
  read_solvers(root["solvers"], config);
  read_bound(root, config);
  if (const auto record = root.find("record")) {
    read_recorders(*record, config);
  }
  read_figures_and_claims(root, config);
  return config;
}

std::vector<std::string> split_selection(const std::vector<std::string>& items,
                                         const Config& config) {
  std::vector<std::string> labels;
  for (const std::string& item : items) {
    if (entry_labelled(config.solvers, item) != nullptr) {
      labels.push_back(item);
      continue;
    }
    std::istringstream parts(item + ",");
    for (std::string label; std::getline(parts, label, ',');) {
      labels.push_back(label);
    }
  }
  return labels;
}

/// Appends a solver that the config lacks, with its defaults.
void add_by_name(const std::string& name, const ConfigNode& root, Config& config) {
  const std::vector<std::string> names = names_of(all_solvers());
  if (std::find(names.begin(), names.end(), name) == names.end()) {
    throw std::invalid_argument(
        fmt::format("--solvers: unknown solver {}; the config's labels: {}; all solvers: {}",
                    io::excerpt(name), join(labels_of(config.solvers)), join(names)));
  }
  root["solvers"].json().push_back(name);
  config.solvers.push_back(read_solver_entry(root["solvers"].items(1, SIZE_MAX).back()));
}

void check_selection(const std::vector<SolverEntry>& chosen) {
  for (const SolverEntry& entry : chosen) {
    if (entry_labelled(chosen, entry.label) != &entry) {
      throw std::invalid_argument(fmt::format("--solvers: \"{}\" is named twice", entry.label));
    }
    if (!entry.stop_at_cost_of.empty() &&
        entry_labelled(chosen, entry.stop_at_cost_of) == nullptr) {
      throw std::invalid_argument(
          fmt::format(R"(--solvers: "{}" stops at the cost of "{}": add it)", entry.label,
                      entry.stop_at_cost_of));
    }
  }
  if (!chosen.front().method) {
    throw std::invalid_argument("--solvers: name a solver besides the bound");
  }
}

void select_solvers(const std::vector<std::string>& items, const ConfigNode& root, Config& config) {
  std::vector<SolverEntry> chosen;
  Json definitions = Json::array();
  for (const std::string& label : split_selection(items, config)) {
    if (entry_labelled(config.solvers, label) == nullptr) {
      add_by_name(label, root, config);
    }
    chosen.push_back(*entry_labelled(config.solvers, label));
    for (const Json& definition : root["solvers"].json()) {
      if (definition.at("label") == label) {
        definitions.push_back(definition);
      }
    }
  }
  std::stable_partition(chosen.begin(), chosen.end(),
                        [](const SolverEntry& entry) { return entry.method != nullptr; });
  check_selection(chosen);
  root.json()["solvers"] = definitions;
  root.json()["bound"] = !chosen.back().method;
  config.solvers = std::move(chosen);
  config.may_lack_labels = true;
}

}  // namespace

Layout Config::layout() const {
  Layout layout;
  layout.labels = labels_of(solvers);
  for (const Size& size : problem->sizes) {
    for (const double snr_db : problem->snrs_db) {
      layout.settings.push_back({size.n, size.K, snr_db});
    }
  }
  layout.metrics.assign(metric::names.begin(), metric::names.end());
  layout.metrics.insert(layout.metrics.end(), problem->extra_metrics.begin(),
                        problem->extra_metrics.end());
  layout.realizations = realizations;
  return layout;
}

std::string Config::read_label(const ConfigNode& node) const {
  return may_lack_labels ? node.text() : node.choice(labels_of(solvers));
}

Config parse_config(std::string_view text, const std::string& source,
                    const std::filesystem::path& directory, const Overrides& overrides) {
  const ConfigNode root(parse_strict_json(text, source), source, directory);
  Config config = read_document(root, overrides);
  if (!overrides.solvers.empty()) {
    select_solvers(overrides.solvers, root, config);
  }
  root.json().erase("$schema");
  config.resolved = root.json().dump();
  if (root.uses_paths()) {
    config.directory = root.directory();
  }
  return config;
}

Config read_config(const std::filesystem::path& file, const Overrides& overrides) {
  if (file == "-") {
    return parse_config(io::read_text("/dev/stdin", config_size_limit), "standard input", {},
                        overrides);
  }
  Config config = parse_config(io::read_text(file, config_size_limit), file.string(),
                               file.parent_path(), overrides);
  config.file_name = file.filename().string();
  return config;
}

}  // namespace jointeig::experiments
