// Compiled once per instruction set; see kernels.cpp.
#if defined(JOINTEIG_LANE_SCHUR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef JOINTEIG_LANE_SCHUR_INL_H
#undef JOINTEIG_LANE_SCHUR_INL_H
#else
#define JOINTEIG_LANE_SCHUR_INL_H
#endif

#include <algorithm>
#include <cmath>

#include "kernels/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace jointeig::kernels::HWY_NAMESPACE {

// The Schur form of one matrix per lane: Householder reduction, then QR with explicit shifts.
// An explicit shift passes through a zero on the subdiagonal, so that all lanes can sweep the same
// range while each deflates at its own pace. Each matrix has a largest entry near 1.

using Lane = Pack<Wide>;
using Real = hn::Vec<Wide>;

/// Doubles per entry: the real parts of all lanes, then the imaginary parts.
inline constexpr Index cell = 2 * wide_lanes;

HWY_INLINE Lane get(const double* at) {
  return {hn::Load(Wide(), at), hn::Load(Wide(), at + wide_lanes)};
}

HWY_INLINE void put(Lane x, double* at) {
  hn::Store(x.re, Wide(), at);
  hn::Store(x.im, Wide(), at + wide_lanes);
}

HWY_INLINE Real constant(double value) { return hn::Set(Wide(), value); }

/// a, or a negligible real number where a is too small to have a phase.
HWY_INLINE Lane away_from_zero(Lane a) {
  return select(hn::Lt(norm(a), constant(1e-140)), Lane{constant(1e-70), constant(0)}, a);
}

struct LaneMatrix {
  double* data;
  Index n;

  /// Between the cells of a row. An odd number of cells, so that a row spreads over the cache sets.
  [[nodiscard]] HWY_INLINE Index row_gap() const { return (n | 1) * cell; }
  [[nodiscard]] HWY_INLINE double* at(Index i, Index j) const {
    return data + i * cell + j * row_gap();
  }
};

/// x ← x − τ v (v*x) for a column x, or x ← x − τ (xv) v* for a row, whose cells are `gap` apart.
template <bool Row>
HWY_INLINE void reflect(double* x, Index gap, const double* v, Index size, Real tau) {
  Lane by_real = zero_pack(Wide());
  Lane by_imag = zero_pack(Wide());
  for (Index l = 0; l < size; ++l) {
    const Lane entry = get(x + l * gap);
    const Lane v_l = get(v + l * cell);
    by_real = {hn::MulAdd(entry.re, v_l.re, by_real.re), hn::MulAdd(entry.im, v_l.re, by_real.im)};
    by_imag = {hn::NegMulAdd(entry.im, v_l.im, by_imag.re),
               hn::MulAdd(entry.re, v_l.im, by_imag.im)};
  }
  const Lane w = scale(Row ? add(by_real, by_imag) : sub(by_real, by_imag), tau);
  for (Index l = 0; l < size; ++l) {
    const Lane entry = get(x + l * gap);
    const Lane v_l = get(v + l * cell);
    put(Row ? mul_conj_sub(w, v_l, entry) : mul_sub(w, v_l, entry), x + l * gap);
  }
}

/// H ← Q*HQ, upper Hessenberg. Q is I on entry.
template <bool WithQ = true>
HWY_INLINE void reduce_to_hessenberg(LaneMatrix H, LaneMatrix Q) {
  const Index n = H.n;
  for (Index k = 0; k + 2 < n; ++k) {
    double* v = H.at(k + 1, k);
    const Index size = n - k - 1;
    Real tail = constant(0);
    for (Index l = 1; l < size; ++l) {
      tail = add_inner(get(v + l * cell), get(v + l * cell), tail);
    }
    const auto reduced = hn::Lt(tail, constant(1e-100));
    const Lane old_head = get(v);
    const Lane head = away_from_zero(old_head);
    const Real head_size = hn::Sqrt(norm(head));
    const Real length = hn::Sqrt(hn::Add(norm(head), tail));
    const Lane image = scale(head, hn::Neg(hn::Div(length, head_size)));
    const Real tau = hn::IfThenZeroElse(
        reduced, hn::Div(constant(1), hn::Mul(length, hn::Add(length, head_size))));
    put(sub(head, image), v);
    for (Index j = k + 1; j < n; ++j) {
      reflect<false>(H.at(k + 1, j), cell, v, size, tau);
    }
    for (Index i = 0; i < n; ++i) {
      reflect<true>(H.at(i, k + 1), H.row_gap(), v, size, tau);
    }
    for (Index i = 1; WithQ && i < n; ++i) {
      reflect<true>(Q.at(i, k + 1), H.row_gap(), v, size, tau);
    }
    put(select(reduced, old_head, image), v);
  }
}

/// (x, y) ← (cx + sy, cy − conj(s)x) for `size` pairs of cells.
HWY_INLINE void rotate(double* x, double* y, Index gap, Index size, Real c, Lane s) {
  for (Index l = 0; l < size; ++l, x += gap, y += gap) {
    const Lane upper = get(x);
    const Lane lower = get(y);
    put(mul_add(lower, s, scale(upper, c)), x);
    put(mul_conj_sub(upper, s, scale(lower, c)), y);
  }
}

/// H − σI = GR, then H ← RG + σI and Q ← QG, in rows and columns 0 to `last`. Past its own last row
/// a lane is not shifted, and so is left exactly as it would be alone.
HWY_INLINE void qr_sweep(LaneMatrix H, LaneMatrix Q, Index last, Real own_last, Lane shift) {
  const Index n = H.n;
  const auto shift_of = [&](Index i) HWY_ATTR {
    return select(hn::Le(constant(static_cast<double>(i)), own_last), shift, zero_pack(Wide()));
  };
  for (Index i = 0; i <= last; ++i) {
    put(sub(get(H.at(i, i)), shift_of(i)), H.at(i, i));
  }
  // Rotation i from the left is followed by rotation i − 1 from the right. That of Q comes
  // earlier, so that it hides the wait for the square root.
  Real last_c = constant(1);
  Lane last_s = zero_pack(Wide());
  for (Index i = 0; i < last; ++i) {
    const Lane a = away_from_zero(get(H.at(i, i)));
    const Lane b = get(H.at(i + 1, i));
    const Real a_square = norm(a);
    const Real square = add_inner(b, b, a_square);
    const Real t = hn::Div(constant(1), hn::Sqrt(hn::Mul(a_square, square)));
    if (i > 0) {
      rotate(Q.at(0, i - 1), Q.at(0, i), cell, n, last_c, last_s);
    }
    const Real c = hn::IfThenElse(hn::Eq(square, a_square), constant(1), hn::Mul(a_square, t));
    const Lane s = scale(mul(a, conj(b)), t);
    put(mul_add(b, s, scale(a, c)), H.at(i, i));
    put(zero_pack(Wide()), H.at(i + 1, i));
    rotate(H.at(i, i + 1), H.at(i + 1, i + 1), H.row_gap(), n - i - 1, c, s);
    if (i > 0) {
      rotate(H.at(0, i - 1), H.at(0, i), cell, i + 1, last_c, last_s);
    }
    last_c = c;
    last_s = conj(s);
  }
  rotate(Q.at(0, last - 1), Q.at(0, last), cell, n, last_c, last_s);
  rotate(H.at(0, last - 1), H.at(0, last), cell, last + 1, last_c, last_s);
  for (Index i = 0; i <= last; ++i) {
    put(add(get(H.at(i, i)), shift_of(i)), H.at(i, i));
  }
}

/// The eigenvalue of [a b; c d] that is nearer to d.
HWY_INLINE Lane wilkinson_shift(Lane a, Lane b, Lane c, Lane d) {
  const Lane half_gap = scale(sub(a, d), constant(0.5));
  const Lane coupling = mul(b, c);
  const Lane z = away_from_zero(mul_add(half_gap, half_gap, coupling));
  const Real large = hn::Sqrt(hn::Mul(constant(0.5), hn::Add(hn::Sqrt(norm(z)), hn::Abs(z.re))));
  const Real small = hn::Div(z.im, hn::Add(large, large));
  const Lane root = select(hn::Lt(z.re, constant(0)), Lane{small, large}, Lane{large, small});
  const auto opposed = hn::Lt(add_inner(half_gap, root, constant(0)), constant(0));
  return sub(d, divide(coupling, select(opposed, sub(half_gap, root), add(half_gap, root))));
}

/// Where each lane stands in the QR iteration.
struct Deflation {
  Index last[wide_lanes];  ///< the last row that is not yet split off; 0 when done
  int sweeps[wide_lanes];  ///< since that row became the last
  unsigned converged;
  alignas(64) double corner[4 * cell];  ///< the 2×2 block that ends in that row, by columns
};

/// Moves lane l past what has split off, and copies its corner.
HWY_INLINE void advance_lane(LaneMatrix H, Index l, int max_sweeps, Deflation& state) {
  Index& last = state.last[l];
  while (last > 0 && H.at(last, last - 1)[l] == 0 && H.at(last, last - 1)[l + wide_lanes] == 0) {
    --last;
    state.sweeps[l] = 0;
  }
  if (last > 0 && ++state.sweeps[l] > max_sweeps) {
    state.converged &= ~(1U << l);
    last = 0;
  }
  double* corner = state.corner + l;
  for (Index e = 0; e < 4; ++e) {
    const double* entry = last > 0 ? H.at(last - 1 + e % 2, last - 1 + e / 2) + l : nullptr;
    corner[e * cell] = entry != nullptr ? entry[0] : 0;
    corner[e * cell + wide_lanes] = entry != nullptr ? entry[wide_lanes] : 0;
  }
  if (last > 0 && state.sweeps[l] % 10 == 0) {  // an exceptional shift breaks a cycle
    corner[3 * cell] += 0.75 * (std::abs(corner[cell]) + std::abs(corner[cell + wide_lanes]));
    corner[cell] = corner[cell + wide_lanes] = 0;
  }
}

/// From Hessenberg to upper triangular. A subdiagonal entry with |h|² ≤ negligible is dropped.
/// Returns the lanes that converged, as bits.
HWY_INLINE unsigned reduce_to_triangular(LaneMatrix H, LaneMatrix Q, Real negligible,
                                         int max_sweeps) {
  Deflation state{};
  std::fill_n(state.last, wide_lanes, H.n - 1);
  state.converged = (1U << wide_lanes) - 1;
  Index last = H.n - 1;
  while (true) {
    for (Index i = 0; i < last; ++i) {
      const Lane h = get(H.at(i + 1, i));
      put(select(hn::Le(norm(h), negligible), zero_pack(Wide()), h), H.at(i + 1, i));
    }
    for (Index l = 0; l < wide_lanes; ++l) {
      advance_lane(H, l, max_sweeps, state);
    }
    last = *std::max_element(state.last, state.last + wide_lanes);
    if (last == 0) {
      return state.converged;
    }
    const double* corner = state.corner;
    alignas(64) double own_last[wide_lanes];
    std::copy_n(state.last, wide_lanes, own_last);
    qr_sweep(H, Q, last, hn::Load(Wide(), own_last),
             wilkinson_shift(get(corner), get(corner + 2 * cell), get(corner + cell),
                             get(corner + 3 * cell)));
  }
}

/// H ← Q*HQ, upper triangular, where `square` is ‖H‖². Returns the lanes that converged, as bits.
HWY_NOINLINE inline unsigned reduce_to_schur(LaneMatrix H, LaneMatrix Q, Real square,
                                             int max_sweeps) {
  for (Index j = 0; j < H.n; ++j) {
    for (Index i = 0; i < H.n; ++i) {
      put(Lane{constant(i == j ? 1 : 0), constant(0)}, Q.at(i, j));
    }
  }
  reduce_to_hessenberg(H, Q);
  const Real negligible = hn::Mul(square, constant(0x1p-104 / static_cast<double>(H.n)));
  return reduce_to_triangular(H, Q, negligible, max_sweeps);
}

}  // namespace jointeig::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
