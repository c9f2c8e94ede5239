// The paper's gradient descent and conjugate gradient method, multiplicative and additive.
//
// An additive step is a multiplicative one: U + λS = U(I + λU⁻¹S). The additive gradient is U⁻*G,
// so the additive methods are the multiplicative ones with Y = U⁻¹U⁻*G in place of G.

#include <optional>
#include <utility>

#include "descent/conjugate_directions.h"
#include "descent/descent.h"

namespace jointeig {
namespace {

/// Y = VV*G, with V = U⁻¹ kept up to date.
class AdditiveMetric {
 public:
  explicit AdditiveMetric(const Basis& basis)
      : V_(basis.start_inverse()), Y_(basis.new_matrix()), work_(basis.new_matrix()) {}

  const Stack& apply(const Stack& G) {
    multiply_by_adjoint(work_, V_);
    multiply(Y_, work_, G);
    return Y_;
  }

  void follow_step(const Basis& basis) {
    multiply(work_, basis.step_inverse(), V_);
    std::swap(V_, work_);
  }

 private:
  Stack V_;
  Stack Y_;
  Stack work_;
};

class FirstOrderMethod {
 public:
  FirstOrderMethod(Basis& basis, const Gradient& gradient, bool conjugate, bool additive)
      : basis_(basis), G_(gradient.value()), conjugate_(conjugate), directions_(basis) {
    if (additive) {
      metric_.emplace(basis);
    }
  }

  Step iterate() {
    const LineModel model = directions_.next(G_, metric_ ? metric_->apply(G_) : G_, !conjugate_);
    const Step step = take_rule_step(basis_, directions_.direction(), model);
    if (metric_) {
      metric_->follow_step(basis_);
    }
    return step;
  }

 private:
  Basis& basis_;
  const Stack& G_;
  bool conjugate_;
  ConjugateDirections directions_;
  std::optional<AdditiveMetric> metric_;
};

}  // namespace

Result run_gradient_descent(const MatrixSet& matrices, const Options& options, bool additive) {
  return descend<FirstOrderMethod>(matrices, options, /*conjugate=*/false, additive);
}

Result run_conjugate_gradient(const MatrixSet& matrices, const Options& options, bool additive) {
  return descend<FirstOrderMethod>(matrices, options, /*conjugate=*/true, additive);
}

}  // namespace jointeig
