#include "run/team.h"

#include <omp.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace jointeig::experiments {
namespace {

bool has_pending_trial(const TrialTable& trials, const Job& job) {
  for (std::size_t solver = 0; solver < trials.layout().labels.size(); ++solver) {
    for (std::size_t setting = job.first_setting; setting < job.end_setting; ++setting) {
      if (!trials[{solver, setting, job.realization}].done()) {
        return true;
      }
    }
  }
  return false;
}

/// By realization, so that every stretch of the run has the same mix of sizes, and a steady pace.
std::vector<Job> pending_jobs(const Selection& selection, const TrialTable& trials,
                              std::uint32_t settings_per_job) {
  std::vector<Job> jobs;
  const Layout& layout = trials.layout();
  for (std::size_t realization = 0; realization < layout.realizations; ++realization) {
    for (std::uint32_t first = 0; first < layout.settings.size(); first += settings_per_job) {
      const Job job{realization, first, first + settings_per_job};
      if (selection.contains(first, realization) && has_pending_trial(trials, job)) {
        jobs.push_back(job);
      }
    }
  }
  return jobs;
}

}  // namespace

std::vector<Job> plan_jobs(const Config& config, const Selection& selection,
                           const TrialTable& trials, const Ranks& ranks, std::size_t workers) {
  // The SNRs of a realization share its draw, unless that leaves too few jobs to balance.
  constexpr std::size_t jobs_per_worker = 8;
  std::vector<Job> jobs =
      pending_jobs(selection, trials, static_cast<std::uint32_t>(config.problem->snrs_db.size()));
  if (jobs.size() < jobs_per_worker * workers) {
    jobs = pending_jobs(selection, trials, 1);
  }
  // The ranks take turns within each setting, so that each gets its share of the dear ones.
  std::vector<std::size_t> turns(trials.layout().settings.size());
  std::iota(turns.begin(), turns.end(), 0);
  std::size_t kept = 0;
  for (const Job& job : jobs) {
    if (turns[job.first_setting]++ % ranks.count() == ranks.rank()) {
      jobs[kept++] = job;
    }
  }
  jobs.resize(kept);
  return jobs;
}

Team::Team(const Config& config, const TrialTable& known, std::vector<std::uint64_t> fingerprints,
           std::vector<Job> jobs, std::size_t threads)
    : config_(config),
      known_(known),
      fingerprints_(std::move(fingerprints)),
      jobs_(std::move(jobs)),
      solver_order_(config.solvers.size()) {
  std::iota(solver_order_.begin(), solver_order_.end(), 0);
  std::stable_partition(solver_order_.begin(), solver_order_.end(), [&](std::size_t solver) {
    return config.solvers[solver].stop_at_cost_of.empty();
  });
  const auto count = static_cast<int>(std::clamp<std::size_t>(jobs_.size(), 1, threads));
  thread_ = std::thread([this, count] {
#pragma omp parallel num_threads(count)
    work();
    const std::lock_guard lock(mutex_);
    ended_ = true;
    end_.notify_all();
  });
}

Team::~Team() {
  stop();
  thread_.join();
}

void Team::work() {
  omp_set_num_threads(1);  // a team of one does not count as a parallel region
  try {
    Worker worker(config_, stopped_);
    for (std::size_t job = next_job_++; job < jobs_.size() && !stopped_; job = next_job_++) {
      run_job(jobs_[job], worker);
    }
  } catch (...) {
    const std::lock_guard lock(mutex_);
    if (!stopped_.exchange(true)) {
      error_ = std::current_exception();
    }
  }
}

void Team::run_job(const Job& job, Worker& worker) {
  std::vector<Trial> trials(solver_order_.size());
  worker.known_cost = [&](const TrialKey& key) { return trials[key.solver].values[metric::cost]; };
  for (std::size_t setting = job.first_setting; setting < job.end_setting; ++setting) {
    for (const std::size_t solver : solver_order_) {
      const TrialKey key{solver, setting, job.realization};
      trials[solver] = known_[key];
      if (trials[solver].done()) {
        continue;
      }
      const JournalEntry entry{fingerprints_[solver], setting, job.realization, worker.run(key)};
      if (stopped_) {
        return;
      }
      trials[solver] = entry.report.trial;
      const std::lock_guard lock(mutex_);
      append_frame(entry, frames_);
    }
  }
}

bool Team::wait(std::chrono::milliseconds timeout) {
  std::unique_lock lock(mutex_);
  const bool ended = end_.wait_for(lock, timeout, [&] { return ended_; });
  if (error_ && frames_.empty()) {
    std::rethrow_exception(error_);
  }
  return ended && !error_;
}

std::string Team::take() {
  const std::lock_guard lock(mutex_);
  return std::exchange(frames_, {});
}

}  // namespace jointeig::experiments
