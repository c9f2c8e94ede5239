// Compiled once per instruction set; see kernels.cpp.
#if defined(JOINTEIG_LANE_EIG_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef JOINTEIG_LANE_EIG_INL_H
#undef JOINTEIG_LANE_EIG_INL_H
#else
#define JOINTEIG_LANE_EIG_INL_H
#endif

#include "kernels/lane_schur-inl.h"

HWY_BEFORE_NAMESPACE();
namespace jointeig::kernels::HWY_NAMESPACE {

/// H = Σ μ_k A_k in each lane, divided by its largest part, which is returned.
HWY_INLINE Real load_combinations(const LaneEig& job, LaneMatrix H) {
  const Wide d;
  Real largest = constant(1e-300);
  for (Index j = 0; j < job.n; ++j) {
    for (Index i = 0; i < job.n; ++i) {
      Lane sum = zero_pack(d);
      for (Index k = 0; k < job.count; ++k) {
        sum = mul_add(load(d, job.weights.from(0, k)), broadcast(d, job.A.from(i, j, k)), sum);
      }
      largest = hn::Max(largest, hn::Max(hn::Abs(sum.re), hn::Abs(sum.im)));
      put(sum, H.at(i, j));
    }
  }
  const Real factor = hn::Div(constant(1), largest);
  for (Index j = 0; j < job.n; ++j) {
    for (Index i = 0; i < job.n; ++i) {
      put(scale(get(H.at(i, j)), factor), H.at(i, j));
    }
  }
  return largest;
}

/// x_0..x_j of the eigenvector of the triangular T for T_jj.
HWY_INLINE void back_substitute(LaneMatrix T, Index j, Real least, double* x) {
  const Lane value = get(T.at(j, j));
  for (Index i = 0; i < j; ++i) {
    put(get(T.at(i, j)), x + i * cell);
  }
  put(Lane{constant(1), constant(0)}, x + j * cell);
  for (Index i = j - 1; i >= 0; --i) {
    const Lane gap = sub(value, get(T.at(i, i)));
    const auto too_close = hn::Lt(norm(gap), hn::Mul(least, least));
    const Lane reciprocal =
        divide(Lane{constant(1), constant(0)}, select(too_close, Lane{least, constant(0)}, gap));
    const Lane x_i = mul(get(x + i * cell), reciprocal);
    put(x_i, x + i * cell);
    for (Index l = 0; l < i; ++l) {
      put(mul_add(get(T.at(l, i)), x_i, get(x + l * cell)), x + l * cell);
    }
    const auto huge = hn::Gt(norm(x_i), constant(1e200));  // a long Jordan chain
    if (HWY_UNLIKELY(!hn::AllFalse(Wide(), huge))) {
      const Real factor = hn::IfThenElse(huge, constant(1e-100), constant(1));
      for (Index l = 0; l <= j; ++l) {
        put(scale(get(x + l * cell), factor), x + l * cell);
      }
    }
  }
}

/// Hands entry (i, j) of lane l to matrix l of `out`.
HWY_INLINE void scatter(Lane x, Planes out, Index i, Index j) {
  alignas(64) double parts[cell];
  put(x, parts);
  for (Index l = 0; l < wide_lanes; ++l) {
    *out.from(i, j, l).re = parts[l];
    *out.from(i, j, l).im = parts[l + wide_lanes];
  }
}

/// Column j of the eigenvectors: Qx, of unit length. `u` has room for n cells.
HWY_INLINE void store_eigenvector(LaneMatrix Q, Index j, const double* x, double* u, Planes out) {
  for (Index l = 0; l <= j; ++l) {
    const Lane x_l = get(x + l * cell);
    for (Index i = 0; i < Q.n; ++i) {
      const Lane sum = l == 0 ? zero_pack(Wide()) : get(u + i * cell);
      put(mul_add(get(Q.at(i, l)), x_l, sum), u + i * cell);
    }
  }
  Real square = constant(0);
  for (Index i = 0; i < Q.n; ++i) {
    square = hn::Add(square, norm(get(u + i * cell)));
  }
  const Real factor = hn::Div(constant(1), hn::Sqrt(square));
  for (Index i = 0; i < Q.n; ++i) {
    scatter(scale(get(u + i * cell), factor), out, i, j);
  }
}

inline unsigned lane_eig(const LaneEig& job) {
  const Index n = job.n;
  const LaneMatrix H{job.work, n};
  const LaneMatrix Q{H.at(0, n), n};
  double* scratch = Q.at(0, n);

  const Real unit = load_combinations(job, H);
  Real square = constant(1e-100);
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i) {
      square = hn::Add(square, norm(get(H.at(i, j))));
    }
  }

  const unsigned converged = reduce_to_schur(H, Q, square, job.max_sweeps);

  const Real least = hn::Mul(hn::Sqrt(square), constant(least_gap));
  const Planes values{job.values.re, job.values.im, 0, job.values.stride};
  for (Index j = 0; j < n; ++j) {
    back_substitute(H, j, least, scratch);
    store_eigenvector(Q, j, scratch, scratch + n * cell, job.vectors);
    scatter(scale(get(H.at(j, j)), unit), values, j, 0);
  }
  return converged;
}

}  // namespace jointeig::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
