// The eigenvectors of one weighted sum. Copy this file into baselines/ and rebuild.

#include "jointeig/baselines.h"
#include "jointeig/dense.h"
#include "jointeig/evaluate.h"

namespace jointeig {
namespace {

Result eig_weighted(const MatrixSet& A, const Options& options) {
  const double ratio = options.parameters.at("ratio");
  Matrix sum = Matrix::Zero(A.n(), A.n());
  for (const Matrix& A_k : A) {
    sum = ratio * sum + A_k;
  }
  return evaluate(A, eig(sum).vectors);
}

const Registration registration({
    .name = "eig-weighted",
    .summary = "eigenvectors of a sum with geometric weights",
    .solve = eig_weighted,
    .iterative = false,
    .parameters = {{.name = "ratio",
                    .help = "each matrix's weight over that of the next",
                    .default_value = 0.7,
                    .minimum = -1,
                    .maximum = 1}},
});

}  // namespace
}  // namespace jointeig
