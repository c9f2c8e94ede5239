// A random combination of commuting matrices separates, with probability 1, every pair of
// eigenvectors that the set separates. The sum need not.

#include "commuting/simple_roots.h"

#include <cmath>

namespace jointeig {
namespace {

// With the gaps g of the first combination, and h and the off-diagonal part O of the second, M:
// U ← U(I + Z) and V ← (I − Z)V for Z = −conj(h)∘O/(|g|² + |h|²). That removes what the first
// combination's small gaps have made of the rounding errors.
template <class T>
void newton_step(Dense<T>& U, Dense<T>& V, const Dense<T>& first_values, const Dense<T>& M) {
  const Index n = U.cols();
  Dense<T> R = lapack::product<T>(M, U);
  Dense<T> values(n, 1);
  for (Index j = 0; j < n; ++j) {
    values(j) = U.col(j).dot(R.col(j));
    R.col(j) -= values(j) * U.col(j);
  }
  Dense<T> Z = lapack::rough_product<T>(V, R);
  values += Z.diagonal();
  double largest = 0;
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i) {
      const T h = values(i) - values(j);
      const double gaps = std::norm(first_values(i) - first_values(j)) + std::norm(h);
      const T z = Z(i, j) * Eigen::numext::conj(h) * (-1 / gaps);
      Z(i, j) = std::norm(z) < 1e-6 ? z : 0;  // a larger one is not the work of rounding
      largest = std::max(largest, std::norm(Z(i, j)));
    }
  }
  if (largest < 1e-17) {  // so that Z² is under the rounding errors
    U += lapack::rough_product<T>(U, Z);
    V -= lapack::rough_product<T>(Z, V);
  } else {
    U += lapack::product<T>(U, Z);
    U.colwise().normalize();
    V = lapack::inverse<T>(U).value_or(V);
  }
}

template <class T>
std::optional<Answer> from_eigenvectors(const ScaledSet<T>& set, Dense<T> U, const Dense<T>& values,
                                        const Dense<T>& second) {
  std::optional<Dense<T>> V = lapack::inverse<T>(U);
  if (!V) {
    return std::nullopt;
  }
  if (set.K() == 1 && set.norms(0) > 0) {
    const Matrix eigenvalues = values.transpose().template cast<Complex>() * (1 / set.weights(0));
    return measure<T>(set, U, *V, eigenvalues * (1 / set.scales(0)));
  }
  if (set.K() > 1) {
    newton_step(U, *V, values, second);
  }
  return measure<T>(set, U, *V);
}

double norm_without_trace(Matrix M) {
  M.diagonal().array() -= M.diagonal().mean();
  return M.norm();
}

}  // namespace

// For random errors ‖[M₁, M₂]‖ is about ‖E‖(‖M₁‖ + ‖M₂‖)/√n, in which multiples of I count for
// nothing, and a random unit vector sees 1/√n of that.
TwoCombinations::TwoCombinations(const ScaledSet<Complex>& set, bool is_real, RandomStream& random)
    : real(is_real) {
  const Matrix mu = draw_two_combinations(set.K(), real, random);
  first = set.combination(mu.col(0));
  if (set.K() == 1) {
    return;
  }
  second = set.combination(mu.col(1));
  const Matrix x = random.complex_normal_matrix(set.n(), 1).normalized();
  const auto apply = [&](const Matrix& outer, const Matrix& inner) {
    return lapack::product<Complex>(outer, lapack::product<Complex>(inner, x));
  };
  const auto n = static_cast<double>(set.n());
  const double rounding = 4 * epsilon_of_double * first.norm() * second.norm() / n;
  const double commutator = (apply(first, second) - apply(second, first)).norm();
  if (commutator > rounding) {
    noise = n * commutator / (norm_without_trace(first) + norm_without_trace(second));
  }
}

std::optional<Answer> solve_simple_roots(const MatrixSet& matrices, const ScaledSet<Complex>& set,
                                         const TwoCombinations& combinations) {
  lapack::Eig eig = combinations.real ? lapack::eig(RealMatrix(combinations.first.real()))
                                      : lapack::eig(combinations.first);
  if (combinations.real && eig.values.imag().isZero(0)) {
    ScaledSet<double> real_set(matrices, set.threads);
    real_set.weights = set.weights;
    return from_eigenvectors<double>(real_set, eig.vectors.real(), eig.values.real(),
                                     combinations.second.real());
  }
  return from_eigenvectors<Complex>(set, std::move(eig.vectors), eig.values, combinations.second);
}

// The reach is wider than in find_clusters, which decides what these doubts come to.
bool are_separated(const Answer& answer, const ScaledSet<Complex>& set, double noise) {
  const auto n = static_cast<double>(set.n());
  const double errors =
      400 * epsilon_of_double * std::sqrt(static_cast<double>(set.K())) + 60 * noise / n;
  const RealVector reach = answer.result.eigenvalue_conditions.array() *
                           (errors + 20 / n * answer.column_residuals.array());
  const Matrix values = set.weighted(answer.result.eigenvalues);
  return linked_groups(
             set.n(),
             [&](Index i, Index j) { return are_within(values, i, j, reach(i) + reach(j)); })
      .empty();
}

}  // namespace jointeig
