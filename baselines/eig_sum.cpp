// The unit eigenvectors of ΣA_k: the paper's start (16), as a method of its own.

#include "jointeig/baselines.h"
#include "jointeig/evaluate.h"

namespace jointeig {
namespace {

Result eig_sum(const MatrixSet& matrices, const Options& /*options*/) {
  return evaluate(matrices, starting_basis(matrices, {.init = Init::eig_sum}));
}

const Registration registration({.name = "eig-sum",
                                 .summary = "the eigenvectors of the sum of the matrices",
                                 .solve = eig_sum,
                                 .iterative = false});

}  // namespace
}  // namespace jointeig
