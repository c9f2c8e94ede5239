#pragma once

#include <Eigen/SVD>
#include <cmath>
#include <numbers>

#include "jointeig/esprit.h"
#include "jointeig/random.h"

// The dense twin of signal_subspace, and data for it. Shared with the benchmark.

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

/// Where the points of a box at the origin stand among the samples.
inline Shape positions(const Shape& box, const Shape& shape) {
  Shape points{0};
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    Shape longer;
    for (const Index point : points) {
      for (Index m = 0; m < box[axis]; ++m) {
        longer.push_back(point * shape[axis] + m);
      }
    }
    points = longer;
  }
  return points;
}

inline Eigen::MatrixXcd hankel_matrix(const Samples& samples, const Shape& window) {
  Shape offsets;
  for (std::size_t axis = 0; axis < window.size(); ++axis) {
    offsets.push_back(samples.shape[axis] - window[axis] + 1);
  }
  const Shape rows = positions(window, samples.shape);
  const Shape columns = positions(offsets, samples.shape);
  Eigen::MatrixXcd H(rows.size(), columns.size());
  Index entry = 0;
  for (const Index j : columns) {
    for (const Index i : rows) {
      H(entry++) = samples.values[i + j];
    }
  }
  return H;
}

}  // namespace jointeig::esprit_reference
