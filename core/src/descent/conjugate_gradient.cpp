// JD-MCG, the paper's conjugate gradient method (its section 4.2), and JD-CG, the same with
// additive updates. Steps (i) to (v) and the equations are numbered as there. Step (vi) is in
// descent.h.

#include <utility>

#include "descent/descent.h"
#include "descent/update_gradient.h"

namespace jointeig {
namespace {

/// β = ℋ(∇f, S̃)/ℋ(S̃, S̃), by (21). It is 0 if it or its denominator is negative.
double daniel_beta(double gradient_with_last, double last_with_last) {
  return gradient_with_last > 0 && last_with_last > 0 ? gradient_with_last / last_with_last : 0;
}

class ConjugateGradient {
 public:
  ConjugateGradient(Basis& basis, const Gradient& gradient, Update update)
      : basis_(basis),
        G_(gradient.value()),
        gradient_(basis, gradient, update),
        ascent_(basis),
        S_(basis) {}

  Step iterate() {
    // (i) S̃ = (I + λS)⁻¹S, by (19). At first S̃ = 0, which gives a gradient step.
    if (std::exchange(has_stepped_, true)) {
      S_.carry_over(basis_);
    }

    // (ii) S = −∇f + βS̃, by (20) and (21)
    ascent_.Z = gradient_.next();
    ascent_.expand(basis_);
    const HessianOnPlane H(ascent_, S_);
    const double beta = daniel_beta(H.mixed.full, H.second.full);
    S_.assign(-1, ascent_, beta, S_);

    // (iii) λ = min(−⟨∇f, S⟩/ℋ(S, S), λ_max), by (27)
    const double lambda = line_model_along(S_.Z, G_, H.along(-1, beta)).step();

    // (iv) D_k ← (I + λS)⁻¹D_k(I + λS), by (18), and (v) U ← U(I + λS)
    return change_basis(basis_, S_, lambda);
  }

 private:
  Basis& basis_;
  const Stack& G_;
  UpdateGradient gradient_;
  Direction ascent_;  ///< ∇f
  Direction S_;
  bool has_stepped_ = false;
};

}  // namespace

Result run_conjugate_gradient(const MatrixSet& matrices, const Options& options, Update update) {
  return descend<ConjugateGradient>(matrices, options, update);
}

}  // namespace jointeig
