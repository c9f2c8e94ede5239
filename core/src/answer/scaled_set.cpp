#include "answer/scaled_set.h"

#include <cmath>

#include "jointeig/combinations.h"

namespace jointeig {

template <class T>
ScaledSet<T>::ScaledSet(const MatrixSet& A, int thread_count)
    : scales(A.K()), norms(A.K()), sizes(A.K()), weights(A.K()), threads(thread_count) {
  double common_scale = std::numeric_limits<double>::infinity();
  B.reserve(A.K());
  for (Index k = 0; k < A.K(); ++k) {
    scales(k) = unit_scale(A[k]);
    if constexpr (std::is_same_v<T, double>) {
      B.emplace_back(scales(k) * A[k].real());
    } else {
      B.emplace_back(scales(k) * A[k]);
    }
    norms(k) = B.back().norm();
    weights(k) = norms(k) > 0 ? std::ldexp(1.0, -std::ilogb(norms(k))) : 0;
    common_scale = norms(k) > 0 ? std::min(common_scale, scales(k)) : common_scale;
  }
  for (Index k = 0; k < A.K(); ++k) {
    sizes(k) = norms(k) > 0 ? norms(k) * (common_scale / scales(k)) : 0;
  }
  sizes /= std::max(sizes.maxCoeff(), 1e-300);
}

template <class T>
double ScaledSet<T>::least_size() const {
  return (norms.array() > 0).select(sizes, 1.0).minCoeff();
}

template <class T>
void ScaledSet<T>::weigh_by_size(double floor) {
  for (Index k = 0; k < K(); ++k) {
    weights(k) = norms(k) > 0 ? std::max(sizes(k), floor) / norms(k) : 0;
  }
}

template <class T>
Dense<T> ScaledSet<T>::combination(const Vector& mu) const {
  Dense<T> M = Dense<T>::Zero(n(), n());
  for (Index k = 0; k < K(); ++k) {
    lapack::add_multiple<T>(M.size(), narrowed<T>(mu(k) * weights(k)), B[k].data(), M.data());
  }
  return M;
}

template <class T>
Matrix ScaledSet<T>::weighted(const Matrix& eigenvalues) const {
  Matrix values = eigenvalues;
  for (Index k = 0; k < K(); ++k) {
    values.row(k) *= scales(k);
    values.row(k) *= weights(k);
  }
  return values;
}

template struct ScaledSet<double>;
template struct ScaledSet<Complex>;

Matrix draw_two_combinations(Index K, bool real, RandomStream& random) {
  if (K == 1) {
    return Matrix{{1, 0}};
  }
  Matrix mu = random.complex_normal_matrix(K, 2);
  if (real) {
    mu.imag().setZero();
  }
  mu.col(0).normalize();
  mu.col(1) -= mu.col(0).dot(mu.col(1)) * mu.col(0);
  mu.col(1).normalize();
  return mu;
}

}  // namespace jointeig
