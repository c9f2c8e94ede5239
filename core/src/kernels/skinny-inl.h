// Compiled once per instruction set; see kernels.cpp.
#if defined(JOINTEIG_SKINNY_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef JOINTEIG_SKINNY_INL_H
#undef JOINTEIG_SKINNY_INL_H
#else
#define JOINTEIG_SKINNY_INL_H
#endif

#include "kernels/fourier-inl.h"

HWY_BEFORE_NAMESPACE();
namespace jointeig::kernels::HWY_NAMESPACE {

/// Rows `first` to first + height − 1 of the product, in the lanes from `lane`.
template <Index height, Index points, bool adjoint>
HWY_INLINE void skinny_tile(const SkinnyProduct& job, Index first, Index lane) {
  const FourierTag d;
  const Index row_step = adjoint ? 2 * job.stride : 2;
  const Index depth_step = adjoint ? 2 : 2 * job.stride;
  const double* a = job.A + first * row_step;
  const double* x = job.X + lane;
  double* y = job.Y + first * points * fourier_point + lane;
  const Planes Y{y, y + fourier_lanes, 0, 0};
  Bin sums[height * points];
#pragma GCC unroll 6
  for (Index i = 0; i < height * points; ++i) {
    sums[i] = load(d, Y, i * fourier_point);
  }
  for (Index k = 0; k < job.depth; ++k, a += depth_step, x += points * fourier_point) {
    // A comes from memory, in more streams than the processor follows by itself.
    __builtin_prefetch(adjoint ? a + k % height * row_step + 64 : a + 48);
#pragma GCC unroll 2
    for (Index p = 0; p < points; ++p) {
      const Bin factor = load(d, ConstPlanes{x, x + fourier_lanes, 0, 0}, p * fourier_point);
#pragma GCC unroll 6
      for (Index i = 0; i < height; ++i) {
        const Bin entry = broadcast(d, ConstPlanes{a, a + 1, 0, 0}, i * row_step);
        Bin& sum = sums[i * points + p];
        sum = adjoint ? mul_conj_add(factor, entry, sum) : mul_sub(factor, entry, sum);
      }
      asm volatile("" ::: "memory");  // loads the entries again, where keeping them would spill
    }
  }
#pragma GCC unroll 6
  for (Index i = 0; i < height * points; ++i) {
    store(sums[i], Y, i * fourier_point);
  }
}

template <Index points, bool adjoint>
void skinny_product_of(const SkinnyProduct job) {
  constexpr Index height = 6 / points;  // 12 vectors of sums
  Index row = 0;
  for (; row + height <= job.rows; row += height) {
    for (Index lane = 0; lane < fourier_lanes; lane += bin_lanes) {
      skinny_tile<height, points, adjoint>(job, row, lane);
    }
  }
  for (; row < job.rows; ++row) {
    for (Index lane = 0; lane < fourier_lanes; lane += bin_lanes) {
      skinny_tile<1, points, adjoint>(job, row, lane);
    }
  }
}

inline void skinny_product(const SkinnyProduct& job) {
  if (job.points == 1) {
    (job.adjoint ? skinny_product_of<1, true> : skinny_product_of<1, false>)(job);
  } else {
    (job.adjoint ? skinny_product_of<2, true> : skinny_product_of<2, false>)(job);
  }
}

}  // namespace jointeig::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
