#include "driver/drift.h"

#include <cmath>

#include "assessment.h"
#include "commuting/multiple_roots.h"
#include "commuting/schur_vectors.h"
#include "jointeig/basis.h"
#include "linear/norms.h"
#include "start/automatic_start.h"

namespace jointeig {
namespace {

double spread_of_lengths(const Matrix& U) {
  const RealVector lengths =
      RealVector::NullaryExpr(U.cols(), [&](Index j) { return length(U.col(j)); });
  return lengths.maxCoeff() / lengths.minCoeff();
}

/// U ← U(I + λZ) with Z_ij = −Σ conj(g_kij)(O_k)_ij / Σ|g_kij|² and Z_ii = 0, while f falls.
Matrix newton_steps_without_scaling(const MatrixSet& matrices, const Options& from) {
  constexpr int most_steps = 20;
  Basis basis(matrices, from);
  GapSums sums(basis.n(), basis.threads());
  Stack Z = basis.new_matrix();
  Stack C = basis.new_stack();
  for (int step = 0; step < most_steps && !(from.interrupted && from.interrupted()); ++step) {
    sums.compute(basis.diagonals(), basis.off());
    for (Index j = 0; j < basis.n(); ++j) {
      for (Index i = 0; i < basis.n(); ++i) {
        // The second term keeps |Z_ij| under ½ where the gaps vanish.
        const double curvature = sums.gap_square(i, j) + sums.entry_square(i, j) + 1e-290;
        Z.set(i, j, -sums.weighted()(i, j) / curvature);
      }
    }
    basis.commutator(C, Z);
    double lambda = 1;
    while (lambda > 0.01 && !(basis.try_step(Z, C, lambda) < (1 - 1e-6) * basis.cost())) {
      lambda /= 2;
    }
    if (lambda <= 0.01) {
      break;
    }
    basis.accept_step();
  }
  return basis.vectors().colwise().normalized();
}

}  // namespace

// At a minimum of f the length of column i goes with √κ_i.
bool has_drifted(const Result& result, const Options& options) {
  constexpr double harmless = 100;
  const bool cut_short = result.status == Status::stopped ||
                         (result.status == Status::max_iterations && result.iterations < 100);
  if (result.eigenvectors.size() == 0 || result.status == Status::diverged || cut_short) {
    return false;
  }
  const double spread = spread_of_lengths(result.eigenvectors);
  const RealVector& kappa = result.eigenvalue_conditions;
  return spread > harmless && kappa.size() != 0 && spread > 30 * std::sqrt(kappa.maxCoeff()) &&
         (options.start.size() == 0 || spread > harmless * spread_of_lengths(options.start));
}

std::optional<Answer> solve_without_drift(const MatrixSet& matrices, Assumptions assumptions,
                                          const Options& options) {
  Answer answer = automatic_start(matrices, assumptions, options);
  if (answer.is_final) {
    answer.result.message = "the solver lost its way, but the automatic start solves the set";
    return answer;
  }
  const Options from{.start = std::move(answer.result.eigenvectors),
                     .interrupted = options.interrupted,
                     .threads = options.threads};
  const int threads = useful_threads(options.threads, matrices.n(), matrices.K());
  answer = {assess(matrices, newton_steps_without_scaling(matrices, from), threads)};
  if (is_usable(answer.result.status)) {
    answer.result.message =
        "the set is nearly triangular in some basis, where the lengths of U's columns alone lower "
        "f; U has unit columns instead";
    return answer;
  }
  // Such as strictly triangular matrices that do not commute.
  const ScaledSet<Complex> set(matrices, threads);
  std::optional<Answer> multiple =
      solve_multiple_roots(set, 0, start_stream(options), options.interrupted);
  if (multiple && multiple->result.status == Status::defective) {
    multiple->is_final = true;
    triangularise_groups(*multiple, set);
  }
  return multiple;
}

}  // namespace jointeig
