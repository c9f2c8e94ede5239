#pragma once

#include <vector>

#include "jointeig/matrix_set.h"
#include "jointeig/random.h"
#include "linear/lapack.h"

namespace jointeig {

inline constexpr double epsilon_of_double = 0x1p-52;
/// The size of a matrix, over that of the largest in its set.
inline constexpr double zero_up_to_rounding = 100 * epsilon_of_double;

/// For T = double, the real part.
template <class T>
T narrowed(Complex value) {
  if constexpr (std::is_same_v<T, double>) {
    return value.real();
  } else {
    return value;
  }
}

/// B_k = scales(k)·A_k, with a power of two that brings the largest entry near 1. So a tiny matrix
/// beside a huge one keeps its digits. For T = double it holds the real parts.
template <class T>
struct ScaledSet {
  ScaledSet(const MatrixSet& A, int thread_count);

  [[nodiscard]] Index n() const { return B.front().rows(); }
  [[nodiscard]] Index K() const { return std::ssize(B); }

  /// The least of `sizes` among the matrices that are not zero.
  [[nodiscard]] double least_size() const;
  /// Gives each matrix the say that its size has, and at least `floor`.
  void weigh_by_size(double floor);
  /// Σ mu(k)·weights(k)·B_k
  [[nodiscard]] Dense<T> combination(const Vector& mu) const;
  /// The K×n eigenvalues of the A_k as those of weights(k)·B_k.
  [[nodiscard]] Matrix weighted(const Matrix& eigenvalues) const;

  std::vector<Dense<T>> B;
  RealVector scales;
  RealVector norms;  ///< ‖B_k‖
  RealVector sizes;  ///< ‖A_k‖ over the largest of them
  /// At first powers of two near 1/‖B_k‖, so that every matrix has the same say.
  RealVector weights;
  int threads;
};

/// The weights μ of two combinations, as orthonormal columns. For K = 1 they are 1 and 0.
Matrix draw_two_combinations(Index K, bool real, RandomStream& random);

}  // namespace jointeig
