// The solvers against the plain formulas, on the same problems and with the same stopping rule.

#include <benchmark/benchmark.h>

#include "jointeig/jointeig.h"
#include "plain/plain.h"
#include "problems.h"

namespace jointeig {
namespace {

using fixtures::Problem;

/// Each pass solves the same ten problems at K = 5 and 30 dB.
template <class Solve>
void on_ten_problems(benchmark::State& state, const Solve& solve) {
  std::vector<Problem> problems;
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    problems.push_back(fixtures::paper_problem(state.range(0), 5, 30, seed));
  }
  double iterations = 0;
  while (state.KeepRunning()) {
    iterations = 0;
    for (const Problem& problem : problems) {
      iterations += static_cast<double>(solve(problem.A));
    }
  }
  state.counters["solves"] = static_cast<double>(problems.size());
  state.counters["solver_iterations"] = iterations;
}

using Ours = Result (*)(const MatrixSet&, const Options&);
using Plain = plain::Run (*)(const plain::Matrices&, const Matrix&, const plain::Settings&);

void solve_ours(benchmark::State& state, Ours solver, Init init) {
  on_ten_problems(state, [&](const auto& A) { return solver(A, {.init = init}).iterations; });
}

void solve_plain(benchmark::State& state, Plain solver, const plain::Settings& settings) {
  on_ten_problems(state, [&](const auto& A) {
    return solver(A, plain::eig_sum(A), settings).trace.size() - 1;
  });
}

/// 100 iterations from a given start. The set-up and the result's diagnostics are in the time.
void mcg_iterations(benchmark::State& state, bool ours) {
  constexpr int count = 100;
  const Problem problem = fixtures::paper_problem(state.range(0), 5, 30, 1);
  const MatrixSet A = problem.A;
  const Matrix start = plain::eig_sum(problem.A);
  while (state.KeepRunningBatch(count)) {
    if (ours) {
      jd_mcg(A, {.start = start, .max_iterations = count, .tolerance = 0});
    } else {
      plain::jd_mcg(problem.A, start, {.max_iterations = count, .tolerance = 0});
    }
  }
}

void large_solve(benchmark::State& state) {
  const MatrixSet A = fixtures::paper_problem(256, 8, 30, 1).A;
  const Options options{.threads = static_cast<int>(state.range(0))};
  while (state.KeepRunning()) {
    state.counters["solver_iterations"] = solve(A, options).iterations;
  }
}

BENCHMARK_CAPTURE(mcg_iterations, ours, true)->Arg(10)->Arg(20);
BENCHMARK_CAPTURE(mcg_iterations, plain, false)->Arg(10)->Arg(20);
BENCHMARK_CAPTURE(solve_ours, mqn, jd_mqn, Init::eig_sum)->Arg(20);
BENCHMARK_CAPTURE(solve_plain, mqn, plain::jd_mqn, {})->Arg(20);
BENCHMARK_CAPTURE(solve_ours, pcg, jd_pcg, Init::automatic)->Arg(20);
BENCHMARK_CAPTURE(solve_ours, ml_fit, ml_fit, Init::automatic)->Arg(20);
BENCHMARK_CAPTURE(solve_plain, mcg_settled, plain::jd_mcg, plain::Settings{1000, 0, 1e-12})
    ->Arg(20);
BENCHMARK(large_solve)->Arg(1)->Arg(2)->UseRealTime();

}  // namespace
}  // namespace jointeig
