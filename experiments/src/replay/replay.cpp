#include "jointeig/experiments/replay.h"

#include <fmt/core.h>

#include <cmath>
#include <stdexcept>

#include "jointeig/experiments/format.h"
#include "jointeig/experiments/results.h"
#include "jointeig/experiments/worker.h"
#include "jointeig/io/output.h"
#include "problems/files.h"

namespace jointeig::experiments {
namespace {

using LineSink = std::function<void(const std::string&)>;

std::size_t requested_solver(const Layout& layout, const std::string& label) {
  if (label.empty() && layout.labels.size() == 1) {
    return 0;
  }
  if (const auto solver = layout.find_label(label)) {
    return *solver;
  }
  throw std::invalid_argument(fmt::format("{}; choose with --solver among: {}",
                                          label.empty()
                                              ? "the run has several solvers"
                                              : fmt::format("the run has no solver \"{}\"", label),
                                          join(layout.labels)));
}

std::size_t requested_setting(const Layout& layout, const ReplayRequest& request) {
  std::vector<std::string> all;
  std::vector<std::string> matching;
  std::size_t found = 0;
  for (const Setting& setting : layout.settings) {
    if (setting == Setting{request.n.value_or(setting.n), request.K.value_or(setting.K),
                           request.snr_db.value_or(setting.snr_db)}) {
      found = all.size();
      matching.push_back(to_string(setting));
    }
    all.push_back(to_string(setting));
  }
  if (matching.size() != 1) {
    throw std::invalid_argument(
        fmt::format("{}; choose with --n, --K and --snr among:\n  {}",
                    matching.empty() ? "the run has no such setting" : "several settings match",
                    join(matching.empty() ? all : matching, "\n  ")));
  }
  return found;
}

TrialKey requested_trial(const Layout& layout, const ReplayRequest& request) {
  if (request.realization >= layout.realizations) {
    throw std::invalid_argument(fmt::format("the run has realizations 0 to {}, not {}",
                                            layout.realizations - 1, request.realization));
  }
  return {requested_solver(layout, request.solver), requested_setting(layout, request),
          request.realization};
}

void save_problem(const ReplayRequest& request, const Config& config, const Problem& problem) {
  std::vector<std::filesystem::path> inputs = input_files(*config.problem);
  inputs.push_back(request.folder / "run.json");
  io::check_output_path(request.save, inputs);
  std::vector<io::Field> fields{{"A", problem.matrices}};
  if (problem.true_eigenvalues.size() != 0) {
    fields.push_back({"true_eigenvalues", problem.true_eigenvalues});
  }
  if (problem.true_eigenvectors.size() != 0) {
    fields.push_back({"true_eigenvectors", problem.true_eigenvectors});
  }
  io::write_fields(request.save, fields);
}

TrialReport run_with_log(Worker& worker, const TrialKey& key, const LineSink& print) {
  std::string ending;
  worker.on_iteration = [&](const Iteration& iteration) {
    if (iteration.index == 0) {
      print(fmt::format("\n{:>9}  {:>22}  {:>10}  {:>5}", "iteration", "cost", "step", "inner"));
    }
    print(fmt::format("{:>9}  {:>22.16e}  {:>10.3e}  {:>5}", iteration.index, iteration.cost,
                      iteration.step, iteration.inner_iterations));
  };
  worker.on_result = [&](const Result& result) { ending = result.message; };
  TrialReport report = worker.run(key);
  worker.on_iteration = nullptr;
  worker.on_result = nullptr;
  if (report.message.empty()) {
    report.message = ending;
  }
  return report;
}

std::optional<Trial> stored_trial(const ReplayRequest& request, const LineSink& warn) {
  try {
    const TrialTable trials = read_trials(request.folder);
    return trials[requested_trial(trials.layout(), request)];
  } catch (const std::exception& error) {
    warn(fmt::format("there is no stored trial to compare with: {}", error.what()));
    return std::nullopt;
  }
}

bool same_but_for_seconds(const Trial& a, const Trial& b) {
  for (std::size_t i = 0; i < metric::capacity; ++i) {
    if (i != metric::seconds && csv_number(a.values.at(i)) != csv_number(b.values.at(i))) {
      return false;
    }
  }
  return a.outcome == b.outcome;
}

std::string outcome_table(const Layout& layout, const Trial& trial,
                          const std::optional<Trial>& stored) {
  std::vector<std::vector<std::string>> rows{
      {"", "replayed", "stored"},
      {"status", std::string(to_string(trial.outcome)),
       std::string(stored ? to_string(stored->outcome) : "")}};
  for (std::size_t i = 0; i < layout.metrics.size(); ++i) {
    if (!std::isnan(trial.values.at(i))) {
      rows.push_back({layout.metrics[i], csv_number(trial.values.at(i)),
                      stored ? csv_number(stored->values.at(i)) : ""});
    }
  }
  return markdown_table(rows);
}

}  // namespace

void replay(const ReplayRequest& request, const LineSink& print, const LineSink& warn) {
  const Config config = read_run_config(request.folder);
  const Layout layout = config.layout();
  const TrialKey key = requested_trial(layout, request);
  if (fingerprints(config).at(key.solver) != read_run_fingerprints(request.folder).at(key.solver)) {
    warn("the code or the input files have changed since the run");
  }
  const std::atomic<bool> never_interrupted = false;
  Worker worker(config, never_interrupted);
  if (!request.save.empty()) {
    save_problem(request, config, worker.problem(key));
  }

  print(fmt::format("{}: {}, realization {}", layout.labels[key.solver],
                    to_string(layout.settings[key.setting]), key.realization));
  const TrialReport report = run_with_log(worker, key, print);
  const auto stored = stored_trial(request, warn);
  print(fmt::format("{}\n\n{}", report.message, outcome_table(layout, report.trial, stored)));
  if (stored && same_but_for_seconds(report.trial, *stored)) {
    print("Identical to the stored trial, but for the time.");
  } else if (stored) {
    warn("the replay differs from the stored trial");
  }
}

}  // namespace jointeig::experiments
