#pragma once

#include <cstddef>

// Kernels on `fourier_lanes` complex arrays at once, with one array in each lane of a vector.

namespace jointeig::kernels {

inline constexpr std::ptrdiff_t fourier_lanes = 4;
inline constexpr std::ptrdiff_t fourier_point = 2 * fourier_lanes;

/// One entry of each array: a cache line, of `fourier_point` doubles.
struct alignas(64) Point {
  double real[fourier_lanes];
  double imag[fourier_lanes];
};

/// One step of decimation in frequency, in place, on `blocks` blocks of radix·length·width points:
///   x[k, p, q] ← twiddle[p, k] Σ_j exp(−2πi jk/radix) x[j, p, q].
/// With `adjoint`, the step that undoes it but for a factor of `radix`.
struct FourierPass {
  std::ptrdiff_t radix;  ///< 2, 3, 4 or 5
  std::ptrdiff_t length;
  std::ptrdiff_t width;
  const double* twiddles;       ///< real and imaginary part, for each p and each k ≥ 1
  const std::ptrdiff_t* lines;  ///< the q to transform; the others stay as they are
  std::ptrdiff_t line_count;
  std::ptrdiff_t blocks;
  bool adjoint;
};

/// Y −= AX, or with `adjoint` Y += A*X. A is stored by columns, as std::complex is. A row of X or
/// of Y is 1 or 2 points.
struct SkinnyProduct {
  std::ptrdiff_t rows;   ///< of Y
  std::ptrdiff_t depth;  ///< the rows of X
  std::ptrdiff_t points;
  const double* A;
  std::ptrdiff_t stride;  ///< between the columns of A, in complex numbers
  bool adjoint;
  const double* X;
  double* Y;
};

}  // namespace jointeig::kernels
