// JD-MG, the paper's gradient descent (its section 4.1), and JD-G, the same with additive updates.
// Steps (i) to (iv) and the equations are numbered as there. Step (v) is the loop in descent.h.

#include "descent/descent.h"
#include "descent/update_gradient.h"

namespace jointeig {
namespace {

class GradientDescent {
 public:
  GradientDescent(Basis& basis, const Gradient& gradient, Update update)
      : basis_(basis), G_(gradient.value()), gradient_(basis, gradient, update), S_(basis) {}

  Step iterate() {
    // (i) S = −∇f, by (14) or (15)
    copy_scaled(S_.Z, -1, gradient_.next());
    S_.expand(basis_);

    // (ii) λ = min(−⟨∇f, S⟩/ℋ(S, S), λ_max), by (27)
    const double lambda = line_model_along(S_.Z, G_, curvature_along(S_)).step();

    // (iii) D_k ← (I + λS)⁻¹D_k(I + λS) and (iv) U ← U(I + λS)
    return change_basis(basis_, S_, lambda);
  }

 private:
  Basis& basis_;
  const Stack& G_;
  UpdateGradient gradient_;
  Direction S_;
};

}  // namespace

Result run_gradient_descent(const MatrixSet& matrices, const Options& options, Update update) {
  return descend<GradientDescent>(matrices, options, update);
}

}  // namespace jointeig
