// ml-fit: damped Gauss-Newton on the misfit Σ w_k‖A_k − UΛ_kU⁻¹‖², with Λ eliminated.

#include "likelihood/ml_fit.h"

#include <cmath>
#include <utility>

#include "assessment.h"
#include "jointeig/combinations.h"
#include "jointeig/evaluate.h"
#include "jointeig/objective.h"
#include "jointeig/progress.h"
#include "jointeig/random.h"
#include "jointeig/solvers.h"
#include "likelihood/gauss_newton_fit.h"
#include "likelihood/real_sets.h"
#include "likelihood/standard_errors.h"

namespace jointeig {
namespace {

/// jd-pcg, from the start that the options ask for.
Result minimise_off_diagonals(const MatrixSet& matrices, const Options& options) {
  Options first;
  first.init = options.init;
  first.start = options.start;
  first.seed = options.seed;
  first.interrupted = options.interrupted;
  first.threads = options.threads;
  if (options.max_iterations == 0) {
    first.max_iterations = 0;
  }
  first.tolerance = 1e-4;  // the fit moves on from here
  return jd_pcg(matrices, first);
}

/// On a real set, descent from a real start stays real, and may end at a saddle of f between
/// complex minima. So a second descent starts from a complex point near the end of the first.
Result leave_real_saddle(const MatrixSet& matrices, Options options, Result first) {
  constexpr double distance = 0.1;  // of each column, relative to its length
  const Index n = matrices.n();
  const Matrix end =
      is_usable(first.status) ? first.eigenvectors : starting_basis(matrices, options);
  const Matrix U = (unit_scale(end) * end).colwise().normalized();
  const Matrix Z = RandomStream({options.seed, hash_text("ml-fit")}).complex_normal_matrix(n, n);
  options.start = U + product(U, Z) * (distance / std::sqrt(static_cast<double>(n)));
  if (!inverse(options.start).allFinite()) {
    return first;
  }
  Result second = minimise_off_diagonals(matrices, options);
  // Where both have found the same minimum, the first has kept real eigenvectors real.
  const double scale = unit_scale(matrices);
  CostOfBasis cost_of(to_stack(matrices, scale));
  const bool better = is_usable(second.status) &&
                      (!is_usable(first.status) || cost_of(Stack(second.eigenvectors)) <
                                                       0.99 * cost_of(Stack(first.eigenvectors)));
  return better || second.status == Status::stopped ? std::move(second) : std::move(first);
}

Result find_start(const MatrixSet& matrices, const Options& options, bool real) {
  Result start = minimise_off_diagonals(matrices, options);
  const bool settled = options.max_iterations == 0 || start.status == Status::stopped ||
                       (is_usable(start.status) && start.residual < 1e-12);
  return real && !settled ? leave_real_saddle(matrices, options, std::move(start)) : start;
}

/// The misfit has (K − 1)n(n − 1) degrees of freedom: Kn² less n² − n for U and Kn for Λ.
void add_statistics(Result& result, const MatrixSet& matrices, const GaussNewtonFit& fit,
                    const Whitening& whitening, const Options& options) {
  const Index K = result.eigenvalues.rows();
  const Index n = result.eigenvalues.cols();
  const auto freedom = static_cast<double>((K - 1) * n * (n - 1));
  const double noise = freedom > 0 ? std::sqrt(fit.misfit() / freedom) : Result::not_available;
  result.noise_level = noise / whitening.scale;
  if (!options.standard_errors) {
    return;
  }
  if (std::isnan(noise)) {
    result.standard_errors = RealMatrix::Constant(K, n, Result::not_available);
    return;
  }
  const RealMatrix errors = unit_standard_errors(
      matrices, fit.vectors(), fit.eigenvalues(), freedom,
      {.threads = useful_threads(options.threads, n, K), .interrupted = options.interrupted});
  result.standard_errors = whitening.factors.cwiseInverse().asDiagonal() * (noise * errors);
  if (errors.hasNaN()) {
    result.message += "; no standard errors, since the CG that finds them did not reach its end";
  }
}

}  // namespace

Result run_ml_fit(const MatrixSet& matrices, const Options& options) {
  const bool real = is_real_but_for_phases(matrices);
  Result start = find_start(matrices, options, real);
  if (!is_usable(start.status) || start.status == Status::stopped) {
    return start;
  }
  const int threads = useful_threads(options.threads, matrices.n(), matrices.K());
  const Whitening whitening(matrices, options.weights);
  GaussNewtonFit fit(matrices, whitening, start.eigenvectors, threads);

  Progress progress(options);
  progress.offer_eigenvectors([&] { return fit.vectors(); });
  progress.offer_off_diagonal_cost([&] { return cost(matrices, fit.vectors()); });
  double step = 0;
  int inner_iterations = 0;
  while (true) {
    if (fit.is_exact() && !progress.runs_to_cap()) {
      progress.end(Status::converged, "the misfit is at the rounding floor");
    }
    if (!progress.proceed(fit.misfit() / whitening.scale / whitening.scale, step,
                          inner_iterations)) {
      break;
    }
    const double promised = fit.find_step(inner_iterations);
    if (progress.converge_if("promised fall/misfit", promised / fit.misfit())) {
      break;
    }
    step = real ? fit.turn_colliding_pairs() : 0;
    step = step > 0 ? step : fit.take_step();
    if (step == 0 && !progress.runs_to_cap()) {
      progress.end(Status::stalled, "no step lowers the misfit any more");
      break;
    }
  }

  const Matrix eigenvalues = whitening.factors.cwiseInverse().asDiagonal() * fit.eigenvalues();
  Result result = progress.finish(assess(matrices, fit.vectors(), threads, eigenvalues));
  add_statistics(result, matrices, fit, whitening, options);
  return result;
}

}  // namespace jointeig
