#include "structure/unitary_start.h"

#include <Eigen/Jacobi>
#include <cmath>

#include "linear/norms.h"

namespace jointeig {
namespace {

template <class T>
Dense<T> hermitian_part(const Dense<T>& M) {
  return 0.5 * (M + M.adjoint());
}

// Rounding mixes u_i and u_j by ε/g, where g is their gap in the first combination. The second, M,
// has the gap h and sees the mixture as y = u_i*Mu_j. The angle z = −hy/(g² + h²) is best for both.
// Only some n pairs have g ≪ h, and they hold nearly all of the residual.
template <class T>
void turn_close_pairs(Dense<T>& U, const RealVector& first_values, const Dense<T>& M) {
  const Index n = U.cols();
  const double close = std::min(1.0, 12 / static_cast<double>(n));
  Dense<T> image = lapack::product<T>(M, U);
  RealVector values(n);
  for (Index j = 0; j < n; ++j) {
    values(j) = std::real(U.col(j).dot(image.col(j)));
  }
  const double widest = values.maxCoeff() - values.minCoeff();
  for (Index i = 0; i < n; ++i) {
    for (Index j = i + 1; j < n && first_values(j) - first_values(i) < close * widest; ++j) {
      const double g = first_values(i) - first_values(j);
      const double h = values(i) - values(j);
      if (std::abs(g) >= close * std::abs(h)) {
        continue;
      }
      const T z = -h * U.col(i).dot(image.col(j)) / (g * g + h * h);
      if (std::norm(z) < 1e-2) {  // a larger one is beyond first order
        const double cosine = 1 / std::sqrt(1 + std::norm(z));
        const Eigen::JacobiRotation<T> rotation(cosine, Eigen::numext::conj(cosine * z));
        U.applyOnTheRight(i, j, rotation);
        image.applyOnTheRight(i, j, rotation);
      }
    }
  }
}

}  // namespace

template <class T>
Answer unitary_start(const ScaledSet<T>& set, bool hermitian, RandomStream random) {
  Matrix mu = draw_two_combinations(set.K(), hermitian, random);
  if (set.K() == 1 && !hermitian) {  // its two Hermitian parts are the set
    mu = random.complex_normal() * Matrix{{1, Complex(0, 1)}};
  }
  const Dense<T> first = set.combination(mu.col(0));
  Dense<T> U;
  Matrix eigenvalues;
  if (first.isDiagonal(0)) {
    U.setIdentity(set.n(), set.n());
  } else {
    lapack::HermitianEig<T> eig = lapack::hermitian_eig<T>(hermitian_part(first));
    U = std::move(eig.vectors);
    if (set.K() == 1 && hermitian) {
      const RealVector values = eig.values / set.weights(0) / set.scales(0);
      eigenvalues = values.transpose().cast<Complex>();
    } else {
      turn_close_pairs(U, eig.values, hermitian_part(set.combination(mu.col(1))));
    }
  }
  return measure<T>(set, U, {}, eigenvalues, hermitian);
}

// A normal matrix has an eigenvalue within the residual of each column. Errors that keep it normal
// leave no residual, so 5e-13 is allowed for them: of the rows on which the column lives, since the
// small eigenvalues of a graded matrix are distinct far below its norm.
template <class T>
void find_equal_eigenvalues(Answer& answer, const ScaledSet<T>& set) {
  constexpr double allowance = 5e-13;
  if (!(answer.weighted_residual() <= commuting_residual)) {
    return;
  }
  const Matrix values = set.weighted(answer.result.eigenvalues);
  RealVector extents = RealVector::Constant(set.n(), 2 * static_cast<double>(set.K()));
  const auto equal = [&](Index i, Index j) {
    const double residuals = answer.column_residuals(i) + answer.column_residuals(j);
    return are_within(values, i, j, 2 * residuals + allowance * (extents(i) + extents(j)));
  };
  if (!linked_groups(set.n(), equal).empty()) {
    RealVector rows = RealVector::Zero(set.n());
    for (Index k = 0; k < set.K(); ++k) {
      rows += set.weights(k) * set.B[k].colwise().norm().transpose();
    }
    for (Index j = 0; j < set.n(); ++j) {
      extents(j) = rows.dot(answer.result.eigenvectors.col(j).cwiseAbs2().cwiseSqrt());
    }
    answer.groups = linked_groups(set.n(), equal);
  }
  answer.result.multiplicities = multiplicities_of(answer.groups, set.n());
}

template Answer unitary_start(const ScaledSet<double>&, bool, RandomStream);
template Answer unitary_start(const ScaledSet<Complex>&, bool, RandomStream);
template void find_equal_eigenvalues(Answer&, const ScaledSet<double>&);
template void find_equal_eigenvalues(Answer&, const ScaledSet<Complex>&);

Matrix nearest_unitary(Matrix U, bool real) {
  using lapack::Op;
  for (auto column : U.colwise()) {
    column *= 1 / length(column);
  }
  const lapack::Svd<Complex> svd = lapack::svd<Complex>(U);
  Matrix Q = lapack::product<Complex>(svd.left, svd.right, Op::none, Op::adjoint);
  if (!real) {
    return Q;
  }
  // Q·diag(0, 1, 2, …)·Q* has those eigenspaces whatever the phases, and so has its real part.
  const RealVector ranks = RealVector::LinSpaced(Q.cols(), 0, static_cast<double>(Q.cols() - 1));
  const Matrix M = lapack::product<Complex>(Q * ranks.asDiagonal(), Q, Op::none, Op::adjoint);
  return lapack::hermitian_eig<double>(M.real()).vectors.cast<Complex>();
}

}  // namespace jointeig
