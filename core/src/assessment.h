#pragma once

#include "jointeig/matrix_set.h"
#include "jointeig/result.h"
#include "jointeig/stack.h"

namespace jointeig {

/// evaluate(), with threads. The residual belongs to `fitted` (K×n) where that is given.
Result assess(const MatrixSet& matrices, const Matrix& U, int threads, const Matrix& fitted = {});

/// How far rounding errors blur the eigenvalues in a basis U with inverse V. Rounding A_k moves
/// eigenvalue i by about ε‖A_k‖κ_i, where κ_i = ‖column i of U‖‖row i of V‖.
class Resolution {
 public:
  /// Column i of `relative_eigenvalues` (K×n) holds λ_ki/‖A_k‖.
  Resolution(const Stack& U, const Stack& V, Matrix relative_eigenvalues);

  /// Whether eigenvalues i and j are equal in every matrix, as far as rounding lets one tell.
  [[nodiscard]] bool coincide(Index i, Index j) const;

  /// Whether U is singular to working precision, or two eigenvalues that coincide have nearly the
  /// same eigenvector. That is what rounding makes of a Jordan block: it splits the eigenvalue by
  /// about √ε and gives κ ≈ 1/√ε. A long block spreads its vectors wider, but its κ is huge.
  [[nodiscard]] bool shows_defect() const;

 private:
  const Stack& U_;
  Matrix eigenvalues_;
  RealVector lengths_;
  RealVector kappa_;
};

}  // namespace jointeig
