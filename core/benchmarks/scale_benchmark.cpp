// The time of one jd-mcg iteration, and the heap that the solver holds, as n and K grow.

#include <benchmark/benchmark.h>
#include <malloc.h>

#include <chrono>

#include "jointeig/jointeig.h"
#include "plain/plain.h"
#include "problems.h"

namespace jointeig {
namespace {

double heap_in_use() {
  const struct mallinfo2 heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd);
}

/// Times the iterations after the first, which is a gradient step and so is cheaper.
struct IterationClock {
  using Clock = std::chrono::steady_clock;

  void note(int iteration) {
    (iteration == 1 ? first : last) = Clock::now();
    if (iteration == 1) {
      heap = heap_in_use();
    }
  }

  Clock::time_point first;
  Clock::time_point last;
  double heap = 0;
};

void scale(benchmark::State& state, bool ours) {
  const Index n = state.range(0);
  const Index K = state.range(1);
  const int timed = n > 20 ? 1 : static_cast<int>(10000 / K);
  const fixtures::Problem problem = fixtures::paper_problem(n, K, 30, 1);
  const MatrixSet A = problem.A;
  IterationClock clock;
  const auto note = [&](const Iteration& iteration) {
    clock.note(iteration.index);
    return true;
  };
  const Options options{.start = problem.Z,
                        .max_iterations = 1 + timed,
                        .tolerance = 0,
                        .callback = note,
                        .threads = 1};
  const plain::Settings settings{1 + timed, 0, 0, [&](int iteration) { clock.note(iteration); }};
  const double heap_before = heap_in_use();
  while (state.KeepRunning()) {
    if (ours) {
      jd_mcg(A, options);
      state.counters["bytes"] = clock.heap - heap_before;  // an iteration allocates nothing more
    } else {
      plain::jd_mcg(problem.A, problem.Z, settings);
    }
    state.SetIterationTime(std::chrono::duration<double>(clock.last - clock.first).count() / timed);
  }
}

void scale_sizes(benchmark::internal::Benchmark* benchmark) {
  // n = K = 500 is left out: one copy of its matrices takes 2 GB, and a plain iteration minutes.
  benchmark->ArgsProduct({{20, 200}, {5, 50, 500}})->Args({500, 5})->Args({500, 50});
  benchmark->Iterations(1)->UseManualTime();
}

BENCHMARK_CAPTURE(scale, ours, true)->Apply(scale_sizes);
BENCHMARK_CAPTURE(scale, plain, false)->Apply(scale_sizes);

}  // namespace
}  // namespace jointeig
