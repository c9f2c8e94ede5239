#include "start/automatic_start.h"

#include <cmath>

#include "jointeig/combinations.h"

namespace jointeig {
namespace {

/// The best of four complex combinations, while the SIMD lanes give four for the time of one.
/// A real one would keep a descent real, which shuts out complex eigenvectors.
Matrix start_for_noisy_set(const MatrixSet& matrices, const Options& options) {
  const Index n = matrices.n();
  const Index count = n <= 64 ? 4 : 1;
  const int threads = useful_threads(options.threads, n, matrices.K());
  const ScaledSet<Complex> set(matrices, threads);
  Stack unit(n, n, set.K(), threads);  // A_k/‖A_k‖, so that a small matrix has its say
  for (Index k = 0; k < set.K(); ++k) {
    unit.load(set.B[k], k, set.norms(k) > 0 ? 1 / set.norms(k) : 0);
  }
  BestCombination best = best_combination(unit, count, start_stream(options));
  if (!std::isfinite(best.cost)) {
    return Matrix::Identity(n, n);
  }
  if (set.least_size() < 0.1) {  // but it may be mere noise: let f choose
    const Stack A = to_stack(matrices, unit_scale(matrices), threads);
    BestCombination other = best_combination(A, count, start_stream(options));
    if (other.cost < CostOfBasis(A)(Stack(best.vectors))) {
      best = std::move(other);
    }
  }
  return std::move(best.vectors);
}

Matrix start_that_stays_real(const MatrixSet& matrices, const Options& options) {
  RandomStream random = start_stream(options);
  const Matrix mu = draw_two_combinations(matrices.K(), /*real=*/true, random);
  Matrix U = lapack::eig(ScaledSet<double>(matrices, 1).combination(mu.col(0))).vectors;
  return lapack::inverse<Complex>(U) ? U : Matrix::Identity(U.rows(), U.cols());
}

}  // namespace

Answer automatic_start(const MatrixSet& matrices, Assumptions assumptions, const Options& options) {
  const bool forced_real = options.structure == Structure::real;
  std::optional<Answer> answer = solve_commuting(matrices, assumptions, options);
  if (answer && (answer->is_final || answer->weighted_residual() <= 1e-3)) {
    return std::move(*answer);
  }
  Answer start;
  start.result.eigenvectors = forced_real ? start_that_stays_real(matrices, options)
                                          : start_for_noisy_set(matrices, options);
  return start;
}

}  // namespace jointeig
