// Compiled once per instruction set; see kernels.cpp.
#if defined(JOINTEIG_PRODUCT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef JOINTEIG_PRODUCT_INL_H
#undef JOINTEIG_PRODUCT_INL_H
#else
#define JOINTEIG_PRODUCT_INL_H
#endif

#include <algorithm>

#include "kernels/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace jointeig::kernels::HWY_NAMESPACE {

// A tile of C is held in registers: `tall_tile` vectors of rows by up to `tile_columns` columns,
// real and imaginary parts apart, so that the inner loop is broadcasts and FMAs alone.
inline constexpr int tall_tile = has_32_registers ? 2 : 1;
inline constexpr Index strip_rows = tall_tile * wide_lanes;
inline constexpr Index tile_columns = 5;

// A block of A stays in L2 while the tiles of B pass through L1.
inline constexpr Index block_depth = 128;

/// One product, or one block of it. Strip s of A, `strip_rows` high, starts at s·A.step.
struct Block {
  Index rows;
  Index columns;
  Index depth;
  ConstPlanes A;
  ConstPlanes B;
  Planes C;
  double alpha;
  bool accumulate;
  bool lower;
  Index lower_offset;
};

HWY_INLINE Block block_of(const Product& p, Index k) {
  Block block{
      p.shape.rows,      p.shape.columns,   p.depth, p.A.from(0, 0, k),
      p.B.from(0, 0, k), p.C.from(0, 0, k), p.alpha, p.accumulate || (k > 0 && p.C.step == 0),
      p.lower,           p.lower_offset};
  block.A.step = strip_rows;
  return block;
}

HWY_INLINE Index first_needed_row(const Block& block, Index j) {
  return block.lower ? std::max<Index>(j - block.lower_offset, 0) : 0;
}

/// How sums reach C. A copy of its own, since any store might change the block for all the compiler
/// knows.
struct Output {
  explicit HWY_INLINE Output(const Block& block)
      : alpha(hn::Set(Wide(), block.alpha)), accumulate(block.accumulate) {}

  HWY_INLINE void put(Pack<Wide> sum, Planes C) const {
    if (accumulate) {
      const Pack<Wide> old = load(Wide(), C);
      store(Pack<Wide>{hn::MulAdd(alpha, sum.re, old.re), hn::MulAdd(alpha, sum.im, old.im)}, C);
    } else {
      store(scale(sum, alpha), C);
    }
  }

  hn::Vec<Wide> alpha;
  bool accumulate;
};

// The last rows, where they fill half a vector, have their real and imaginary parts share one.
// With a scalar there are no such rows.
inline constexpr Index half_lanes = wide_lanes / 2;

template <class D>
HWY_INLINE hn::Vec<D> load_half_rows(D d, ConstPlanes X) {
  const hn::Half<D> h;
  return Combine(d, hn::LoadU(h, X.im), hn::LoadU(h, X.re));
}

/// sum.re holds Σ a·Re b, and sum.im holds Σ a·Im b.
template <bool Adjoint, class D>
HWY_INLINE void put_half_rows(const Output& output, Pack<D> sum, Planes C) {
  const D d;
  const hn::Half<D> h;
  const auto signs = Combine(d, hn::Set(h, Adjoint ? -1.0 : 1.0), hn::Set(h, Adjoint ? 1.0 : -1.0));
  const auto value = hn::MulAdd(signs, ConcatLowerUpper(d, sum.im, sum.im), sum.re);
  const auto rows = output.accumulate ? hn::MulAdd(output.alpha, value, load_half_rows(d, C))
                                      : hn::Mul(output.alpha, value);
  hn::StoreU(LowerHalf(h, rows), h, C.re);
  hn::StoreU(UpperHalf(h, rows), h, C.im);
}

/// `Vectors` whole vectors of rows and then `Halves` half ones (0 or 1), by `Columns` columns.
template <int Vectors, int Halves, int Columns, bool Adjoint>
HWY_INLINE void tile(const Block& block, ConstPlanes A, ConstPlanes B, Planes C) {
  constexpr int height = Vectors + Halves;
  const Wide d;
  const Index half_rows = Vectors == tall_tile ? A.step : Vectors * wide_lanes;
  Pack<Wide> sum[Columns][height];
#pragma GCC unroll 16
  for (int t = 0; t < Columns * height; ++t) {
    sum[t / height][t % height] = zero_pack(d);
  }
  Index steps = block.depth;
  do {
    Pack<Wide> a[height];
#pragma GCC unroll 2
    for (int v = 0; v < Vectors; ++v) {
      a[v] = load(d, A, v * wide_lanes);
    }
    if constexpr (Halves == 1) {
      a[Vectors].re = load_half_rows(d, A.from(half_rows, 0));
    }
#pragma GCC unroll 8
    for (int j = 0; j < Columns; ++j) {
      const Pack<Wide> b = broadcast(d, B, Adjoint ? j : j * B.stride);
#pragma GCC unroll 2
      for (int v = 0; v < Vectors; ++v) {
        sum[j][v] = Adjoint ? mul_conj_add(a[v], b, sum[j][v]) : mul_add(a[v], b, sum[j][v]);
      }
      if constexpr (Halves == 1) {
        sum[j][Vectors] = {hn::MulAdd(a[Vectors].re, b.re, sum[j][Vectors].re),
                           hn::MulAdd(a[Vectors].re, b.im, sum[j][Vectors].im)};
      }
    }
    A = A.from(0, 1);
    B = Adjoint ? B.from(0, 1) : B.from(1, 0);
  } while (--steps != 0);

  const Output output(block);
#pragma GCC unroll 8
  for (int j = 0; j < Columns; ++j) {
#pragma GCC unroll 2
    for (int v = 0; v < Vectors; ++v) {
      output.put(sum[j][v], C.from(v * wide_lanes, j));
    }
    if constexpr (Halves == 1) {
      put_half_rows<Adjoint>(output, sum[j][Vectors], C.from(Vectors * wide_lanes, j));
    }
  }
}

/// Whether a strip and half a vector are left, and there are the registers to take them as one
/// tile. Half a vector alone has one load for each FMA, so that the loads set its pace.
HWY_INLINE bool ends_in_tallest_tile(Index rows_left) {
  return has_32_registers && rows_left > strip_rows && rows_left <= strip_rows + half_lanes;
}

/// The tiles of columns j to j + Columns − 1, top to bottom.
template <int Columns, bool Adjoint>
HWY_NOINLINE void column_of_tiles(const Block& block, Index j) {
  const ConstPlanes B = Adjoint ? block.B.from(j, 0) : block.B.from(0, j);
  const Index first_strip = first_needed_row(block, j) / strip_rows;
  ConstPlanes A = block.A.from(0, 0, first_strip);
  Index i = first_strip * strip_rows;
  for (; block.rows - i > strip_rows - wide_lanes + half_lanes; i += strip_rows) {
    if constexpr (has_32_registers && Columns < tile_columns) {
      if (ends_in_tallest_tile(block.rows - i)) {
        return tile<tall_tile, 1, Columns, Adjoint>(block, A, B, block.C.from(i, j));
      }
    }
    tile<tall_tile, 0, Columns, Adjoint>(block, A, B, block.C.from(i, j));
    A = A.from(0, 0, 1);
  }
  if constexpr (tall_tile > 1) {
    if (block.rows - i > wide_lanes) {
      return tile<1, 1, Columns, Adjoint>(block, A, B, block.C.from(i, j));
    }
    if (block.rows - i > half_lanes) {
      return tile<1, 0, Columns, Adjoint>(block, A, B, block.C.from(i, j));
    }
  }
  if constexpr (half_lanes > 0) {
    if (i < block.rows) {
      tile<0, 1, Columns, Adjoint>(block, A, B, block.C.from(i, j));
    }
  }
}

template <bool Adjoint>
HWY_INLINE void multiply_block(const Block& block) {
  // The tallest tile has registers for four columns.
  const bool narrow = block.lower || (block.rows > strip_rows &&
                                      ends_in_tallest_tile(strip_rows + block.rows % strip_rows));
  Index j = 0;
  while (j < block.columns) {
    // A narrow tile waits on the latency of its FMAs, so the last ones share what is left.
    const Index left = block.columns - j;
    const bool wide = left % tile_columns == 0 || left > 4 * tile_columns;
    const Index width = wide && !narrow          ? tile_columns
                        : left == 5 || left == 6 ? 3
                                                 : std::min<Index>(left, 4);
    switch (width) {
      case 1:
        column_of_tiles<1, Adjoint>(block, j);
        break;
      case 2:
        column_of_tiles<2, Adjoint>(block, j);
        break;
      case 3:
        column_of_tiles<3, Adjoint>(block, j);
        break;
      case 4:
        column_of_tiles<4, Adjoint>(block, j);
        break;
      default:
        column_of_tiles<tile_columns, Adjoint>(block, j);
    }
    j += width;
  }
}

/// Copies a block of A so that each strip is read in the order of memory.
HWY_INLINE ConstPlanes pack_strips(ConstPlanes A, Index rows, Index depth, double* buffer) {
  const Planes packed{buffer, buffer + strip_rows, 2 * strip_rows, 2 * strip_rows * depth};
  for (Index l = 0; l < depth; ++l) {
    for (Index i = 0; i < rows; i += narrow_lanes) {
      store(load(Narrow(), A.from(i, l)), packed.from(i % strip_rows, l, i / strip_rows));
    }
  }
  return packed;
}

inline void multiply_block_by_four(const Block& block, bool adjoint) {
  if (adjoint) {
    multiply_block<true>(block);
  } else {
    multiply_block<false>(block);
  }
}

inline void multiply_packed_block(const Block& block, bool adjoint) {
  alignas(64) double buffer[2 * block_rows * block_depth];
  Block packed = block;
  packed.A = pack_strips(block.A, block.rows, block.depth, buffer);
  multiply_block_by_four(packed, adjoint);
}

/// Slices of the depth begin on the border of a vector.
HWY_INLINE void for_each_block(const Block& whole, bool adjoint,
                               void (*multiply)(const Block&, bool)) {
  const Index slices = (whole.depth + block_depth - 1) / block_depth;
  const Index slice =
      (whole.depth + slices * row_padding - 1) / (slices * row_padding) * row_padding;
  for (Index l = 0; l < whole.depth; l += slice) {
    for (Index i = 0; i < whole.rows; i += block_rows) {
      Block block = whole;
      block.rows = std::min(block_rows, whole.rows - i);
      block.depth = std::min(slice, whole.depth - l);
      block.A = whole.A.from(i, l);
      block.B = adjoint ? whole.B.from(0, l) : whole.B.from(l, 0);
      block.C = whole.C.from(i, 0);
      block.accumulate = whole.accumulate || l > 0;
      block.lower_offset = whole.lower_offset + i;
      multiply(block, adjoint);
    }
  }
}

inline void four_products(const Product& p) {
  const bool compact = p.A.stride <= 32;
  const bool pack = !compact && p.shape.columns > 2 * tile_columns;
  for (Index k = 0; k < p.shape.count; ++k) {
    if (compact && p.depth <= block_depth) {
      multiply_block_by_four(block_of(p, k), p.adjoint_b);
    } else {
      for_each_block(block_of(p, k), p.adjoint_b,
                     pack ? multiply_packed_block : multiply_block_by_four);
    }
  }
}

inline double fma_peak(Index rounds) {
  constexpr int chains = 12;  // more than the FMA units times their latency
  const Wide d;
  volatile double opaque = 0.5;
  const auto factor = hn::Set(d, opaque);
  hn::Vec<Wide> sum[chains];
#pragma GCC unroll 12
  for (int c = 0; c < chains; ++c) {
    sum[c] = hn::Set(d, opaque);
  }
  for (Index round = 0; round < rounds; ++round) {
#pragma GCC unroll 12
    for (auto& chain : sum) {
      chain = hn::MulAdd(chain, factor, factor);
    }
  }
#pragma GCC unroll 12
  for (const auto& chain : sum) {
    opaque = sum_of_lanes(d, chain);
  }
  return 2.0 * chains * wide_lanes * static_cast<double>(rounds);
}

}  // namespace jointeig::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
