// Weighted joint diagonalisation by Taylor expansion (André, Luciani and Moreau): U ← U(I + μZ),
// with the first-order Z and the weight μ that is best to first order. Columns are not rescaled.
// Their paper was not at hand: this follows the method's known form, and gives its rows of Table 1.

#include <algorithm>
#include <cmath>

#include "jointeig/baselines.h"
#include "jointeig/basis.h"
#include "jointeig/first_order_step.h"

namespace jointeig {
namespace {

Result wjdte(const MatrixSet& matrices, const Options& options) {
  Basis basis(matrices, options);
  GapSums sums(basis.n(), basis.threads());
  Stack Z = basis.new_matrix();
  Stack C = basis.new_stack();
  Progress progress(options);
  progress.offer_eigenvectors([&] { return basis.vectors(); });
  double step = 0;
  basis.converge_at_rounding_floor(progress);
  while (progress.proceed(basis.true_cost(), step)) {
    // Z_ij = −Σ conj(g_kij)(O_k)_ij / Σ|g_kij|², and C_k = [D_k, Z]
    sums.compute(basis.diagonals(), basis.off());
    first_order_step(Z, sums);
    basis.commutator(C, Z);

    // μ = −Σ⟨O_k, C_k⟩ / Σ‖off C_k‖², clipped to [−1, 1]
    const auto [OO, OC, CC] = off_diagonal_products(basis.off(), C);
    const double mu = CC > 0 ? std::clamp(-OC / CC, -1.0, 1.0) : 0;

    // U ← U(I + μZ)
    const double last_cost = basis.cost();
    basis.try_step(Z, C, mu);
    basis.accept_step();
    step = std::abs(mu) * std::sqrt(inner(Z, Z));
    basis.converge_at_rounding_floor(progress);
    progress.converge_if("relative change of f", std::abs(last_cost - basis.cost()) / last_cost);
  }
  return progress.finish(basis.result());
}

const Registration registration(
    {.name = "wjdte",
     .summary = "weighted first-order Taylor steps (André, Luciani and Moreau)",
     .solve = wjdte});

}  // namespace
}  // namespace jointeig
