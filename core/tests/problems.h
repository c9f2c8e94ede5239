#pragma once

#include <cmath>
#include <vector>

#include "jointeig/assignment.h"
#include "jointeig/dense.h"
#include "jointeig/matrix_set.h"
#include "jointeig/random.h"

// Problems with known answers, for the tests and benchmarks of core and baselines.

namespace jointeig::fixtures {

inline constexpr double noiseless = 1e9;

struct Problem {
  std::vector<Matrix> A;
  Matrix Z;
  Matrix eigenvalues;  ///< K×n
  std::vector<double> noise_variances;
};

inline Matrix gaussian(Index rows, Index columns, std::uint64_t seed) {
  return RandomStream({seed, 1}).complex_normal_matrix(rows, columns);
}

/// A_k = Z diag(row k of the eigenvalues) Z⁻¹
inline std::vector<Matrix> commuting_set(const Matrix& Z, const Matrix& eigenvalues) {
  const Matrix V = inverse(Z);
  std::vector<Matrix> A;
  for (Index k = 0; k < eigenvalues.rows(); ++k) {
    A.push_back(product(Z * eigenvalues.row(k).asDiagonal(), V));
  }
  return A;
}

/// The paper's model, with its SNR convention.
inline Problem paper_problem(Index n, Index K, double snr_db, std::uint64_t seed) {
  RandomStream random({seed, 2});
  Problem problem{{}, random.complex_normal_matrix(n, n).colwise().normalized(), Matrix(K, n), {}};
  for (Complex& value : problem.eigenvalues.reshaped()) {
    value = Complex{2 * random.uniform() - 1, 2 * random.uniform() - 1};
  }
  problem.A = commuting_set(problem.Z, problem.eigenvalues);
  for (Matrix& A : problem.A) {
    const double size = std::pow(10, -snr_db / 10) * A.norm();
    A += size * random.complex_normal_matrix(n, n).normalized();
    problem.noise_variances.push_back(std::pow(size / static_cast<double>(n), 2));
  }
  return problem;
}

/// The columns of `truth` in the order that fits `estimate` best.
inline Matrix matched(const Matrix& truth, const Matrix& estimate) {
  const Index n = truth.cols();
  RealMatrix costs(n, n);
  for (Index i = 0; i < n; ++i) {
    costs.row(i) = (truth.colwise() - estimate.col(i)).colwise().squaredNorm();
  }
  return truth(Eigen::indexing::all, best_assignment(costs));
}

inline double eigenvalue_error(const Matrix& estimate, const Matrix& truth) {
  return (estimate - matched(truth, estimate)).squaredNorm();
}

inline double relative_distance(const Matrix& X, const Matrix& reference) {
  return (X - reference).norm() / std::max(reference.norm(), 1e-300);
}

}  // namespace jointeig::fixtures
