#pragma once

#include <optional>
#include <vector>

#include "linear/lapack.h"

namespace jointeig {

/// The eigenvectors of a real matrix are real or stand in pairs (u, ū) = (x, y)P, with
/// P = [1 1; i −i]. So U = XP and U⁻¹ = P⁻¹X⁻¹ for a real X, and P cancels inside each product.
/// This takes such products in real arithmetic, which is a quarter of the work.
class Pairs {
 public:
  /// Which sides of a matrix are paired: none for A, the columns for U, the rows for U⁻¹.
  enum Sides { none = 0, rows = 1, columns = 2, both = 3 };

  /// For matrices that are taken as they are.
  Pairs() = default;
  /// From the eigenvalues of a real matrix, in LAPACK's order.
  explicit Pairs(const Vector& eigenvalues);

  template <class T>
  [[nodiscard]] Dense<T> product(const Dense<T>& A, Sides a, const Dense<T>& B, Sides b) const;
  /// As lapack::rough_product.
  template <class T>
  [[nodiscard]] Dense<T> rough_product(const Dense<T>& A, Sides a, const Dense<T>& B,
                                       Sides b) const;
  /// Of a matrix with paired columns.
  template <class T>
  [[nodiscard]] std::optional<Dense<T>> inverse(const Dense<T>& U) const;

 private:
  [[nodiscard]] RealMatrix real_form(const Matrix& M, Sides sides) const;
  [[nodiscard]] Matrix complex_form(const RealMatrix& X, Sides sides) const;
  [[nodiscard]] bool starts_pair(Index j, Sides sides) const;

  std::vector<Index> firsts_;  ///< of each pair, ascending
};

}  // namespace jointeig
