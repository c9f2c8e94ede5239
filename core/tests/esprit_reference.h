#pragma once

#include <cmath>
#include <numbers>

#include "jointeig/esprit.h"
#include "jointeig/random.h"

// Random modes and their samples, for the tests and the benchmark.

namespace jointeig::esprit_reference {

inline Modes random_modes(const Shape& shape, Index order, double max_damping) {
  RandomStream random{shape.size(), static_cast<std::uint64_t>(order)};
  Modes modes{RealMatrix(std::ssize(shape), order), RealMatrix(std::ssize(shape), order)};
  for (Index i = 0; i < modes.frequencies.size(); ++i) {
    modes.frequencies(i) = std::numbers::pi * (2 * random.uniform() - 1);
    modes.dampings(i) = max_damping * random.uniform();
  }
  return modes;
}

/// With Gaussian amplitudes, and ‖noise‖ = noise_ratio·‖signal‖.
inline Samples noisy_samples(const Modes& modes, const Shape& shape, double noise_ratio) {
  RandomStream random{1};
  const Vector amplitudes = random.complex_normal_matrix(modes.frequencies.cols(), 1);
  Samples samples = synthesize(modes, amplitudes, shape);
  const Vector noise = random.complex_normal_matrix(samples.values.size(), 1);
  samples.values += noise_ratio * samples.values.norm() / noise.norm() * noise;
  return samples;
}

}  // namespace jointeig::esprit_reference
