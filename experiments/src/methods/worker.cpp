#include "jointeig/experiments/worker.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "build_info.h"
#include "jointeig/random.h"

namespace jointeig::experiments {
namespace {

/// The two rules that an entry can add to its solver's own.
class StopRules {
 public:
  StopRules(const SolverEntry& entry, double target_cost)
      : least_change_(entry.stop_below_decrease.value_or(0)),
        target_(target_cost * (1 + entry.cost_slack)) {}

  bool hold(const Iteration& iteration) {
    if (iteration.index == 0) {
      initial_ = iteration.cost;
    }
    const double change = std::abs(previous_ - iteration.cost);
    previous_ = iteration.cost;
    return iteration.cost <= target_ || change < least_change_ * initial_;
  }

 private:
  double least_change_;
  double target_;  // NaN: none
  double initial_ = 0;
  double previous_ = infinity;
};

/// Every metric that the problem has becomes +∞.
void mark_failed(const ProblemSource& source, Outcome outcome, std::string message,
                 TrialReport& report) {
  auto& values = report.trial.values;
  values[metric::cost] = infinity;
  values[metric::eigenvalue_error] = source.has_true_eigenvalues ? infinity : not_available;
  values[metric::eigenvector_error] = source.has_true_eigenvectors ? infinity : not_available;
  std::fill_n(values.begin() + metric::extra, source.extra_metrics.size(), infinity);
  report.trial.outcome = outcome;
  report.message = std::move(message);
  report.records.clear();
}

void require_shape(const Matrix& M, Index rows, Index columns, std::string_view what) {
  if (M.rows() != rows || M.cols() != columns) {
    throw std::runtime_error(fmt::format("the solver's {} are {}x{}, not {}x{}", what, M.rows(),
                                         M.cols(), rows, columns));
  }
}

}  // namespace

Worker::Worker(const Config& config, const std::atomic<bool>& interrupted)
    : config_(config),
      interrupted_(interrupted),
      layout_(config.layout()),
      sessions_(config.solvers.size()) {}

Realization& Worker::realization(const TrialKey& key) {
  const std::size_t snrs = config_.problem->snrs_db.size();
  if (!realization_ || key.realization != realization_key_.realization ||
      key.setting / snrs != realization_key_.setting / snrs) {
    problem_.reset();
    realization_.reset();
    realization_ = config_.problem->draw(config_.seed, config_.problem->sizes[key.setting / snrs],
                                         key.realization);
    realization_key_ = key;
  }
  return *realization_;
}

const Problem& Worker::problem(const TrialKey& key) {
  Realization& drawn = realization(key);
  if (!problem_ || key.setting != problem_setting_) {
    problem_.reset();
    problem_ = drawn.at(layout_.settings[key.setting].snr_db);
    problem_setting_ = key.setting;
  }
  return *problem_;
}

TrialReport Worker::run(const TrialKey& key) {
  if (config_.solvers[key.solver].method) {
    return attempt(key, target_cost(key), true);
  }
  TrialReport report;
  report.trial.outcome = Outcome::bound;
  report.trial.values[metric::eigenvalue_error] =
      realization(key).eigenvalue_bound(layout_.settings[key.setting].snr_db);
  return report;
}

double Worker::target_cost(const TrialKey& key) {
  const auto other = layout_.find_label(config_.solvers[key.solver].stop_at_cost_of);
  if (!other) {
    return not_available;
  }
  const TrialKey reference{*other, key.setting, key.realization};
  double cost = known_cost ? known_cost(reference) : not_available;
  if (std::isnan(cost)) {
    cost = attempt(reference, not_available, false).trial.values[metric::cost];
  }
  return std::isfinite(cost) ? cost : not_available;
}

Options Worker::options_for(const TrialContext& context, double target_cost, bool observed) const {
  Options options = context.entry.options;
  options.seed = RandomStream{config_.seed,
                              hash_text("solver"),
                              static_cast<std::uint64_t>(context.setting.n),
                              static_cast<std::uint64_t>(context.setting.K),
                              context.key.realization,
                              hash_text(context.entry.label)}
                     .bits();
  for (const auto& recorder : config_.recorders) {
    recorder->prepare(context, options);
  }
  options.interrupted = [this] { return interrupted_.load(); };
  options.callback = [this, observed, rules = StopRules(context.entry, target_cost),
                      prepared = std::move(options.callback)](const Iteration& iteration) mutable {
    if (observed && on_iteration) {
      on_iteration(iteration);
    }
    return (!prepared || prepared(iteration)) && !rules.hold(iteration);
  };
  return options;
}

void Worker::measure(const TrialContext& context, const Result& result, TrialReport& report) const {
  const Problem& truth = context.problem;
  require_shape(result.eigenvalues, context.setting.K, context.setting.n, "eigenvalues");
  require_shape(result.eigenvectors, context.setting.n, context.setting.n, "eigenvectors");
  auto& values = report.trial.values;
  values[metric::cost] = result.cost;
  if (truth.true_eigenvalues.size() != 0) {
    values[metric::eigenvalue_error] = eigenvalue_error(result.eigenvalues, truth.true_eigenvalues);
  }
  if (truth.true_eigenvectors.size() != 0) {
    values[metric::eigenvector_error] =
        eigenvector_error(result.eigenvectors, truth.true_eigenvectors);
  }
  std::size_t column = metric::extra;
  for (const double value : realization_->extra_metrics(result.eigenvalues)) {
    values.at(column++) = std::isnan(value) ? infinity : value;
  }
  for (const auto& recorder : config_.recorders) {
    if (recorder->keeps_records()) {
      report.records.push_back(recorder->record(context, result));
    }
  }
  report.trial.outcome = outcome_named(to_string(result.status)).value();
}

TrialReport Worker::attempt(const TrialKey& key, double target_cost, bool observed) {
  const SolverEntry& entry = config_.solvers[key.solver];
  const TrialContext context{config_, entry, problem(key), layout_.settings[key.setting], key};
  std::unique_ptr<Session>& session = sessions_[key.solver];
  if (!session) {
    session = entry.method->open(interrupted_);
  }

  TrialReport report;
  auto& values = report.trial.values;
  const auto start = std::chrono::steady_clock::now();
  const auto mark_thrown = [&](const char* message) {
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    values[metric::iterations] = 0;
    values[metric::seconds] = time.count();
    mark_failed(*config_.problem, Outcome::error, message, report);
  };
  try {
    const auto [result, seconds] = session->solve(
        context.problem.matrices, options_for(context, target_cost, observed), interrupted_);
    if (observed && on_result) {
      on_result(result);
    }
    values[metric::iterations] = result.iterations;
    values[metric::seconds] = seconds;
    if (!is_usable(result.status)) {
      mark_failed(*config_.problem, outcome_named(to_string(result.status)).value(), result.message,
                  report);
    } else if (!std::isfinite(result.cost) || !result.eigenvalues.allFinite()) {
      mark_failed(*config_.problem, Outcome::diverged, "the cost or an eigenvalue is not finite",
                  report);
    } else {
      measure(context, result, report);
    }
  } catch (const std::exception& error) {
    mark_thrown(error.what());
  } catch (...) {
    mark_thrown("the solver threw something that is no std::exception");
  }
  return report;
}

std::vector<std::uint64_t> fingerprints(const Config& config) {
  const Layout layout = config.layout();
  std::vector<std::string> own;
  own.reserve(config.solvers.size());
  for (const SolverEntry& entry : config.solvers) {
    own.push_back(entry.definition + "\n" + (entry.method ? entry.method->code_fingerprint() : ""));
  }
  const std::string shared =
      fmt::format("{}\n{}\n{}\n{}\n", build_info().shared_code_hash, config.seed,
                  config.problem_definition, config.record_definition);
  std::vector<std::uint64_t> hashes;
  hashes.reserve(own.size());
  for (std::size_t i = 0; i < own.size(); ++i) {
    const auto other = layout.find_label(config.solvers[i].stop_at_cost_of);
    hashes.push_back(hash_text(shared + own[i] + (other ? own[*other] : "")));
  }
  return hashes;
}

}  // namespace jointeig::experiments
