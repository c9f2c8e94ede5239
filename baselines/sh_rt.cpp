// The Jacobi-like method of Fu and Gao. A sweep visits each pair p < q with two 2×2 similarities:
// a shear that makes the set more nearly normal, and a rotation that makes it more nearly diagonal.

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <vector>

#include "jointeig/baselines.h"
#include "jointeig/combinations.h"
#include "jointeig/dense.h"
#include "jointeig/evaluate.h"
#include "jointeig/progress.h"

namespace jointeig {
namespace {

using Set = std::vector<Matrix>;  // D_k = U⁻¹A_kU
constexpr Complex i(0, 1);

/// [diagonal, upper; lower, diagonal], of determinant 1.
struct Similarity {
  double diagonal = 1;
  Complex upper = 0;
  Complex lower = 0;
};

Similarity shear(const Set& set, Index p, Index q) {
  Complex c = 0;  // Σ(DD* − D*D)_pq
  for (const Matrix& D : set) {
    c += D.row(q).dot(D.row(p)) - D.col(p).dot(D.col(q));
  }
  const Complex e = std::polar(1.0, std::arg(c)) / i;
  double denominator = 0;
  for (const Matrix& D : set) {
    const Complex xi = e * D(q, p) + std::conj(e) * D(p, q);
    denominator += 2 * std::norm(D(p, p) - D(q, q)) + 2 * std::norm(xi);
    for (Index l = 0; l < D.rows(); ++l) {
      if (l != p && l != q) {
        denominator +=
            std::norm(D(p, l)) + std::norm(D(q, l)) + std::norm(D(l, p)) + std::norm(D(l, q));
      }
    }
  }
  const double y = denominator > 0 ? std::atanh(-std::abs(c) / denominator) : 0;
  return {std::cosh(y), -i * e * std::sinh(y), i * std::conj(e) * std::sinh(y)};
}

Similarity rotation(const Set& set, Index p, Index q) {
  Eigen::Matrix3d gram = Eigen::Matrix3d::Zero();
  for (const Matrix& D : set) {
    const Eigen::Vector3cd h(D(p, p) - D(q, q), D(p, q) + D(q, p), i * (D(q, p) - D(p, q)));
    gram += (h * h.adjoint()).real();
  }
  if (gram(1, 1) + gram(2, 2) < 1e-30) {  // the block is diagonal to rounding
    return {};
  }
  Eigen::Vector3d v = Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>(gram).eigenvectors().col(2);
  v *= v(0) < 0 ? -1 : 1;
  const double gamma = std::sqrt((1 + v(0)) / 2);
  const Complex s = Complex(v(1), -v(2)) / (2 * gamma);
  return {gamma, -std::conj(s), s};
}

/// (x, y) ← (x, y)T for two rows or columns.
template <class Line>
void mix(Line x, Line y, const Similarity& T) {
  for (Index l = 0; l < x.size(); ++l) {
    const Complex old_x = x(l);
    x(l) = T.diagonal * old_x + T.lower * y(l);
    y(l) = T.upper * old_x + T.diagonal * y(l);
  }
}

/// D_k ← T⁻¹D_kT and U ← UT. Returns |sinh y| or |s|.
double apply(const Similarity& T, Index p, Index q, Set& set, Matrix& U) {
  for (Matrix& D : set) {
    mix(D.col(p), D.col(q), T);
    mix(D.row(p), D.row(q), {T.diagonal, -T.lower, -T.upper});
  }
  mix(U.col(p), U.col(q), T);
  return std::abs(T.lower);
}

double off_diagonal_cost(const Set& set) {
  double sum = 0;
  for (Matrix D : set) {
    D.diagonal().setZero();
    sum += D.squaredNorm() / 2;
  }
  return sum;
}

Result sh_rt(const MatrixSet& matrices, const Options& options) {
  Matrix U = starting_basis(matrices, options);
  const Matrix V = inverse(U);
  const double scale = unit_scale(matrices);  // keeps squares in range
  Set set;
  for (const Matrix& A : matrices) {
    set.push_back(product(V, product(scale * A, U)));
  }

  Progress progress(options);
  while (progress.proceed(off_diagonal_cost(set) / scale / scale)) {
    double largest = 0;
    for (Index p = 0; p < matrices.n(); ++p) {
      for (Index q = p + 1; q < matrices.n(); ++q) {
        largest = std::max(largest, apply(shear(set, p, q), p, q, set, U));
        largest = std::max(largest, apply(rotation(set, p, q), p, q, set, U));
      }
    }
    progress.converge_if("largest shear or rotation", largest);
  }
  return progress.finish(evaluate(matrices, U));
}

const Registration registration(
    {.name = "sh-rt",
     .summary = "Jacobi-like sweeps of shears and rotations (Fu and Gao)",
     .solve = sh_rt,
     .max_iterations = 50,
     .tolerance = 1e-8});

}  // namespace
}  // namespace jointeig
