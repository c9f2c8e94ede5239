// With unknowns Z (off the diagonal) and δΛ_k, the Fisher matrix for unit noise is the Gram matrix
// of δΛ_k − g_k∘Z in the metric M. The bound is the diagonal of the Λ block of its inverse.

#include "jointeig/cramer_rao.h"

#include <cmath>
#include <limits>

#include "checks.h"
#include "jointeig/combinations.h"
#include "likelihood/likelihood.h"
#include "linear/cholesky.h"

namespace jointeig {
namespace {

RealMatrix no_bound(const Matrix& eigenvalues) {
  return RealMatrix::Constant(eigenvalues.rows(), eigenvalues.cols(),
                              std::numeric_limits<double>::infinity());
}

struct Entry {
  Index i;
  Index j;
};

std::vector<Entry> off_diagonal_entries(Index n) {
  std::vector<Entry> entries;
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i) {
      if (i != j) {
        entries.push_back({i, j});
      }
    }
  }
  return entries;
}

/// Its lower triangle, Z first and then Λ_k by k. M couples (i, j) and (p, q) by L_ip R_qj.
Stack fisher_matrix(const Matrix& L, const Matrix& R, const Matrix& eigenvalues, int threads) {
  const Index n = L.rows();
  const Index K = eigenvalues.rows();
  const std::vector<Entry> entries = off_diagonal_entries(n);
  const auto first_value = static_cast<Index>(entries.size());
  const Index size = first_value + K * n;

  Stack conjugate_gaps(size, K);
  for (Index a = 0; a < first_value; ++a) {
    for (Index k = 0; k < K; ++k) {
      conjugate_gaps.set(a, k,
                         std::conj(eigenvalues(k, entries[a].i) - eigenvalues(k, entries[a].j)));
    }
  }
  Stack fisher(size, size, 1, threads);
  multiply(fisher, conjugate_gaps, adjoint(conjugate_gaps));
  for (Index b = 0; b < first_value; ++b) {
    const auto [p, q] = entries[b];
    for (Index a = b; a < first_value; ++a) {
      fisher.set(a, b, fisher(a, b) * L(entries[a].i, p) * R(q, entries[a].j));
    }
    for (Index a = 0; a < K * n; ++a) {
      const Index i = a % n;
      fisher.set(first_value + a, b, -std::conj(conjugate_gaps(b, a / n)) * L(i, p) * R(q, i));
    }
  }
  for (Index b = 0; b < K * n; ++b) {
    for (Index i = b % n; i < n; ++i) {
      fisher.set(first_value + b - b % n + i, first_value + b, L(i, b % n) * R(b % n, i));
    }
  }
  return fisher;
}

}  // namespace

RealMatrix dense_unit_noise_bound(const Matrix& U, const Matrix& eigenvalues, int threads) {
  const Index n = U.rows();
  const Index K = eigenvalues.rows();
  const Matrix V = inverse(U);
  Stack factor =
      fisher_matrix(product(U.adjoint(), U), product(V, V.adjoint()), eigenvalues, threads);
  if (!factor_cholesky(factor)) {
    return no_bound(eigenvalues);
  }
  // The last block of (CC*)⁻¹ is B⁻*B⁻¹, where B is the last block of C.
  const Index first = factor.rows() - K * n;
  Matrix block = Matrix::Zero(K * n, K * n);
  for (Index j = 0; j < K * n; ++j) {
    for (Index i = j; i < K * n; ++i) {
      block(i, j) = factor(first + i, first + j);
    }
  }
  const RealVector variances = inverse(block).colwise().squaredNorm().transpose();
  return variances.reshaped(n, K).transpose();
}

// Eliminating Λ leaves var λ_ki = (F⁻¹)_ii + ⟨B, S⁻¹B⟩ with B = conj(g_k)∘M(diag(F⁻¹e_i)).
RealMatrix iterative_unit_noise_bound(const Matrix& U, const Matrix& eigenvalues, int threads) {
  const Index n = U.rows();
  const Index K = eigenvalues.rows();
  Likelihood likelihood(n, K, threads);
  if (!likelihood.set_basis(Stack(U))) {
    return no_bound(eigenvalues);
  }
  likelihood.set_eigenvalues(Stack(eigenvalues.transpose()));
  const Stack& F_inverse = likelihood.diagonal_metric_inverse();
  RealMatrix bound(K, n);
  Stack X(n, n, K, threads);
  Stack Z(n, n, 1, threads);
  for (Index k = 0; k < K; ++k) {
    for (Index i = 0; i < n; ++i) {
      X.set_zero();
      for (Index l = 0; l < n; ++l) {
        X.set(l, l, k, F_inverse(l, i));
      }
      likelihood.apply_metric(X);
      const Stack B = likelihood.gather(X);
      likelihood.solve(Z, B, 1e-8, 10000);
      bound(k, i) = F_inverse(i, i).real() + inner(B, Z);
    }
  }
  return bound;
}

RealMatrix unit_noise_bound(const Matrix& U, const Matrix& eigenvalues, int threads) {
  constexpr Index largest_dense_size = 3000;  // a Fisher matrix of 144 MB
  const Index n = U.rows();
  const Matrix unit_vectors = (unit_scale(U) * U).colwise().normalized();
  const Matrix scaled = unit_scale(eigenvalues) * eigenvalues;  // neither scale changes the bound
  return n * (n - 1 + eigenvalues.rows()) <= largest_dense_size
             ? dense_unit_noise_bound(unit_vectors, scaled, threads)
             : iterative_unit_noise_bound(unit_vectors, scaled, threads);
}

RealMatrix eigenvalue_variance_bound(const Matrix& U, const Matrix& eigenvalues,
                                     const std::vector<double>& noise_variances) {
  const auto K = static_cast<Index>(noise_variances.size());
  if (eigenvalues.rows() != K || eigenvalues.size() == 0) {
    throw std::invalid_argument("the eigenvalues need one row for each noise variance");
  }
  require_square(U, eigenvalues.cols(), "U");
  require_finite(U, "U");
  require_finite(eigenvalues, "the matrix of eigenvalues");
  const Eigen::Map<const RealVector> variances(noise_variances.data(), K);
  if (!(variances.array() > 0).all() || !variances.allFinite()) {
    throw std::invalid_argument("the noise variances must be positive and finite");
  }
  const Matrix whitened = variances.cwiseSqrt().cwiseInverse().asDiagonal() * eigenvalues;
  return variances.asDiagonal() * unit_noise_bound(U, whitened, 1);
}

}  // namespace jointeig
