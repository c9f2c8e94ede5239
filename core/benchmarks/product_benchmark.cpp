// The stacked product X·[D_1 … D_K], against the FMA peak and OpenBLAS.

#include <benchmark/benchmark.h>
#include <cblas.h>

#include "jointeig/combinations.h"
#include "jointeig/simd.h"
#include "kernels/kernels.h"
#include "problems.h"

namespace jointeig {
namespace {

constexpr int stacked = 5;

void count_flops(benchmark::State& state, double flops) {
  state.counters["flops"] =
      benchmark::Counter(flops, benchmark::Counter::kIsIterationInvariantRate);
}

void fma_peak(benchmark::State& state) {
  double flops = 0;
  while (state.KeepRunning()) {
    flops = kernels::active().fma_peak(10000);
  }
  count_flops(state, flops);
  state.SetLabel(simd_target());
}

void product_ours(benchmark::State& state) {
  const Index n = state.range(0);
  const Stack X(fixtures::gaussian(n, n, 1));
  const Stack D = to_stack(fixtures::paper_problem(n, stacked, 30, 1).A, 1);
  Stack C = D;
  while (state.KeepRunning()) {
    multiply(C, X, D);
  }
  count_flops(state, 8 * stacked * std::pow(n, 3));
}

void product_openblas(benchmark::State& state) {
  const auto n = static_cast<blasint>(state.range(0));
  const Matrix X = fixtures::gaussian(n, n, 1);
  const Matrix D = fixtures::gaussian(n, Index{n} * stacked, 2);
  Matrix C = D;
  const Complex one = 1;
  const Complex zero = 0;
  openblas_set_num_threads(1);
  while (state.KeepRunning()) {
    cblas_zgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, n * stacked, n, &one, X.data(), n,
                D.data(), n, &zero, C.data(), n);
  }
  count_flops(state, 8 * stacked * std::pow(n, 3));
  state.SetLabel(openblas_get_corename());
}

BENCHMARK(fma_peak);
BENCHMARK(product_ours)->Arg(10)->Arg(20)->Arg(50)->Arg(100);
BENCHMARK(product_openblas)->Arg(10)->Arg(20)->Arg(50)->Arg(100);

}  // namespace
}  // namespace jointeig
