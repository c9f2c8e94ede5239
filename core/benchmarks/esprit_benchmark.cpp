#include <benchmark/benchmark.h>

#include <chrono>

#include "../tests/esprit_reference.h"

namespace jointeig::esprit_reference {
namespace {

// The paper's 729×729 Hankel matrix at an SNR (power, dB) given as the argument. The time is that
// of signal_subspace; `speedup` sets it against one dense SVD, `distance` compares the subspaces.
void esprit_truncated_svd(benchmark::State& state) {
  using Clock = std::chrono::steady_clock;
  const Shape shape{17, 17, 17};
  const Index order = 27;
  const double noise_ratio = std::pow(10.0, -static_cast<double>(state.range(0)) / 20);
  const Samples samples = noisy_samples(random_modes(shape, order, 0), shape, noise_ratio);

  const auto start = Clock::now();
  const Eigen::BDCSVD<Eigen::MatrixXcd> dense(hankel_matrix(samples, {9, 9, 9}),
                                              Eigen::ComputeThinU);
  const auto middle = Clock::now();
  Eigen::MatrixXcd fast;
  while (state.KeepRunning()) {
    fast = signal_subspace(samples, order).basis;
  }
  const std::chrono::duration<double> fast_seconds = Clock::now() - middle;
  const std::chrono::duration<double> dense_seconds = middle - start;

  const Eigen::MatrixXcd W = dense.matrixU().leftCols(order);
  state.counters["distance"] = (W * (W.adjoint() * fast) - fast).norm();
  state.counters["dense_ms"] = 1e3 * dense_seconds.count();
  state.counters["speedup"] =
      dense_seconds / fast_seconds * static_cast<double>(state.iterations());
}

BENCHMARK(esprit_truncated_svd)
    ->ArgName("snr_db")
    ->Arg(-10)
    ->Arg(10)
    ->Arg(40)
    ->Iterations(20)
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace jointeig::esprit_reference
