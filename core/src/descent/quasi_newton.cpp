// The paper's JD-MQN: S solves H(S) = −G roughly, by linear CG from 0.

#include "descent/descent.h"

namespace jointeig {
namespace {

class QuasiNewtonMethod {
 public:
  QuasiNewtonMethod(Basis& basis, const Gradient& gradient)
      : basis_(basis),
        G_(gradient.value()),
        H_(basis, gradient),
        S_(basis),
        r_(basis.new_matrix()),
        p_(basis.new_matrix()),
        Hp_(basis.new_matrix()) {}

  Step iterate() {
    H_.update();
    const bool positive = solve_newton_equation();
    Step step = take_rule_step(basis_, S_, positive ? newton_model() : gradient_model());
    step.inner_iterations = inner_iterations_;
    return step;
  }

 private:
  static constexpr int max_inner_iterations = 100;
  static constexpr double reduction = 0.1;  ///< stop at ‖r‖² < reduction·‖G‖²

  /// False on meeting a direction whose curvature is not positive.
  bool solve_newton_equation() {
    S_.Z.set_zero();
    combine(r_, -1, G_, 0, G_);
    p_ = r_;
    curvature_ = 0;
    double rr = inner(r_, r_);
    const double target = reduction * rr;
    for (inner_iterations_ = 1;; ++inner_iterations_) {
      H_.apply(Hp_, p_);
      const double pHp = inner(p_, Hp_);
      if (!(pHp > 0)) {
        return false;
      }
      const double alpha = rr / pHp;
      combine(S_.Z, 1, S_.Z, alpha, p_);
      combine(r_, 1, r_, -alpha, Hp_);
      curvature_ += alpha * alpha * pHp;  // the directions p are conjugate
      const double next_rr = inner(r_, r_);
      if (next_rr < target || inner_iterations_ == max_inner_iterations) {
        return true;
      }
      combine(p_, 1, r_, next_rr / rr, p_);
      rr = next_rr;
    }
  }

  /// The curvature is known and positive, so the Gauss-Newton one is not needed.
  LineModel newton_model() {
    basis_.commutator(S_.C, S_.Z);
    return make_line_model(G_, S_.Z, curvature_, curvature_);
  }

  LineModel gradient_model() {
    combine(S_.Z, -1, G_, 0, G_);
    S_.expand(basis_);
    const Curvatures H(S_, S_);
    return make_line_model(G_, S_.Z, H.full.xx, H.gauss_newton.xx);
  }

  Basis& basis_;
  const Stack& G_;
  HessianOperator H_;
  Direction S_;
  Stack r_;
  Stack p_;
  Stack Hp_;
  double curvature_ = 0;  ///< ℋ(S, S)
  int inner_iterations_ = 0;
};

}  // namespace

Result run_quasi_newton(const MatrixSet& matrices, const Options& options) {
  return descend<QuasiNewtonMethod>(matrices, options);
}

}  // namespace jointeig
