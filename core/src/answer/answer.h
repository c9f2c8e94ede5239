#pragma once

#include "answer/groups.h"
#include "answer/pairs.h"
#include "answer/scaled_set.h"
#include "jointeig/result.h"

// From a basis to a Result, in the arithmetic of the basis.

namespace jointeig {

/// Under this residual a set counts as commuting.
inline constexpr double commuting_residual = 1e-7;

/// A Result, with what the next steps need to know of it.
struct Answer {
  Result result;
  Groups groups;
  /// For each column, ‖w_k(B_kû − λ_kû)‖ over all k, with the weights of the set.
  RealVector column_residuals;
  /// No solver can improve on it. Otherwise its U is a start.
  bool is_final = false;

  /// The residual in which every matrix has the say of its weight.
  [[nodiscard]] double weighted_residual() const { return column_residuals.norm(); }
};

/// The figures of U, whose inverse is V. An empty V says that U is unitary, which halves the work.
/// The eigenvalues are diag(VA_kU), or with `real_values` its real part, unless they are given.
template <class T>
Answer measure(const ScaledSet<T>& set, const Dense<T>& U, const Dense<T>& V,
               const Matrix& eigenvalues = {}, bool real_values = false, const Pairs& pairs = {});

/// Takes U, the eigenvalues and their figures from `measured`, and leaves how the solver ended.
void take_figures(Answer& answer, Answer measured);

enum class Columns {
  as_given,
  orthonormal_in_groups,  ///< and the others of unit length
  unitary,                ///< U is so already
};

/// Renews the figures after U or the eigenvalues have changed. With `row_scales` t, U was found for
/// diag(t)⁻¹·A_k·diag(t), and becomes that of the A_k themselves.
void measure_again(Answer& answer, const ScaledSet<Complex>& set, Columns columns,
                   const RealVector& row_scales = {});

/// Q of M = QR, with the largest rows taken first, so that the small ones keep their digits.
Matrix graded_orthonormal_basis(const Matrix& M);

}  // namespace jointeig
