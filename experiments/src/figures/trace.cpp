#include <algorithm>

#include "figures/curves.h"
#include "figures/recorders.h"
#include "figures/selection.h"
#include "jointeig/io/atomic_file.h"
#include "jointeig/random.h"
#include "recorders/probes.h"

namespace jointeig::experiments {
namespace {

// A record is the trial's sampled trace. That of the host is followed by those of the guests:
// solvers that run only for this recorder, so only in its settings, and without trials.
class TraceRecorder : public SeriesRecorder {
 public:
  TraceRecorder(const ConfigNode& node, const Config& config)
      : filter_(node, config),
        iterations_(sampled_iterations(
            static_cast<int>(node.integer_or("iterations", 1000, 1, 1'000'000'000)))) {
    if (const auto also = node.find("also")) {
      read_guests(*also, config);
    }
  }

  [[nodiscard]] std::vector<std::string> files() const override { return {"trace.csv"}; }

  [[nodiscard]] std::vector<std::string> added_labels() const override {
    std::vector<std::string> labels;
    for (const SolverEntry& guest : guests_) {
      labels.push_back(guest.label);
    }
    return labels;
  }

  void prepare(const TrialContext& trial, Options& options) const override {
    options.record_trace = filter_.passes(trial.setting);
  }

  [[nodiscard]] Record record(const TrialContext& trial, const Result& result) const override {
    if (!filter_.passes(trial.setting)) {
      return {};
    }
    Record costs = sampled_trace(result, iterations_);
    if (trial.entry.label == host_) {
      for (const SolverEntry& guest : guests_) {
        const Record more = guest_trace(guest, trial);
        costs.insert(costs.end(), more.begin(), more.end());
      }
    }
    return costs;
  }

  void write(const FinishedRun& run) const override {
    const Layout& layout = run.trials.layout();
    Curves curves;
    for (std::size_t solver = 0; solver < layout.labels.size(); ++solver) {
      if (layout.labels[solver] == bound_label) {
        continue;
      }
      for (const std::size_t setting : filter_.select(layout)) {
        add_medians(run, solver, setting, curves);
      }
    }
    io::write_atomically(run.folder / "trace.csv", curves_csv(curves));
  }

 private:
  void read_guests(const ConfigNode& also, const Config& config) {
    also.allow_keys({"solvers", "beside"});
    host_ = config.read_label(also["beside"]);
    std::vector<std::string> labels = config.layout().labels;
    for (const ConfigNode& item : also["solvers"].items()) {
      const SolverEntry& guest = guests_.emplace_back(read_solver_entry(item));
      if (guest.stop_below_decrease || !guest.stop_at_cost_of.empty() || !item.has("tolerance")) {
        item.fail("must be an iterative solver of the library, without an extra stop rule");
      }
      if (std::find(labels.begin(), labels.end(), guest.label) != labels.end()) {
        item["label"].fail("this label is used already");
      }
      labels.push_back(guest.label);
    }
  }

  [[nodiscard]] Record guest_trace(const SolverEntry& guest, const TrialContext& trial) const {
    Options options = guest.options;
    options.record_trace = true;
    options.seed =
        RandomStream{trial.config.seed, hash_text(guest.label), trial.key.realization}.bits();
    const std::atomic<bool> never{false};
    const Result result =
        guest.method->open(never)->solve(trial.problem.matrices, options, never).result;
    return is_usable(result.status) ? sampled_trace(result, iterations_)
                                    : Record(iterations_.size(), infinity);
  }

  void add_medians(const FinishedRun& run, std::size_t solver, std::size_t setting,
                   Curves& curves) const {
    const Layout& layout = run.trials.layout();
    std::vector<std::string> labels;
    if (layout.labels[solver] == host_) {
      labels = added_labels();
    }
    labels.insert(labels.begin(), layout.labels[solver]);
    std::vector<std::vector<double>> costs(labels.size() * iterations_.size());
    for (std::size_t realization = 0; realization < layout.realizations; ++realization) {
      const Record record = run.record({solver, setting, realization});
      for (std::size_t i = 0; i < costs.size(); ++i) {
        costs[i].push_back(i < record.size() && record[i] >= 0 ? record[i] : infinity);
      }
    }
    for (std::size_t i = 0; i < costs.size(); ++i) {
      curves.push_back({labels[i / iterations_.size()], layout.settings[setting], "cost",
                        estimate_median(std::move(costs[i])),
                        static_cast<double>(iterations_[i % iterations_.size()])});
    }
  }

  SettingFilter filter_;
  std::vector<int> iterations_;
  std::string host_;
  std::vector<SolverEntry> guests_;
};

}  // namespace

std::unique_ptr<Recorder> read_trace_recorder(const ConfigNode& node, const Config& config) {
  node.allow_keys({"kind", "iterations", "where", "also"});
  return std::make_unique<TraceRecorder>(node, config);
}

}  // namespace jointeig::experiments
