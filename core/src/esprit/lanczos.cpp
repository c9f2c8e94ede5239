#include "esprit/lanczos.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "esprit/tridiagonal.h"
#include "jointeig/dense.h"
#include "jointeig/random.h"

// Golub-Kahan bidiagonalisation with full reorthogonalisation:
//   α_j u_j = H v_j − β_{j−1} u_{j−1},   β_j v_{j+1} = H* u_j − α_j v_j.
// In the basis v_1, u_1, v_2, u_2, … the matrix [0 H; H* 0] is tridiagonal, with a zero diagonal
// and the off-diagonal α_1, β_1, α_2, …. Its positive eigenvalues approach the singular values, and
// since nothing is squared, weak modes keep their accuracy.

namespace jointeig {
namespace {

constexpr double lanczos_tolerance = 1e-10;
constexpr double lanczos_rounding = std::numeric_limits<double>::epsilon();

class GrowingBasis {
 public:
  explicit GrowingBasis(Index dimension) : vectors_(dimension, 0), random_{hash_text("lanczos")} {}

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] bool is_complete() const { return size_ == vectors_.rows(); }
  [[nodiscard]] Matrix matrix() const { return vectors_.leftCols(size_); }
  [[nodiscard]] Vector last() const { return vectors_.col(size_ - 1); }

  // Appends the part of w that is new, and returns its length. If that is at most `negligible`, a
  // random direction takes its place, and the length counts as 0.
  double append(Vector w, double negligible) {
    const double length = orthogonalize(w);
    if (length <= negligible) {
      append_random();
      return 0;
    }
    store(w / length);
    return length;
  }

  void append_random() {
    Vector w = random_.complex_normal_matrix(vectors_.rows(), 1);
    const double length = orthogonalize(w);
    store(w / length);
  }

 private:
  // Gram-Schmidt, once more whenever a pass has cancelled much of w.
  double orthogonalize(Vector& w) const {
    const auto Q = vectors_.leftCols(size_);
    double length = w.norm();
    for (int pass = 0; pass < 3; ++pass) {
      const Vector overlap = Q.adjoint() * w;
      w.noalias() -= Q * overlap;
      const double before = length;
      length = w.norm();
      if (length >= 0.7 * before) {
        break;
      }
    }
    return length;
  }

  void store(const Vector& unit) {
    if (size_ == vectors_.cols()) {
      vectors_.conservativeResize(Eigen::NoChange, std::min(vectors_.rows(), 2 * size_ + 16));
    }
    vectors_.col(size_++) = unit;
  }

  Matrix vectors_;
  Index size_ = 0;
  RandomStream random_;
};

// `couplings` ends with β_m, which scales the residuals of the first m steps.
bool lanczos_has_converged(std::vector<double> couplings, Index count, double squared_norm) {
  double unexplained = squared_norm;
  for (const double coupling : couplings) {
    unexplained -= coupling * coupling;
  }
  const double beta = couplings.back();
  couplings.pop_back();
  const Index last = std::ssize(couplings);
  const auto [values, last_row] = largest_eigenpairs(std::move(couplings), count, {last});
  const double weakest = values[count - 1];
  // Each copy of a repeated singular value can take two steps to appear. Wait that long, unless
  // too little of ‖H‖² is left to hide one.
  if (unexplained >= weakest * weakest && last < 4 * count + 4) {
    return false;
  }
  return beta * last_row.cwiseAbs().maxCoeff() <=
         lanczos_tolerance * weakest + lanczos_rounding * values[0];
}

SignalSubspace ritz_subspace(const GrowingBasis& U, const std::vector<double>& couplings,
                             Index count) {
  std::vector<Index> rows_of_u;
  for (Index j = 0; j < U.size(); ++j) {
    rows_of_u.push_back(2 * j + 1);
  }
  const auto [values, coordinates] = largest_eigenpairs(couplings, count, rows_of_u);
  // The columns are orthogonal and of length 1/√2 already, but for those of a σ = 0.
  GrowingBasis unit(U.size());
  for (Index r = 0; r < count; ++r) {
    unit.append(coordinates.col(r).cast<Complex>(), std::sqrt(lanczos_rounding));
  }
  return {product(U.matrix(), unit.matrix()), values.cwiseMax(0.0)};
}

}  // namespace

SignalSubspace truncated_svd(HankelOperator& H, Index count) {
  const double negligible = lanczos_rounding * std::sqrt(H.squared_norm());
  GrowingBasis U(H.rows());
  GrowingBasis V(H.cols());
  V.append_random();
  std::vector<double> couplings{U.append(H.times(V.last()), negligible)};

  for (Index next_check = count + 2; !V.is_complete();) {
    couplings.push_back(
        V.append(H.adjoint_times(U.last()) - couplings.back() * V.last(), negligible));
    if (U.is_complete()) {
      break;
    }
    if (U.size() == next_check) {
      if (lanczos_has_converged(couplings, count, H.squared_norm())) {
        break;
      }
      next_check += 1 + next_check / 12;
    }
    couplings.push_back(U.append(H.times(V.last()) - couplings.back() * U.last(), negligible));
  }
  return ritz_subspace(U, couplings, count);
}

}  // namespace jointeig
