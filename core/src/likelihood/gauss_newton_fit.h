#pragma once

#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "jointeig/combinations.h"
#include "jointeig/result.h"
#include "likelihood/likelihood.h"
#include "likelihood/real_sets.h"

namespace jointeig {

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

/// The state of ml-fit, and its two kinds of step. All is in the units of the whitened set.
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
    inner_iterations = likelihood_.solve(Z_, rhs_, 1e-3, 1000).steps;
    return inner(rhs_, Z_);
  }

  /// U ← U(I + λZ), halving λ from 1 until the misfit falls. Returns ‖λZ‖, or 0 if it never does.
  double take_step() {
    constexpr int max_halvings = 12;
    double lambda = 1;
    for (int attempt = 0; attempt <= max_halvings; ++attempt, lambda /= 2) {
      next_U_.load(U_, 0);
      multiply_add(next_U_, lambda, U_, Z_);
      if (move_if_better()) {
        return lambda * std::sqrt(inner(Z_, Z_));
      }
    }
    fit_eigenvalues(U_);
    return 0;
  }

  /// For a real set. Steps keep two real eigenvalues real, and a conjugate pair a pair. Where the
  /// best fit has the other pattern, they drive the two eigenvectors a ± b together, towards the
  /// defective set that lies between the patterns. Turning b to ib jumps across it.
  ///
  /// The model depends on b², which the step Z multiplies by about 1 ± 4√|Z_ij Z_ji|. So this turns
  /// the pairs for which that may be negative, if the misfit falls. Returns ‖T − I‖ of U ← UT.
  double turn_colliding_pairs() {
    int turned = 0;
    bool fits_another_basis = false;
    for (Index i = 0; i < Z_.rows(); ++i) {
      const Index j = most_coupled_with(i);
      if (j <= i || coupling(i, j) < 1.0 / 16 || most_coupled_with(j) != i) {
        continue;
      }
      next_U_.load(U_, 0);
      turn_pair(next_U_, i, j);
      fits_another_basis = !move_if_better();
      turned += fits_another_basis ? 0 : 1;
    }
    if (turned > 0 && fits_another_basis) {
      fit_eigenvalues(U_);
    }
    return std::sqrt(2.0 * turned);
  }

 private:
  [[nodiscard]] double coupling(Index i, Index j) const { return std::abs(Z_(i, j) * Z_(j, i)); }

  [[nodiscard]] Index most_coupled_with(Index i) const {
    Index most = i;
    for (Index j = 0; j < Z_.rows(); ++j) {
      most = coupling(i, j) > coupling(i, most) ? j : most;
    }
    return most;
  }

  /// Takes next_U_ for U if its misfit is less. Either way, the eigenvalues are those fitted to it.
  bool move_if_better() {
    const double next_misfit = fit_eigenvalues(next_U_);
    if (!(next_misfit < misfit_)) {
      return false;
    }
    misfit_ = next_misfit;
    std::swap(U_, next_U_);
    return true;
  }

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

}  // namespace jointeig
