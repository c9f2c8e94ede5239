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
      if (trials.layout().covers(solver, setting) &&
          !trials.done({solver, setting, job.realization})) {
        return true;
      }
    }
  }
  return false;
}

/// By realization, so that every stretch of the run has the same mix of sizes, and a steady pace.
std::vector<Job> pending_jobs(const Config& config, const Selection& selection,
                              const TrialTable& trials, bool share_draws) {
  std::vector<Job> jobs;
  const std::vector<Origin>& origins = config.problems.origins;
  for (std::size_t realization = 0; realization < config.realizations; ++realization) {
    for (Job job{realization}; job.first_setting < origins.size();
         job.first_setting = job.end_setting) {
      do {
        ++job.end_setting;
      } while (share_draws && job.end_setting < origins.size() &&
               origins[job.end_setting] == origins[job.first_setting]);
      if (selection.contains(job.first_setting, realization) && has_pending_trial(trials, job)) {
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
  std::vector<Job> jobs = pending_jobs(config, selection, trials, true);
  if (jobs.size() < jobs_per_worker * workers) {
    jobs = pending_jobs(config, selection, trials, false);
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

Team::Team(const Config& config, const TrialTable& known, const Selection& selection,
           std::vector<Job> jobs, std::size_t threads)
    : config_(config),
      known_(known),
      selection_(selection),
      format_(config.problems.metrics),
      jobs_(std::move(jobs)) {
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
    Worker worker(config_, {stopped_});
    worker.known_cost = [&,
                         cost = known_.layout().find_metric("cost").value()](const TrialKey& key) {
      return known_.done(key) ? known_.values(key)[cost] : not_available;
    };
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
  for (std::size_t setting = job.first_setting; setting < job.end_setting; ++setting) {
    for (std::size_t solver = 0; solver < config_.solvers.size(); ++solver) {
      const TrialKey key{solver, setting, job.realization};
      if (!known_.layout().covers(solver, setting) || known_.done(key)) {
        continue;
      }
      const JournalEntry entry{selection_.cell_of(solver, setting), job.realization,
                               worker.run(key)};
      if (stopped_) {
        return;
      }
      const std::lock_guard lock(mutex_);
      format_.append(entry, frames_);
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
