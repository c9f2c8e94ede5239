// A random combination of commuting matrices separates, with probability 1, every pair of
// eigenvectors that the set separates. The sum need not.

#include "commuting/simple_roots.h"

#include <cmath>

namespace jointeig {
namespace {

/// U ← U(I + Z) and V ← (I − Z)V, with Z = −Σ conj(g)∘O / Σ|g|² over the matrices that are added.
/// That removes what the first combination's small gaps have made of the rounding errors.
template <class T>
class NewtonStep {
 public:
  NewtonStep(Dense<T>& U, Dense<T>& V, const Pairs& pairs)
      : U_(U),
        V_(V),
        pairs_(pairs),
        Z_(Dense<T>::Zero(U.rows(), U.rows())),
        gaps_(RealMatrix::Zero(U.rows(), U.rows())) {}

  /// A matrix that U diagonalises.
  void add_eigenvalues(const Dense<T>& values) {
    for (Index j = 0; j < U_.cols(); ++j) {
      gaps_.col(j).array() += (values.array() - values(j)).abs2();
    }
  }

  void add(const Dense<T>& M, double weight) {
    Dense<T> R = pairs_.product<T>(M, Pairs::none, U_, Pairs::columns);
    R *= weight;
    Dense<T> values(U_.cols(), 1);
    for (Index j = 0; j < U_.cols(); ++j) {
      values(j) = U_.col(j).dot(R.col(j));
      lapack::add_multiple<T>(R.rows(), -values(j), &U_(0, j), &R(0, j));
    }
    const Dense<T> O = pairs_.rough_product<T>(V_, Pairs::rows, R, Pairs::columns);
    values += O.diagonal();
    add_eigenvalues(values);
    for (Index j = 0; j < U_.cols(); ++j) {
      for (Index i = 0; i < U_.rows(); ++i) {
        Z_(i, j) -= Eigen::numext::conj(values(i) - values(j)) * O(i, j);
      }
    }
  }

  void take() {
    double largest = 0;
    for (Index e = 0; e < Z_.size(); ++e) {
      const T z = Z_(e) / gaps_(e);
      Z_(e) = std::norm(z) < 1e-6 ? z : 0;  // a larger one is not the work of rounding
      largest = std::max(largest, std::norm(Z_(e)));
    }
    if (largest < 1e-17) {  // so that Z² is under the rounding errors
      U_ += pairs_.rough_product<T>(U_, Pairs::columns, Z_, Pairs::both);
      V_ -= pairs_.rough_product<T>(Z_, Pairs::both, V_, Pairs::rows);
    } else {
      U_ += pairs_.product<T>(U_, Pairs::columns, Z_, Pairs::both);
      U_.colwise().normalize();
      V_ = pairs_.inverse<T>(U_).value_or(V_);
    }
  }

 private:
  Dense<T>& U_;
  Dense<T>& V_;
  const Pairs& pairs_;
  Dense<T> Z_;
  RealMatrix gaps_;
};

/// A step on all matrices, where two combinations have left much more than rounding.
template <class T>
Answer polish(Answer answer, const ScaledSet<T>& set, Dense<T>& U, Dense<T>& V,
              const Pairs& pairs) {
  const double residual = answer.weighted_residual() / std::sqrt(static_cast<double>(set.K()));
  if (!(residual > 1e-11 && residual < 1e-3)) {
    return answer;
  }
  NewtonStep<T> step(U, V, pairs);
  for (Index k = 0; k < set.K(); ++k) {
    step.add(set.B[k], set.weights(k));
  }
  step.take();
  Answer next = measure<T>(set, U, V, {}, false, pairs);
  return next.weighted_residual() < answer.weighted_residual() ? std::move(next)
                                                               : std::move(answer);
}

template <class T>
std::optional<Answer> from_eigenvectors(const ScaledSet<T>& set, Dense<T> U, const Dense<T>& values,
                                        const Dense<T>& second, const Pairs& pairs = {}) {
  std::optional<Dense<T>> V = pairs.inverse<T>(U);
  if (!V) {
    return std::nullopt;
  }
  if (set.K() == 1 && set.norms(0) > 0) {
    const Matrix eigenvalues = values.transpose().template cast<Complex>() * (1 / set.weights(0));
    return measure<T>(set, U, *V, eigenvalues * (1 / set.scales(0)), false, pairs);
  }
  if (set.K() > 1) {
    NewtonStep<T> step(U, *V, pairs);
    step.add_eigenvalues(values);
    step.add(second, 1);
    step.take();
  }
  return polish(measure<T>(set, U, *V, {}, false, pairs), set, U, *V, pairs);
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
  return from_eigenvectors<Complex>(set, std::move(eig.vectors), eig.values, combinations.second,
                                    combinations.real ? Pairs(eig.values) : Pairs());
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
