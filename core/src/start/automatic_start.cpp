// A random complex combination of commuting matrices separates, with probability 1, every pair of
// eigenvectors that the set separates. The sum, or a real combination, need not.

#include "start/automatic_start.h"

#include <cmath>

#include "checks.h"
#include "jointeig/combinations.h"
#include "jointeig/evaluate.h"
#include "jointeig/random.h"
#include "linear/schur.h"
#include "start/refinement.h"

namespace jointeig {
namespace {

constexpr Index combination_count = 4;

/// A_k/‖A_k‖, so that a small matrix has its say in a combination.
struct UnitSet {
  UnitSet(const MatrixSet& matrices, int threads)
      : stack(matrices.n(), matrices.n(), matrices.K(), threads) {
    double least = std::numeric_limits<double>::infinity();
    double greatest = -least;
    for (Index k = 0; k < matrices.K(); ++k) {
      const double scale = unit_scale(matrices[k]);
      const Matrix scaled = scale * matrices[k];
      const double norm = scaled.norm();
      if (norm > 0) {
        stack.load(scaled, k, 1 / norm);
        least = std::min(least, std::log10(norm) - std::log10(scale));
        greatest = std::max(greatest, std::log10(norm) - std::log10(scale));
      }
    }
    norm_ratio = std::pow(10, least - greatest);
  }

  Stack stack;
  double norm_ratio;  ///< the least norm that is not 0, over the greatest
};

AutomaticStart schur_start(const Stack& A, RandomStream random) {
  return {schur_of_combination(A, random.complex_normal_matrix(A.count(), 1).col(0)).Q, true};
}

}  // namespace

AutomaticStart automatic_start(const MatrixSet& matrices, const Options& options) {
  const Index n = matrices.n();
  const int threads = useful_threads(options.threads, n, matrices.K());
  const UnitSet unit(matrices, threads);
  if (off_diagonal_square(unit.stack) <= 1e-31) {
    return {Matrix::Identity(n, n)};
  }

  const RandomStream random({options.seed, hash_text("automatic start")});
  const BestCombination best = best_combination(unit.stack, combination_count, random);
  if (!std::isfinite(best.cost)) {
    return schur_start(unit.stack, random);
  }
  Refinement refined = refine(unit.stack, best.vectors);
  if (refined.defective) {
    return schur_start(unit.stack, random);
  }

  const bool commutes = refined.residual <= exact_residual;
  if (refined.residual <= 1e-12 || (commutes && unit.norm_ratio < 1e3 * refined.residual)) {
    return {.vectors = std::move(refined.vectors), .solves = true};
  }

  // A small matrix may be mere noise. Where the set does not commute, let f choose.
  if (!commutes && unit.norm_ratio < 0.1) {
    const Stack A = to_stack(matrices, unit_scale(matrices), threads);
    const BestCombination other = best_combination(A, combination_count, random);
    if (other.cost < CostOfBasis(A)(Stack(refined.vectors))) {
      Refinement other_refined = refine(A, other.vectors);
      if (!other_refined.defective) {
        refined = std::move(other_refined);
      }
    }
  }
  return {std::move(refined.vectors)};
}

Result report_defective(const MatrixSet& matrices, const Matrix& schur_vectors,
                        const Options& options) {
  Result result = evaluate(matrices, schur_vectors);
  result.status = Status::defective;
  result.message =
      "the set is defective to working precision (a Jordan block), so it has no basis of "
      "eigenvectors; U holds Schur vectors instead, with residual " +
      brief(result.residual);
  if (options.record_trace) {
    result.trace = {result.cost};
  }
  return result;
}

}  // namespace jointeig
