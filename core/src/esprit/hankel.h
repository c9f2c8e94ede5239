#pragma once

#include <vector>

#include "jointeig/esprit.h"

namespace jointeig {

/// The number of points of a grid.
Index point_count(const Shape& shape);

/// Products with the multilevel Hankel matrix H[i, j] = x[i + j], in O(N log N) for N samples.
class HankelOperator {
 public:
  HankelOperator(const Samples& samples, Shape window);

  [[nodiscard]] Index rows() const { return point_count(window_); }
  [[nodiscard]] Index cols() const { return point_count(offsets_); }
  [[nodiscard]] double squared_norm() const { return squared_norm_; }

  Vector times(const Vector& v);
  Vector adjoint_times(const Vector& u);

 private:
  Vector correlate(const Vector& v, const Shape& from, const Shape& to);
  void transform_padded(const Vector& v, Shape shape);
  void transform_axis(Shape& shape, std::size_t axis, Index kept);

  Shape window_;   // the range of i
  Shape offsets_;  // the range of j
  Shape padded_;   // FFT lengths
  std::vector<Vector> roots_;
  Vector spectrum_;
  double squared_norm_ = 0;
  Vector array_, next_, line_, spare_;
};

}  // namespace jointeig
