#pragma once

#include "jointeig/types.h"

namespace jointeig {

/// The least 2^a·3^b ≥ length.
Index fft_length(Index length);

/// exp(2πik/length) for k < length.
Vector roots_of_unity(Index length);

/// y[k, q] = Σ_j roots[jk mod length] x[j, q], for `width` interleaved sequences: x[j, q] stands at
/// j·width + q. Overwrites both arrays, and returns the one that holds y.
Complex* fft(const Vector& roots, Index width, Complex* x, Complex* spare);

}  // namespace jointeig
