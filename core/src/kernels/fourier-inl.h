// Compiled once per instruction set; see kernels.cpp.
#if defined(JOINTEIG_FOURIER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef JOINTEIG_FOURIER_INL_H
#undef JOINTEIG_FOURIER_INL_H
#else
#define JOINTEIG_FOURIER_INL_H
#endif

#include "kernels/complex-inl.h"
#include "kernels/fourier.h"

HWY_BEFORE_NAMESPACE();
namespace jointeig::kernels::HWY_NAMESPACE {

using FourierTag = hn::CappedTag<double, fourier_lanes>;
using Bin = Pack<FourierTag>;
inline constexpr auto bin_lanes = static_cast<Index>(hn::MaxLanes(FourierTag()));

/// (minus, plus) = a ∓ ib
HWY_INLINE void cross(Bin a, Bin b, Bin& minus, Bin& plus) {
  minus = {hn::Add(a.re, b.im), hn::Sub(a.im, b.re)};
  plus = {hn::Sub(a.re, b.im), hn::Add(a.im, b.re)};
}

HWY_INLINE Bin times(Bin a, double factor) { return scale(a, hn::Set(FourierTag(), factor)); }

/// c + factor·a
HWY_INLINE Bin add_times(Bin c, Bin a, double factor) {
  const auto f = hn::Set(FourierTag(), factor);
  return {hn::MulAdd(a.re, f, c.re), hn::MulAdd(a.im, f, c.im)};
}

/// x_k ← Σ_j exp(−2πi jk/radix) x_j
template <Index radix>
HWY_INLINE void butterfly(Bin* x) {
  if constexpr (radix == 2) {
    const Bin difference = sub(x[0], x[1]);
    x[0] = add(x[0], x[1]);
    x[1] = difference;
  } else if constexpr (radix == 3) {
    constexpr double sine = 0.86602540378443865;  // of 120°
    const Bin sum = add(x[1], x[2]);
    cross(add_times(x[0], sum, -0.5), times(sub(x[1], x[2]), sine), x[1], x[2]);
    x[0] = add(x[0], sum);
  } else if constexpr (radix == 4) {
    const Bin even = add(x[0], x[2]);
    const Bin odd = add(x[1], x[3]);
    cross(sub(x[0], x[2]), sub(x[1], x[3]), x[1], x[3]);
    x[0] = add(even, odd);
    x[2] = sub(even, odd);
  } else {
    constexpr double cos72 = 0.30901699437494742;
    constexpr double sin72 = 0.95105651629515357;
    constexpr double cos144 = -0.80901699437494742;
    constexpr double sin144 = 0.58778525229247313;
    const Bin sum1 = add(x[1], x[4]);
    const Bin sum2 = add(x[2], x[3]);
    const Bin difference1 = sub(x[1], x[4]);
    const Bin difference2 = sub(x[2], x[3]);
    cross(add_times(add_times(x[0], sum1, cos72), sum2, cos144),
          add_times(times(difference1, sin72), difference2, sin144), x[1], x[4]);
    cross(add_times(add_times(x[0], sum1, cos144), sum2, cos72),
          add_times(times(difference1, sin144), difference2, -sin72), x[2], x[3]);
    x[0] = add(x[0], add(sum1, sum2));
  }
}

// The adjoint of a transform is the transposed one with real and imaginary parts exchanged.
template <Index radix, bool adjoint, bool twiddled>
HWY_INLINE void twiddled_butterfly(double* point, Index gap, const double* twiddles) {
  const FourierTag d;
  const Planes X{point + (adjoint ? fourier_lanes : 0), point + (adjoint ? 0 : fourier_lanes), 0,
                 0};
  const auto twiddle = ConstPlanes{twiddles, twiddles + 1, 0, 0};
  Bin x[radix];
#pragma GCC unroll 5
  for (Index j = 0; j < radix; ++j) {
    x[j] = load(d, X, j * gap);
    if (twiddled && adjoint && j > 0) {
      x[j] = mul(x[j], broadcast(d, twiddle, 2 * j - 2));
    }
  }
  butterfly<radix>(x);
#pragma GCC unroll 5
  for (Index k = 0; k < radix; ++k) {
    if (twiddled && !adjoint && k > 0) {
      x[k] = mul(x[k], broadcast(d, twiddle, 2 * k - 2));
    }
    store(x[k], X, k * gap);
  }
}

template <Index radix, bool adjoint>
void fourier_pass_of(const FourierPass pass, double* points) {
  const Index row = pass.width * fourier_point;
  const Index gap = pass.length * row;
  for (Index block = 0; block < pass.blocks; ++block, points += radix * gap) {
    for (Index line = 0; line < pass.line_count; ++line) {
      for (Index lane = 0; lane < fourier_lanes; lane += bin_lanes) {
        twiddled_butterfly<radix, adjoint, false>(points + pass.lines[line] * fourier_point + lane,
                                                  gap, pass.twiddles);
      }
    }
    for (Index p = 1; p < pass.length; ++p) {
      const double* twiddles = pass.twiddles + 2 * (radix - 1) * p;
      for (Index line = 0; line < pass.line_count; ++line) {
        double* point = points + p * row + pass.lines[line] * fourier_point;
        for (Index lane = 0; lane < fourier_lanes; lane += bin_lanes) {
          twiddled_butterfly<radix, adjoint, true>(point + lane, gap, twiddles);
        }
      }
    }
  }
}

inline void fourier_pass(const FourierPass& pass, double* points) {
  static constexpr void (*by_radix[][2])(FourierPass, double*) = {
      {fourier_pass_of<2, false>, fourier_pass_of<2, true>},
      {fourier_pass_of<3, false>, fourier_pass_of<3, true>},
      {fourier_pass_of<4, false>, fourier_pass_of<4, true>},
      {fourier_pass_of<5, false>, fourier_pass_of<5, true>}};
  by_radix[pass.radix - 2][pass.adjoint ? 1 : 0](pass, points);
}

inline void fourier_filter(Index count, const double* factors, bool conjugate, double* points) {
  const FourierTag d;
  const ConstPlanes F{factors, factors + 1, 0, 0};
  const Planes X{points, points + fourier_lanes, 0, 0};
  for (Index i = 0; i < count; ++i) {
    const Bin factor = conjugate ? conj(broadcast(d, F, 2 * i)) : broadcast(d, F, 2 * i);
    for (Index at = i * fourier_point; at < i * fourier_point + fourier_lanes; at += bin_lanes) {
      store(mul(load(d, X, at), factor), X, at);
    }
  }
}

}  // namespace jointeig::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
