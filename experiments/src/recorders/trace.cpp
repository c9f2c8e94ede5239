#include <algorithm>

#include "jointeig/io/atomic_file.h"
#include "jointeig/random.h"
#include "model/experiment.h"
#include "recorders/probes.h"
#include "scoring/scorer.h"
#include "solvers/solver_entry.h"
#include "statistics/curves.h"

namespace jointeig::experiments {
namespace {

// A record is the trial's sampled trace. That of the host is followed by those of the guests:
// solvers that run only for this recorder, so only in its settings, and without trials.
class TraceRecorder : public Recorder {
 public:
  TraceRecorder(const ConfigNode& node, const Config& config)
      : filter_(node, config.problems.settings),
        iterations_(sampled_iterations(
            static_cast<int>(node.integer_or("iterations", 1000, 1, 1'000'000'000)))) {
    files = {"trace.csv"};
    curves = {{"cost"}, true};
    if (const auto also = node.find("also")) {
      read_guests(*also, config);
    }
  }

  [[nodiscard]] std::string definition_for(const SolverEntry& entry,
                                           const Setting& setting) const override {
    if (!entry.gives_eigenvectors || !filter_.passes(setting)) {
      return {};
    }
    std::string definition = std::to_string(iterations_.back());
    for (const SolverEntry& guest : guests_of(entry)) {
      definition += guest.definition;
    }
    return definition;
  }

  [[nodiscard]] std::string code_fingerprint(const SolverEntry& entry) const override {
    std::string fingerprint;
    for (const SolverEntry& guest : guests_of(entry)) {
      fingerprint += guest.method->code_fingerprint();
    }
    return fingerprint;
  }

  void prepare(Options& options) const override { options.record_trace = true; }

  [[nodiscard]] Record record(const TrialContext& trial, const Answer& answer) const override {
    Record costs = sampled_trace(answer, iterations_);
    for (const SolverEntry& guest : guests_of(trial.entry)) {
      const Record more = guest_trace(guest, trial);
      costs.insert(costs.end(), more.begin(), more.end());
    }
    return costs;
  }

  void write(const FinishedRun& run) const override {
    const Layout& layout = run.trials.layout();
    Curves medians;
    for (std::size_t solver = 0; solver < layout.labels.size(); ++solver) {
      for (const std::size_t setting : filter_.select(layout.settings)) {
        if (run.config.solvers[solver].gives_eigenvectors && layout.covers(solver, setting)) {
          add_medians(run, solver, setting, medians);
        }
      }
    }
    io::write_atomically(run.folder / "trace.csv", curves_csv(medians, layout.swept_keys()));
  }

 private:
  void read_guests(const ConfigNode& also, const Config& config) {
    also.allow_keys({"solvers", "beside"});
    host_ = config.read_label(also["beside"]);
    for (const ConfigNode& item : also["solvers"].items()) {
      const SolverEntry& guest = guests_.emplace_back(read_solver_entry(item, config.problems));
      if (guest.stop_below_decrease || !guest.prerequisites().empty() || guest.real_start ||
          guest.refine || !item.has("tolerance") || item.has("where") || item.has("sweep")) {
        item.fail(
            "must be an iterative solver of the library, with its own options and a plain "
            "start; list any other entry in \"solvers\", with a \"where\"");
      }
      std::vector<std::string>& added = curves.added_labels;
      if (config.find_solver(guest.label) ||
          std::count(added.begin(), added.end(), guest.label) > 0) {
        item["label"].fail("this label is used already");
      }
      added.push_back(guest.label);
    }
  }

  [[nodiscard]] std::span<const SolverEntry> guests_of(const SolverEntry& entry) const {
    return {guests_.data(), entry.label == host_ ? guests_.size() : 0};
  }

  [[nodiscard]] Record guest_trace(const SolverEntry& guest, const TrialContext& trial) const {
    Options options = guest.options;
    options.record_trace = true;
    options.interrupted = trial.options.interrupted;
    options.seed =
        RandomStream{trial.config.seed, hash_text(guest.label), trial.realization}.bits();
    const std::atomic<bool> never = false;
    Answer answer = guest.method->open({never})->solve(trial.problem.matrices, options);
    complete_answer(trial.problem.matrices, answer);
    return is_failure(answer.outcome) ? Record(iterations_.size(), infinity)
                                      : sampled_trace(answer, iterations_);
  }

  void add_medians(const FinishedRun& run, std::size_t solver, std::size_t setting,
                   Curves& medians) const {
    const Layout& layout = run.trials.layout();
    std::vector<std::string> labels = {layout.labels[solver]};
    for (const SolverEntry& guest : guests_of(run.config.solvers[solver])) {
      labels.push_back(guest.label);
    }
    std::vector<std::vector<double>> costs(labels.size() * iterations_.size());
    for (std::size_t realization = 0; realization < layout.realizations; ++realization) {
      const Record record = run.record({solver, setting, realization});
      for (std::size_t i = 0; i < costs.size(); ++i) {
        costs[i].push_back(i < record.size() && record[i] >= 0 ? record[i] : infinity);
      }
    }
    for (std::size_t i = 0; i < costs.size(); ++i) {
      medians.push_back({labels[i / iterations_.size()], layout.settings[setting], "cost",
                         estimate_median(std::move(costs[i])),
                         static_cast<double>(iterations_[i % iterations_.size()])});
    }
  }

  SettingFilter filter_;
  std::vector<int> iterations_;
  std::string host_;
  std::vector<SolverEntry> guests_;
};

const Registered<RecorderKind> trace_kind({"trace",
                                           {"iterations", "where", "also"},
                                           [](const ConfigNode& node, const Config& config) {
                                             return std::make_unique<TraceRecorder>(node, config);
                                           }});

}  // namespace
}  // namespace jointeig::experiments
