// Randomised joint diagonalisation (He and Kressner), as the paper uses it: the unit eigenvectors
// of Σμ_kA_k for many complex Gaussian μ, of which the basis of least f is kept.

#include "jointeig/baselines.h"
#include "jointeig/combinations.h"
#include "jointeig/evaluate.h"
#include "jointeig/random.h"

namespace jointeig {
namespace {

Result rjd(const MatrixSet& matrices, const Options& options) {
  const auto trials = static_cast<Index>(options.parameters.at("trials"));
  const Stack A = to_stack(matrices, unit_scale(matrices));
  const RandomStream random({options.seed, hash_text("rjd")});
  const BestCombination best = best_combination(A, trials, random, options.interrupted);
  Result result = evaluate(matrices, best.vectors);
  if (best.interrupted && is_usable(result.status)) {
    result.status = Status::stopped;
    result.message = "interrupted";
  }
  return result;
}

const Registration registration(
    {.name = "rjd",
     .summary = "the best eigenvectors of many random combinations (He and Kressner)",
     .solve = rjd,
     .iterative = false,
     .parameters = {{.name = "trials",
                     .help = "random combinations to try",
                     .default_value = 1000,
                     .minimum = 1,
                     .maximum = 1e9,
                     .integer = true}}});

}  // namespace
}  // namespace jointeig
