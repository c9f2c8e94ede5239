// Compiled once per instruction set; see kernels.cpp.
#if defined(JOINTEIG_LARGE_PRODUCT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef JOINTEIG_LARGE_PRODUCT_INL_H
#undef JOINTEIG_LARGE_PRODUCT_INL_H
#else
#define JOINTEIG_LARGE_PRODUCT_INL_H
#endif

#include <algorithm>

#include "kernels/product-inl.h"

HWY_BEFORE_NAMESPACE();
namespace jointeig::kernels::HWY_NAMESPACE {

// A large complex product as three real ones: with P = Re A Re B, Q = Im A Im B and
// R = (Re A + Im A)(Re B + Im B), AB = (P − Q) + i(R − P − Q). Blocks of A and B are copied with
// the three parts side by side. The error in an entry stays a small multiple of εΣ|a||b|.

inline constexpr int real_tile_vectors = 2;
inline constexpr Index real_tile_rows = real_tile_vectors * wide_lanes;
inline constexpr Index real_tile_columns = has_32_registers ? 8 : 5;
static_assert(row_cut % real_tile_rows == 0 && row_cut % strip_rows == 0);
inline constexpr Index real_tile_size = real_tile_rows * real_tile_columns;
/// From one part of a copied tile of B to the next.
inline constexpr Index b_part = real_tile_columns * block_depth;

/// For each strip of rows and each part: depth × real_tile_rows doubles.
HWY_INLINE void copy_parts_of_a(ConstPlanes A, Index rows, Index depth, double* out) {
  const Wide d;
  const Index part = depth * real_tile_rows;
  for (Index l = 0; l < depth; ++l) {
    for (Index i = 0; i < rows; i += wide_lanes) {
      const Pack<Wide> a = load(d, A.from(i, l));
      double* at = out + i / real_tile_rows * 3 * part + l * real_tile_rows + i % real_tile_rows;
      hn::Store(a.re, d, at);
      hn::Store(a.im, d, at + part);
      hn::Store(hn::Add(a.re, a.im), d, at + 2 * part);
    }
  }
}

/// For each part and column: block_depth doubles. The last column fills a short tile.
HWY_INLINE void copy_parts_of_b(ConstPlanes B, bool adjoint, Index columns, Index depth,
                                double* out) {
  const Narrow d;
  for (Index c = 0; c < real_tile_columns; ++c, out += block_depth) {
    const Index j = std::min(c, columns - 1);
    for (Index l = 0; adjoint && l < depth; ++l) {
      const ConstPlanes b = B.from(j, l);
      out[l] = *b.re;
      out[l + b_part] = -*b.im;
      out[l + 2 * b_part] = *b.re - *b.im;
    }
    for (Index l = 0; !adjoint && l < depth; l += narrow_lanes) {
      const Pack<Narrow> b = load(d, B.from(l, j));
      hn::Store(b.re, d, out + l);
      hn::Store(b.im, d, out + l + b_part);
      hn::Store(hn::Add(b.re, b.im), d, out + l + 2 * b_part);
    }
  }
}

HWY_INLINE void real_tile(const double* a, const double* b, Index depth, double* out) {
  const Wide d;
  constexpr int size = real_tile_vectors * real_tile_columns;
  hn::Vec<Wide> sum[size];
#pragma GCC unroll 16
  for (auto& entry : sum) {
    entry = hn::Zero(d);
  }
#pragma GCC unroll 4
  for (Index l = 0; l < depth; ++l, a += real_tile_rows) {
#pragma GCC unroll 16
    for (int t = 0; t < size; ++t) {
      sum[t] = hn::MulAdd(hn::Load(d, a + t % real_tile_vectors * wide_lanes),
                          hn::Set(d, b[l + t / real_tile_vectors * block_depth]), sum[t]);
    }
  }
#pragma GCC unroll 16
  for (int t = 0; t < size; ++t) {
    hn::Store(sum[t], d, out + t * wide_lanes);
  }
}

/// The tile of C at (i, j), from copied parts of A and B.
HWY_INLINE void three_real_tiles(const Block& block, const double* a, const double* b, Index i,
                                 Index j) {
  const Wide d;
  const Index columns = std::min(real_tile_columns, block.columns - j);
  for (Index c = 0; c < columns; ++c) {
    __builtin_prefetch(block.C.from(i + real_tile_rows - 1, j + c).re);
    __builtin_prefetch(block.C.from(i + real_tile_rows - 1, j + c).im);
  }
  alignas(64) double parts[3 * real_tile_size];
  for (Index part = 0; part < 3; ++part) {
    real_tile(a + part * block.depth * real_tile_rows, b + part * b_part, block.depth,
              parts + part * real_tile_size);
  }
  const Output output(block);
  for (Index e = 0; e < columns * real_tile_rows; e += wide_lanes) {
    const auto P = hn::Load(d, parts + e);
    const auto Q = hn::Load(d, parts + e + real_tile_size);
    const auto R = hn::Load(d, parts + e + 2 * real_tile_size);
    output.put({hn::Sub(P, Q), hn::Sub(hn::Sub(R, P), Q)},
               block.C.from(i + e % real_tile_rows, j + e / real_tile_rows));
  }
}

/// Its rows are a multiple of real_tile_rows.
inline void multiply_block_by_three(const Block& block, bool adjoint) {
  alignas(64) double a[3 * block_rows * block_depth];
  alignas(64) double b[3 * b_part];
  copy_parts_of_a(block.A, block.rows, block.depth, a);
  for (Index j = 0; j < block.columns; j += real_tile_columns) {
    const Index first = first_needed_row(block, j) / real_tile_rows * real_tile_rows;
    if (first < block.rows) {
      copy_parts_of_b(adjoint ? block.B.from(j, 0) : block.B.from(0, j), adjoint, block.columns - j,
                      block.depth, b);
    }
    for (Index i = first; i < block.rows; i += real_tile_rows) {
      three_real_tiles(block, a + 3 * i * block.depth, b, i, j);
    }
  }
}

inline void product(const Product& p) {
  const Index rows = p.three_products ? p.shape.rows / real_tile_rows * real_tile_rows : 0;
  for (Index k = 0; rows > 0 && k < p.shape.count; ++k) {
    Block whole = block_of(p, k);
    whole.rows = rows;
    for_each_block(whole, p.adjoint_b, multiply_block_by_three);
  }
  if (rows < p.shape.rows) {
    Product rest = p;
    rest.shape.rows -= rows;
    rest.A = p.A.from(rows, 0);
    rest.C = p.C.from(rows, 0);
    rest.lower_offset += rows;
    four_products(rest);
  }
}

}  // namespace jointeig::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
