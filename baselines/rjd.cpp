// Randomised joint diagonalisation (He and Kressner), as the paper uses it: the unit eigenvectors
// of Σμ_kA_k for many complex Gaussian μ, of which the basis of least f is kept.

#include <algorithm>

#include "jointeig/baselines.h"
#include "jointeig/combinations.h"
#include "jointeig/evaluate.h"
#include "jointeig/random.h"

namespace jointeig {
namespace {

Result rjd(const MatrixSet& matrices, const Options& options) {
  const auto trials = static_cast<Index>(options.parameters.at("trials"));
  const Stack A = to_stack(matrices, unit_scale(matrices));
  RandomStream random({options.seed, hash_text("rjd")});
  CombinationEig combinations(A);
  CostOfBasis cost_of(A);

  Stack U(matrices.n(), matrices.n());
  Stack best = U;
  double least = std::numeric_limits<double>::infinity();
  bool stopped = false;
  for (Index done = 0; done < trials && !stopped; done += combinations.batch_size()) {
    const Index batch = std::min(combinations.batch_size(), trials - done);
    combinations.compute(random.complex_normal_matrix(matrices.K(), batch));
    for (Index l = 0; l < batch; ++l) {
      U.load(combinations.vectors(), l);
      const double cost = cost_of(U, least);  // gives up once it has passed the best
      if (cost < least) {
        least = cost;
        best = U;
      }
    }
    stopped = options.interrupted && options.interrupted();
  }
  Result result = evaluate(matrices, best.matrix());
  if (stopped && is_usable(result.status)) {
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
