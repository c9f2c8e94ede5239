#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "jointeig/esprit.h"

// The maximum-likelihood fit of x[m] = Σ_r a_r exp(Σ_d (iω_dr − δ_dr) t_d) + white noise, where
// t_d = m_d·spacing_d, on a regular grid with any number of axes. See docs/harmonic.md.

namespace jointeig {

/// Beyond these, `harmonics` throws std::invalid_argument before it does any work.
namespace harmonics_limits {
inline constexpr Index samples = Index{1} << 24;
inline constexpr Index order = 2000;
inline constexpr Index order_times_axes = 6000;
inline constexpr Index order_times_samples = Index{1} << 30;
}  // namespace harmonics_limits

/// What the callback sees, after every step.
struct HarmonicsProgress {
  std::string_view stage;  ///< "subspace", "poles" or "refinement"
  Index order = 0;         ///< the number of modes that this stage works with
  /// As in the result. NaN before the refinement.
  double residual = Result::not_available;
};

struct HarmonicsOptions {
  /// The number of modes; a real sinusoid is two. Unset: as many as stand out of the noise.
  std::optional<Index> order;

  /// The most modes that are chosen where `order` is unset.
  Index max_order = 500;

  /// Hold every damping at 0.
  bool undamped = false;

  /// The distance between samples: one for each axis, or one for all. Frequencies are then in
  /// radians, and dampings in 1, per its unit. Empty: per sample.
  std::vector<double> spacing;

  /// ESPRIT's window, as in esprit.h.
  Shape window;

  /// Return false to end with Status::stopped and the fit so far. An exception passes through.
  std::function<bool(const HarmonicsProgress&)> callback;
};

/// Standard errors. They are 0 for what is held fixed, and +∞ for what the samples leave open.
/// The 95% disc of an amplitude has a radius of 1.73 times its error for damped modes of complex
/// samples, and of up to 1.96 times otherwise.
struct ModeUncertainty {
  RealMatrix frequencies;  ///< axes × order; ±1.96 times it is a 95% interval
  RealMatrix dampings;     ///< likewise
  RealVector amplitudes;   ///< √E|â − a|²
};

/// The modes ascend by their frequency on axis 0, then on axis 1 and so on, then by their damping.
/// Real samples give exact conjugate pairs. An axis of length 1 has frequency and damping 0.
struct HarmonicsResult {
  Status status = Status::converged;  ///< or max_iterations, or stopped
  std::string message;                ///< why it ended, with the value and the threshold
  std::vector<std::string> warnings;  ///< each reason to doubt the fit, for the user

  /// Less than the order asked for only where fewer modes give the samples exactly.
  Index order = 0;
  Modes modes;        ///< per unit of the spacing
  Vector amplitudes;  ///< at the first sample
  ModeUncertainty standard_errors;

  double noise_level = Result::not_available;  ///< the estimate of √E|noise|² in one sample
  double residual = Result::not_available;     ///< ‖samples − fit‖ / ‖samples‖

  Shape shape;                  ///< of the samples
  std::vector<double> spacing;  ///< one for each axis; 1 where none was given
};

/// The one call: ESPRIT, the joint eigendecomposition, and the refinement on the samples.
/// Samples that are not finite, and options that do not fit them, throw std::invalid_argument.
HarmonicsResult harmonics(const Samples& samples, const HarmonicsOptions& options = {});

/// The refinement alone, from modes per sample, as `esprit` and `modes_of` give them. Their number
/// is the order, whatever the options say.
HarmonicsResult refine_modes(const Samples& samples, const Modes& start,
                             const HarmonicsOptions& options = {});

/// The fit on the grid of the samples, or on another with the same origin and spacing.
Samples synthesize(const HarmonicsResult& fit, const Shape& shape = {});

/// The Cramér-Rao bound on the standard errors of these modes (per sample), in circular white
/// noise with √E|noise|² = noise_level. With `undamped`, the dampings count as known.
ModeUncertainty harmonic_bound(const Modes& modes, const Vector& amplitudes, const Shape& shape,
                               double noise_level, bool undamped = false);

}  // namespace jointeig
