#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <numeric>

#include "jointeig/experiments/format.h"
#include "jointeig/io/atomic_file.h"
#include "jointeig/io/memory.h"
#include "jointeig/io/text.h"
#include "results/csv_reader.h"
#include "results/manifest.h"
#include "results/result_files.h"

namespace jointeig::experiments {
namespace {

constexpr std::string_view identity_header = "solver,n,K,snr_db,realization,status";
constexpr std::size_t identity_columns = 6;

std::ifstream open_trials(const std::filesystem::path& file) {
  std::ifstream text(file, std::ios::binary);
  if (!text || !std::filesystem::is_regular_file(file)) {
    throw std::invalid_argument(file.string() + ": the file is missing, or cannot be read");
  }
  return text;
}

Setting setting_of_row(const CsvReader& row) {
  return row.setting(row.number(row.column("snr_db")));
}

std::size_t position_of(const Setting& setting, const std::vector<Setting>& settings) {
  return static_cast<std::size_t>(std::find(settings.begin(), settings.end(), setting) -
                                  settings.begin());
}

Layout read_layout(const std::filesystem::path& file, const Manifest& manifest) {
  std::ifstream text = open_trials(file);
  CsvReader rows(text, file);
  const std::vector<std::string>& header = rows.header();
  Layout layout{manifest.labels, {}, {metric::names.begin(), metric::names.end()}};
  const std::string expected = fmt::format("{},{}", identity_header, join(layout.metrics, ","));
  if (!(join(header, ",") + ",").starts_with(expected + ",") ||
      header.size() > identity_columns + metric::capacity) {
    rows.fail("expected the header " + expected);
  }
  layout.metrics.assign(header.begin() + identity_columns, header.end());
  layout.realizations = manifest.realizations;
  while (rows.next()) {
    const Setting setting = setting_of_row(rows);
    if (position_of(setting, layout.settings) == layout.settings.size()) {
      layout.settings.push_back(setting);
    }
  }
  io::require_memory(static_cast<double>(layout.labels.size() * layout.settings.size()) *
                         static_cast<double>(layout.realizations * sizeof(Trial)),
                     file.string());
  return layout;
}

void read_trial_row(const CsvReader& row, TrialTable& trials) {
  const Layout& layout = trials.layout();
  const auto solver = layout.find_label(row.text(row.column("solver")));
  const std::size_t setting = position_of(setting_of_row(row), layout.settings);
  const std::size_t realization = row.count(row.column("realization"));
  if (!solver || setting == layout.settings.size() || realization >= layout.realizations) {
    row.fail("this trial is not part of the run that run.json describes");
  }
  Trial& trial = trials[{*solver, setting, realization}];
  if (trial.done()) {
    row.fail("this trial has an earlier row too");
  }
  const std::string& status = row.text(row.column("status"));
  trial.outcome = outcome_named(status).value_or(Outcome::pending);
  if (!trial.done()) {
    row.fail("unknown status " + io::excerpt(status));
  }
  for (std::size_t m = 0; m < layout.metrics.size(); ++m) {
    const bool required =
        trial.outcome != Outcome::bound && (m == metric::cost || m == metric::seconds);
    trial.values.at(m) =
        required ? row.required_number(identity_columns + m) : row.number(identity_columns + m);
  }
}

}  // namespace

void for_each_trial(const TrialTable& trials,
                    const std::function<void(const TrialKey&, const Trial&)>& visit) {
  const Layout& layout = trials.layout();
  std::vector<std::size_t> solvers(layout.labels.size());
  std::iota(solvers.begin(), solvers.end(), 0);
  std::sort(solvers.begin(), solvers.end(),
            [&](std::size_t a, std::size_t b) { return layout.labels[a] < layout.labels[b]; });
  for (const std::size_t solver : solvers) {
    for (std::size_t setting = 0; setting < layout.settings.size(); ++setting) {
      for (TrialKey key{solver, setting}; key.realization < layout.realizations;
           ++key.realization) {
        if (trials[key].done()) {
          visit(key, trials[key]);
        }
      }
    }
  }
}

std::string trial_identity(const Layout& layout, const TrialKey& key, const Trial& trial) {
  return fmt::format("{},{},{},{}", csv_text(layout.labels[key.solver]),
                     csv_setting(layout.settings[key.setting]), key.realization,
                     to_string(trial.outcome));
}

std::string trial_line(const Layout& layout, const TrialKey& key, const Trial& trial) {
  std::string line = trial_identity(layout, key, trial);
  for (std::size_t m = 0; m < layout.metrics.size(); ++m) {
    line.append(",").append(csv_number(trial.values.at(m)));
  }
  line += '\n';
  return line;
}

void write_trials(const std::filesystem::path& file, const TrialTable& trials) {
  io::AtomicFile out(file);
  out.write(fmt::format("{},{}\n", identity_header, join(trials.layout().metrics, ",")));
  for_each_trial(trials, [&](const TrialKey& key, const Trial& trial) {
    out.write(trial_line(trials.layout(), key, trial));
  });
  out.commit();
}

TrialTable read_trials(const std::filesystem::path& folder) {
  const Manifest manifest = read_manifest(folder);
  require_finished(folder, manifest);
  const std::filesystem::path file = folder / "trials.csv";
  TrialTable trials(read_layout(file, manifest));
  std::ifstream text = open_trials(file);
  for (CsvReader rows(text, file); rows.next();) {
    read_trial_row(rows, trials);
  }
  const auto all = trials.all();
  if (all.empty() || !std::all_of(all.begin(), all.end(), std::mem_fn(&Trial::done))) {
    throw std::invalid_argument(
        file.string() + ": rows are missing; the run's `jointeig run` command restores them");
  }
  return trials;
}

}  // namespace jointeig::experiments
