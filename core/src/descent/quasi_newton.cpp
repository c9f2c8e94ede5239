// JD-MQN, the paper's quasi-Newton method (its section 4.3). Steps (i) to (iv), (a) to (e) and the
// equations are numbered as there. Step (v) is the loop in descent.h.

#include "descent/descent.h"

namespace jointeig {
namespace {

class QuasiNewton {
 public:
  QuasiNewton(Basis& basis, const Gradient& gradient)
      : basis_(basis),
        G_(gradient.value()),
        H_(basis, gradient),
        S_(basis),
        r_(basis.new_matrix()),
        p_(basis.new_matrix()),
        Hp_(basis.new_matrix()) {}

  Step iterate() {
    // (i) H(S) ≈ −∇f, by (22), or S = −∇f where H is not positive definite
    H_.update();
    const Curvature curvature = solve_newton_equation() ? keep_newton() : fall_back_to_gradient();

    // (ii) λ = min(−⟨∇f, S⟩/ℋ(S, S), λ_max), by (27)
    const double lambda = line_model_along(S_.Z, G_, curvature).step();

    // (iii) D_k ← (I + λS)⁻¹D_k(I + λS), by (18), and (iv) U ← U(I + λS)
    Step step = change_basis(basis_, S_, lambda);
    step.inner_iterations = inner_iterations_;
    return step;
  }

 private:
  static constexpr int max_inner_iterations = 100;
  static constexpr double reduction = 0.1;

  /// Minimises (23) by linear CG. False on meeting a direction whose curvature is not positive.
  bool solve_newton_equation() {
    // s = 0 and p = r = −∇f. As printed, the loop would solve H(s) = +∇f.
    Stack& s = S_.Z;
    s.set_zero();
    copy_scaled(r_, -1, G_);
    p_ = r_;
    newton_curvature_ = 0;
    double rr = inner(r_, r_);
    const double target = reduction * rr;
    for (inner_iterations_ = 1;; ++inner_iterations_) {
      // (a) α = ⟨r, r⟩/⟨p, H(p)⟩, where the paper prints r for p
      H_.apply(Hp_, p_);
      const double pHp = inner(p_, Hp_);
      if (!(pHp > 0)) {
        return false;
      }
      const double alpha = rr / pHp;

      // (b) s ← s + αp and r ← r − αH(p)
      combine(s, 1, s, alpha, p_);
      combine(r_, 1, r_, -alpha, Hp_);
      // ℋ(s, s) = Σα²⟨p, H(p)⟩, since the p are conjugate
      newton_curvature_ += alpha * alpha * pHp;

      // (e) stop at ‖r‖² < 0.1‖∇f‖², or after 100 steps
      const double next_rr = inner(r_, r_);
      if (next_rr < target || inner_iterations_ == max_inner_iterations) {
        return true;
      }

      // (c) β = ⟨r, r⟩ over the last one, and (d) p ← r + βp
      combine(p_, 1, r_, next_rr / rr, p_);
      rr = next_rr;
    }
  }

  /// The curvature is known and positive, so its Gauss-Newton part is not needed.
  Curvature keep_newton() {
    basis_.commutator(S_.C, S_.Z);
    return {.full = newton_curvature_};
  }

  Curvature fall_back_to_gradient() {
    copy_scaled(S_.Z, -1, G_);
    S_.expand(basis_);
    return curvature_along(S_);
  }

  Basis& basis_;
  const Stack& G_;
  HessianOperator H_;
  Direction S_;
  Stack r_;
  Stack p_;
  Stack Hp_;
  double newton_curvature_ = 0;
  int inner_iterations_ = 0;
};

}  // namespace

Result run_quasi_newton(const MatrixSet& matrices, const Options& options) {
  return descend<QuasiNewton>(matrices, options);
}

}  // namespace jointeig
