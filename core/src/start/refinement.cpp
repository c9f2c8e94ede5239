#include "start/refinement.h"

#include <cmath>
#include <numeric>
#include <optional>

#include "assessment.h"
#include "jointeig/dense.h"

namespace jointeig {
namespace {

/// The set as a basis with unit columns sees it.
struct Snapshot {
  Snapshot(const Stack& A, const Matrix& vectors)
      : U(vectors, A.threads()), V(U), diagonals(A.rows(), A.count()), sums(A.rows(), A.threads()) {
    if (!Inverter(A.rows(), A.threads()).invert(V)) {
      return;
    }
    Stack image = A;
    Stack D = A;
    multiply(image, A, U);
    multiply(D, V, image);
    move_diagonals(diagonals, D);
    sums.compute(diagonals, D);
    subtract_scaled_columns(image, U, diagonals);
    residual = std::sqrt(inner(image, image) / inner(A, A));
  }

  /// A has matrices of norm near 1 at most, so its eigenvalues are relative ones.
  [[nodiscard]] Resolution resolution() const { return {U, V, diagonals.matrix().transpose()}; }

  Stack U;
  Stack V;
  Stack diagonals;
  GapSums sums;
  double residual = std::numeric_limits<double>::infinity();
};

/// For each eigenvalue, the first one of its cluster.
std::vector<Index> find_clusters(const Resolution& resolution, Index n) {
  std::vector<Index> cluster(n);
  std::iota(cluster.begin(), cluster.end(), 0);
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < j; ++i) {
      if (cluster[i] != cluster[j] && resolution.coincide(i, j)) {
        const Index kept = std::min(cluster[i], cluster[j]);
        const Index merged = std::max(cluster[i], cluster[j]);
        std::replace(cluster.begin(), cluster.end(), merged, kept);
      }
    }
  }
  return cluster;
}

/// Nothing if every cluster has one member.
std::optional<Matrix> orthonormalise_clusters(Matrix U, const std::vector<Index>& cluster) {
  bool changed = false;
  for (Index first = 0; first < U.cols(); ++first) {
    std::vector<Index> members;
    for (Index j = first; j < U.cols(); ++j) {
      if (cluster[j] == first) {
        members.push_back(j);
      }
    }
    if (members.size() > 1) {
      U(Eigen::all, members) = orthonormal_basis(U(Eigen::all, members));
      changed = true;
    }
  }
  return changed ? std::optional(std::move(U)) : std::nullopt;
}

/// U(I + Z) with Z_ij = −Σ conj(g_kij)(O_k)_ij / Σ|g_kij|² between clusters, and unit columns.
Matrix newton_step(const Snapshot& at, const std::vector<Index>& cluster) {
  const Index n = at.U.rows();
  Matrix T = Matrix::Identity(n, n);
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i) {
      const Complex z = -at.sums.weighted()(i, j) / at.sums.gap_square(i, j);
      if (cluster[i] != cluster[j] && std::norm(z) < 1e-2) {  // a larger one is beyond first order
        T(i, j) = z;
      }
    }
  }
  return product(at.U.matrix(), T).colwise().normalized();
}

Snapshot polish(const Stack& A, Snapshot best, const std::vector<Index>& cluster) {
  constexpr int max_steps = 3;
  for (int step = 0; step < max_steps && best.residual > 1e-15; ++step) {
    Snapshot next(A, newton_step(best, cluster));
    if (!(next.residual < best.residual)) {
      break;
    }
    best = std::move(next);
  }
  return best;
}

}  // namespace

Refinement refine(const Stack& A, const Matrix& U) {
  Snapshot best(A, U);
  if (best.residual <= exact_residual || best.resolution().shows_defect()) {
    const std::vector<Index> cluster = find_clusters(best.resolution(), A.rows());
    best = polish(A, std::move(best), cluster);
    if (const std::optional<Matrix> vectors = orthonormalise_clusters(best.U.matrix(), cluster)) {
      // Any basis of an eigenspace will do, but no basis of a Jordan block's subspace.
      Snapshot tidy = polish(A, Snapshot(A, *vectors), cluster);
      if (tidy.residual <= std::max(4 * std::min(best.residual, exact_residual), 1e-11)) {
        best = std::move(tidy);
      }
    }
  }
  return {best.U.matrix(), best.residual,
          !std::isfinite(best.residual) || best.resolution().shows_defect()};
}

}  // namespace jointeig
