#pragma once

#include <vector>

#include "jointeig/matrix_set.h"
#include "jointeig/options.h"
#include "jointeig/result.h"

// Multidimensional ESPRIT: the modes of x[m] = Σ_r a_r exp(Σ_d (iω_dr − δ_dr) m_d) + noise, from
// samples on a regular grid with any number of axes.
//
// `order` is the number of modes. `window` gives, per axis, the length L_d of the windows that make
// the columns of the Hankel matrix: 2 ≤ L_d ≤ N_d, or empty for ⌊N_d/2⌋ + 1. Samples that are not
// finite or all zero, and an order that the grid cannot resolve, throw std::invalid_argument.

namespace jointeig {

using Shape = std::vector<Index>;

/// An array in C order, as NumPy stores it: the last axis varies fastest.
struct Samples {
  Shape shape;
  Vector values;
};

/// Both are axes × order: column r is mode r.
struct Modes {
  RealMatrix frequencies;  ///< ω in radians per sample, from −π to π
  RealMatrix dampings;     ///< δ per sample; positive for a mode that decays
};

struct EspritResult {
  Modes modes;
  Result decomposition;  ///< of the shift matrices; its status says whether the modes are usable
};

/// The one call: shift_matrices, solve with `options`, and modes_of.
EspritResult esprit(const Samples& samples, Index order, const Shape& window = {},
                    const Options& options = {});

/// One order×order matrix per axis. Their joint eigenvalues are the poles exp(iω_dr − δ_dr).
MatrixSet shift_matrices(const Samples& samples, Index order, const Shape& window = {});

/// The modes with the given poles (axes × order), such as Result::eigenvalues.
Modes modes_of(const Matrix& poles);

/// The noiseless samples of these modes, with one amplitude each.
Samples synthesize(const Modes& modes, const Vector& amplitudes, const Shape& shape);

struct SignalSubspace {
  Matrix basis;                ///< ΠL_d × order, with orthonormal columns
  RealVector singular_values;  ///< descending
};

/// The leading left singular vectors of the Hankel matrix H[i, j] = x[i + j], where the multi-index
/// i runs over the window in C order. By Lanczos steps with FFT products: H is never formed.
SignalSubspace signal_subspace(const Samples& samples, Index order, const Shape& window = {});

/// The window that the functions above use for this grid. Throws as they do.
Shape resolve_window(const Shape& shape, Index order, const Shape& window = {});

}  // namespace jointeig
