// Compiled once per instruction set; see kernels.cpp.
#if defined(JOINTEIG_LANE_ALGEBRA_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef JOINTEIG_LANE_ALGEBRA_INL_H
#undef JOINTEIG_LANE_ALGEBRA_INL_H
#else
#define JOINTEIG_LANE_ALGEBRA_INL_H
#endif

#include "kernels/lane_schur-inl.h"

HWY_BEFORE_NAMESPACE();
namespace jointeig::kernels::HWY_NAMESPACE {

// Products, inverses and condition numbers of one matrix per lane.

/// C = AB, A*B or AB*, in blocks of 2×2. An odd last row or column is done twice.
template <bool AdjointA = false, bool AdjointB = false>
HWY_NOINLINE void lane_product(LaneMatrix C, LaneMatrix A, LaneMatrix B) {
  const Index n = C.n;
  const auto add_product = [](Lane a, Lane b, Lane c) HWY_ATTR {
    return AdjointA ? mul_conj_add(b, a, c) : AdjointB ? mul_conj_add(a, b, c) : mul_add(a, b, c);
  };
  const Index a_gap = AdjointA ? cell : A.row_gap();
  const Index b_gap = AdjointB ? B.row_gap() : cell;
  for (Index j0 = 0; j0 < n; j0 += 2) {
    const Index j1 = std::min(j0 + 1, n - 1);
    for (Index i0 = 0; i0 < n; i0 += 2) {
      const Index i1 = std::min(i0 + 1, n - 1);
      const double* a0 = AdjointA ? A.at(0, i0) : A.at(i0, 0);
      const double* a1 = AdjointA ? A.at(0, i1) : A.at(i1, 0);
      const double* b0 = AdjointB ? B.at(j0, 0) : B.at(0, j0);
      const double* b1 = AdjointB ? B.at(j1, 0) : B.at(0, j1);
      Lane c00 = zero_pack(Wide());
      Lane c10 = c00;
      Lane c01 = c00;
      Lane c11 = c00;
      for (Index l = 0; l < n; ++l) {
        const Lane upper = get(a0 + l * a_gap);
        const Lane lower = get(a1 + l * a_gap);
        const Lane left = get(b0 + l * b_gap);
        c00 = add_product(upper, left, c00);
        c10 = add_product(lower, left, c10);
        const Lane right = get(b1 + l * b_gap);
        c01 = add_product(upper, right, c01);
        c11 = add_product(lower, right, c11);
      }
      put(c00, C.at(i0, j0));
      put(c10, C.at(i1, j0));
      put(c01, C.at(i0, j1));
      put(c11, C.at(i1, j1));
    }
  }
}

HWY_INLINE void lane_copy(LaneMatrix to, LaneMatrix from) {
  std::copy_n(from.data, from.n * from.row_gap(), to.data);
}

HWY_INLINE void lane_adjoint(LaneMatrix to, LaneMatrix from) {
  for (Index j = 0; j < from.n; ++j) {
    for (Index i = 0; i < from.n; ++i) {
      put(conj(get(from.at(i, j))), to.at(j, i));
    }
  }
}

/// Y = X⁻¹ for an upper triangular X with ones on its diagonal.
HWY_INLINE void invert_unit_triangle(LaneMatrix Y, LaneMatrix X) {
  for (Index j = 0; j < X.n; ++j) {
    for (Index i = 0; i < X.n; ++i) {
      put(Lane{constant(i == j ? 1 : 0), constant(0)}, Y.at(i, j));
    }
    for (Index l = j; l > 0; --l) {
      const Lane y = get(Y.at(l, j));
      for (Index i = 0; i < l; ++i) {
        put(mul_sub(get(X.at(i, l)), y, get(Y.at(i, j))), Y.at(i, j));
      }
    }
  }
}

/// cond(U) from G = U*U, which is overwritten, for unit columns and trace_of_inverse = tr G⁻¹.
/// Both extreme eigenvalues are found by bisection: x is beyond them where all leading minors of
/// xI − G, or of G − xI, are positive.
HWY_INLINE Real condition_from_gram(LaneMatrix G, Real trace_of_inverse) {
  reduce_to_hessenberg</*WithQ=*/false>(G, G);
  for (Index i = 0; i < G.n; ++i) {  // the squares beside the diagonal go to its imaginary parts
    put(Lane{get(G.at(i, i)).re, i > 0 ? norm(get(G.at(i, i - 1))) : constant(0)}, G.at(i, i));
  }
  Real top = constant(1);
  Real bottom = hn::Div(constant(1), trace_of_inverse);
  const Real bottom_unit = bottom;
  auto width = static_cast<double>(G.n);  // each is within n times its first value
  while ((width /= 2) > 1e-10) {
    const Real high = hn::Add(top, constant(width));
    const Real low = hn::MulAdd(bottom_unit, constant(width), bottom);
    Real above[2] = {constant(0), constant(1)};
    Real below[2] = {constant(0), constant(1)};
    Real least_above = constant(1);
    Real least_below = constant(1);
    for (Index i = 0; i < G.n; ++i) {
      const Lane g = get(G.at(i, i));
      const Real a = hn::MulSub(hn::Sub(high, g.re), above[1], hn::Mul(g.im, above[0]));
      const Real b = hn::MulSub(hn::Sub(g.re, low), below[1], hn::Mul(g.im, below[0]));
      above[0] = above[1];
      above[1] = a;
      below[0] = below[1];
      below[1] = b;
      least_above = hn::Min(least_above, a);
      least_below = hn::Min(least_below, b);
    }
    top = hn::IfThenElse(hn::Gt(least_above, constant(0)), top, high);
    bottom = hn::IfThenElse(hn::Gt(least_below, constant(0)), low, bottom);
  }
  return hn::Sqrt(hn::Div(top, bottom));
}

}  // namespace jointeig::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
