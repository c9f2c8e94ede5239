#pragma once

#include "jointeig/stack.h"

namespace jointeig {

/// The least-squares problem Σ‖A_k − UΛ_kV‖² with V = U⁻¹, seen from the basis U. There a matrix X
/// has the squared length ‖UXV‖² = ⟨X, M(X)⟩, with the metric M(X) = (U*U)X(VV*).
///
/// U(I + Z) changes the model by −g_k∘Z to first order. With Λ eliminated, the Gauss-Newton matrix
/// is S(Z) = Σ conj(g_k)∘Π(g_k∘Z), where Π is M less what diagonal matrices can explain.
class Likelihood {
 public:
  Likelihood(Index n, Index K, int threads);

  /// False for a singular U.
  [[nodiscard]] bool set_basis(const Stack& U);
  /// n×K, after set_basis.
  void set_eigenvalues(const Stack& eigenvalues);

  /// X_k ← Π(X_k) = M(X_k − diag y_k), with the y_k that makes X_k − diag y_k shortest.
  void project(Stack& X);
  /// Those y_k, n×K.
  [[nodiscard]] const Stack& explained() const { return explained_; }
  /// X_k ← M(X_k)
  void apply_metric(Stack& X);

  /// Σ conj(g_k)∘X_k
  const Stack& gather(const Stack& X);

  struct Solved {
    int steps = 0;
    bool converged = false;
  };
  /// Solves S(Z) = B by preconditioned CG, until ⟨r, r/P⟩ has fallen by the factor `reduction`.
  Solved solve(Stack& Z, const Stack& B, double reduction, int max_steps);

  /// Whether two columns have the same eigenvalues, so that S is singular.
  [[nodiscard]] bool has_equal_eigenvalues() const {
    return (reciprocal_.array() == 0).count() > n_;
  }

  [[nodiscard]] const Stack& inverse() const { return V_; }
  /// F⁻¹, where F = (U*U)∘(VV*)ᵀ is the metric on diagonal matrices.
  [[nodiscard]] const Stack& diagonal_metric_inverse() const { return F_inverse_; }

 private:
  void precondition(Stack& out, const Stack& X) const;

  Index n_;
  Inverter inverter_;
  Stack V_;
  Stack left_;   ///< U*U
  Stack right_;  ///< VV*
  Stack F_inverse_;
  Stack eigenvalues_;
  RealMatrix reciprocal_;  ///< 1/P, with P_ij = Σ|g_kij|²(U*U)_ii(VV*)_jj
  GapSums sums_;
  Stack half_;  ///< (U*U)X_k
  Stack image_;
  Stack diagonals_;
  Stack explained_;
  Stack r_;
  Stack z_;
  Stack p_;
};

}  // namespace jointeig
