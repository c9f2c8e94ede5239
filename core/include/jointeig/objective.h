#pragma once

#include <vector>

#include "jointeig/matrix_set.h"

// The objective f(U) = ½ Σ‖off(U⁻¹A_kU)‖² and its derivatives, with ⟨X, Y⟩ = Re tr(X*Y).
// Each takes O(Kn³) time and O(Kn²) memory. All matrices are n×n. For the multiplicative form at
// U, pass transform(A, U) and the identity. A wrong shape throws std::invalid_argument, and so
// does a singular U, but for the costs, which are +∞ there.

namespace jointeig {

/// D_k = U⁻¹A_kU
MatrixSet transform(const MatrixSet& A, const Matrix& U);

double cost(const MatrixSet& A, const Matrix& U);

/// f(U + λS) for each λ in `steps`.
std::vector<double> cost_along(const MatrixSet& A, const Matrix& U, const Matrix& S,
                               const std::vector<double>& steps);

/// ∇f = U⁻* Σ[D_k*, off D_k]
Matrix gradient(const MatrixSet& A, const Matrix& U);

/// The bilinear Hessian ℋ(Z, W) = ⟨H(Z), W⟩.
double hessian_form(const MatrixSet& A, const Matrix& U, const Matrix& Z, const Matrix& W);

/// The Hessian operator H(Z).
Matrix hessian_operator(const MatrixSet& A, const Matrix& U, const Matrix& Z);

/// The quadratic model f + λ·slope + ½λ²·curvature of f(U + λS), and the paper's step from it.
struct LineModel {
  double slope = 0;         ///< ⟨∇f, S⟩
  double curvature = 0;     ///< ℋ(S, S)
  double gauss_newton = 0;  ///< Σ‖off[D_k, U⁻¹S]‖²
  double bound = 0;         ///< λ_max = 1 / (2‖U⁻¹S‖)

  /// min(−slope/curvature, λ_max), with gauss_newton in place of a curvature that is not positive.
  [[nodiscard]] double step() const;
};

LineModel line_model(const MatrixSet& A, const Matrix& U, const Matrix& S);

}  // namespace jointeig
