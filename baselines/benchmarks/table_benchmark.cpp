// RJD, and all of Table 1, against the plain formulas on the same problems.

#include <benchmark/benchmark.h>

#include "jointeig/baselines.h"
#include "plain/plain.h"
#include "problems.h"

namespace jointeig {
namespace {

void run_rjd(const plain::Matrices& A, bool ours) {
  if (ours) {
    find_solver("rjd")(A);
  } else {
    plain::rjd(A, fixtures::gaussian(static_cast<Index>(A.size()), 1000, 1));
  }
}

void run_six_methods(const plain::Matrices& A, bool ours) {
  run_rjd(A, ours);
  if (ours) {
    for (const char* name : {"eig-sum", "wjdte", "jdte-ep", "jd-mcg", "jd-mqn"}) {
      find_solver(name)(A, {.init = Init::eig_sum});
    }
  } else {
    plain::cost(A, plain::eig_sum(A));
    for (const auto solver : {plain::wjdte, plain::jdte_ep, plain::jd_mcg, plain::jd_mqn}) {
      solver(A, plain::eig_sum(A), {});
    }
  }
}

void rjd(benchmark::State& state, bool ours) {
  const fixtures::Problem problem = fixtures::paper_problem(state.range(0), 5, 30, 1);
  while (state.KeepRunning()) {
    run_rjd(problem.A, ours);
  }
}

/// Three realizations of the 18 settings.
void table1(benchmark::State& state, bool ours) {
  std::vector<fixtures::Problem> problems;
  for (std::uint64_t seed = 0; seed < 3; ++seed) {
    for (const auto& [n, K] : {std::pair(10, 5), std::pair(20, 5), std::pair(20, 10)}) {
      for (int snr_db = 10; snr_db <= 60; snr_db += 10) {
        problems.push_back(fixtures::paper_problem(n, K, snr_db, seed));
      }
    }
  }
  while (state.KeepRunning()) {
    for (const fixtures::Problem& problem : problems) {
      run_six_methods(problem.A, ours);
    }
  }
}

BENCHMARK_CAPTURE(rjd, ours, true)->Arg(10)->Arg(20);
BENCHMARK_CAPTURE(rjd, plain, false)->Arg(10)->Arg(20);
BENCHMARK_CAPTURE(table1, ours, true)->Iterations(1);
BENCHMARK_CAPTURE(table1, plain, false)->Iterations(1);

}  // namespace
}  // namespace jointeig
