// The paper's gradient descent and conjugate gradient method, multiplicative and additive.
//
// An additive step is a multiplicative one: U + λS = U(I + λU⁻¹S). The additive gradient is U⁻*G,
// so the additive methods are the multiplicative ones with Y = U⁻¹U⁻*G in place of G.

#include <utility>

#include "descent/conjugate_directions.h"
#include "descent/descent.h"

namespace jointeig {
namespace {

class FirstOrderMethod {
 public:
  FirstOrderMethod(Basis& basis, const Gradient& gradient, bool conjugate, bool additive)
      : basis_(basis),
        G_(gradient.value()),
        conjugate_(conjugate),
        additive_(additive),
        directions_(basis),
        V_(basis.start_inverse()),
        Y_(basis.new_matrix()),
        work_(basis.new_matrix()) {}

  Step iterate() {
    if (additive_) {
      multiply_by_adjoint(work_, V_);
      multiply(Y_, work_, G_);
    }
    const LineModel model = directions_.next(G_, additive_ ? Y_ : G_, !conjugate_);
    const Step step = take_rule_step(basis_, directions_.direction(), model);
    if (additive_) {
      multiply(work_, basis_.step_inverse(), V_);
      std::swap(V_, work_);
    }
    return step;
  }

 private:
  Basis& basis_;
  const Stack& G_;
  bool conjugate_;
  bool additive_;
  ConjugateDirections directions_;
  Stack V_;  ///< U⁻¹
  Stack Y_;
  Stack work_;
};

}  // namespace

Result run_gradient_descent(const MatrixSet& matrices, const Options& options, bool additive) {
  return descend<FirstOrderMethod>(matrices, options, /*conjugate=*/false, additive);
}

Result run_conjugate_gradient(const MatrixSet& matrices, const Options& options, bool additive) {
  return descend<FirstOrderMethod>(matrices, options, /*conjugate=*/true, additive);
}

}  // namespace jointeig
