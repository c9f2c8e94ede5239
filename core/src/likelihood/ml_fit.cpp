// ml-fit: damped Gauss-Newton on the misfit Σ w_k‖A_k − UΛ_kU⁻¹‖², with Λ eliminated.

#include "likelihood/ml_fit.h"

#include <cmath>
#include <utility>

#include "assessment.h"
#include "jointeig/combinations.h"
#include "jointeig/objective.h"
#include "jointeig/progress.h"
#include "jointeig/solvers.h"
#include "likelihood/likelihood.h"

namespace jointeig {
namespace {

/// For each k, the factor √w_k times one power of two, which brings the weighted set near 1.
struct Whitening {
  Whitening(const MatrixSet& matrices, const std::vector<double>& weights)
      : factors(RealVector::Ones(matrices.K())) {
    for (Index k = 0; k < matrices.K(); ++k) {
      factors(k) = weights.empty() ? 1 : std::sqrt(weights[k]);
      if (!matrices[k].isZero(0)) {
        scale = std::min(scale, unit_scale(matrices[k]) / factors(k));
      }
    }
    scale = std::isfinite(scale) ? std::exp2(std::floor(std::log2(scale))) : 1;
    factors *= scale;
  }

  RealVector factors;
  double scale = std::numeric_limits<double>::infinity();
};

class GaussNewtonFit {
 public:
  GaussNewtonFit(const MatrixSet& matrices, const Whitening& whitening, const Matrix& start,
                 int threads)
      : A_(matrices.n(), matrices.n(), matrices.K(), threads),
        likelihood_(matrices.n(), matrices.K(), threads),
        U_(start, threads),
        next_U_(U_),
        Z_(U_),
        rhs_(U_),
        eigenvalues_(matrices.n(), matrices.K()),
        image_(A_),
        projected_(A_),
        error_(A_) {
    for (Index k = 0; k < matrices.K(); ++k) {
      A_.load(matrices[k], k, whitening.factors(k));
    }
    misfit_ = fit_eigenvalues(U_);
  }

  [[nodiscard]] double misfit() const { return misfit_; }
  [[nodiscard]] bool is_exact() const { return misfit_ <= 1e-28 * inner(A_, A_); }
  [[nodiscard]] Matrix vectors() const { return U_.matrix(); }
  [[nodiscard]] Matrix eigenvalues() const { return eigenvalues_.matrix().transpose(); }

  /// Solves S(Z) = −Σ conj(g_k)∘Π(O_k), and returns the fall of the misfit that Z promises.
  double find_step(int& inner_iterations) {
    likelihood_.set_eigenvalues(eigenvalues_);
    copy_scaled(rhs_, -1, likelihood_.gather(projected_));
    inner_iterations = likelihood_.solve(Z_, rhs_, 1e-3, 1000);
    return inner(rhs_, Z_);
  }

  /// U ← U(I + λZ), halving λ from 1 until the misfit falls. Returns ‖λZ‖, or 0 if it never does.
  double take_step() {
    constexpr int max_halvings = 12;
    double lambda = 1;
    for (int attempt = 0; attempt <= max_halvings; ++attempt, lambda /= 2) {
      next_U_.load(U_, 0);
      multiply_add(next_U_, lambda, U_, Z_);
      const double next_misfit = fit_eigenvalues(next_U_);
      if (next_misfit < misfit_) {
        misfit_ = next_misfit;
        std::swap(U_, next_U_);
        return lambda * std::sqrt(inner(Z_, Z_));
      }
    }
    fit_eigenvalues(U_);
    return 0;
  }

 private:
  /// The best Λ_k for this U, and Π(O_k). Returns the misfit, or NaN for a singular U.
  double fit_eigenvalues(const Stack& U) {
    if (!likelihood_.set_basis(U)) {
      return Result::not_available;
    }
    multiply(image_, A_, U);
    multiply(projected_, likelihood_.inverse(), image_);
    eigenvalues_.set_zero();
    move_diagonals(eigenvalues_, projected_);
    likelihood_.project(projected_);
    combine(eigenvalues_, 1, eigenvalues_, 1, likelihood_.explained());
    // (AU − UΛ)V, since ⟨O, ΠO⟩ is the same number but loses digits as cond(U)⁴.
    subtract_scaled_columns(image_, U, eigenvalues_);
    multiply(error_, image_, likelihood_.inverse());
    return inner(error_, error_);
  }

  Stack A_;
  Likelihood likelihood_;
  Stack U_;
  Stack next_U_;
  Stack Z_;
  Stack rhs_;
  Stack eigenvalues_;
  Stack image_;
  Stack projected_;
  Stack error_;
  double misfit_ = 0;
};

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

/// The misfit has (K − 1)n(n − 1) complex degrees of freedom: Kn² less n² − n for U and Kn for Λ.
void add_statistics(Result& result, const GaussNewtonFit& fit, const Whitening& whitening,
                    bool standard_errors, int threads) {
  const Index n = result.eigenvalues.cols();
  const auto freedom = static_cast<double>((result.eigenvalues.rows() - 1) * n * (n - 1));
  const double noise = freedom > 0 ? std::sqrt(fit.misfit() / freedom) : Result::not_available;
  result.noise_level = noise / whitening.scale;
  if (standard_errors) {
    result.standard_errors =
        whitening.factors.cwiseInverse().asDiagonal() *
        (noise * unit_noise_bound(fit.vectors(), fit.eigenvalues(), threads).cwiseSqrt());
  }
}

}  // namespace

Result run_ml_fit(const MatrixSet& matrices, const Options& options) {
  Result start = minimise_off_diagonals(matrices, options);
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
    step = fit.take_step();
    if (step == 0 && !progress.runs_to_cap()) {
      progress.end(Status::stalled, "no step lowers the misfit any more");
      break;
    }
  }

  const Matrix eigenvalues = whitening.factors.cwiseInverse().asDiagonal() * fit.eigenvalues();
  Result result = assess(matrices, fit.vectors(), threads, eigenvalues);
  add_statistics(result, fit, whitening, options.standard_errors, threads);
  return progress.finish(std::move(result));
}

}  // namespace jointeig
