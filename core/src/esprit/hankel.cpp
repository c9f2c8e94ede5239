#include "esprit/hankel.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

#include "esprit/fft.h"

namespace jointeig {
namespace {

// ‖H‖²: each sample counts as often as it can be written i + j.
double hankel_squared_norm(const Samples& samples, const Shape& window, const Shape& offsets) {
  double sum = 0;
  for (Index point = 0; point < samples.values.size(); ++point) {
    Index copies = 1;
    Index rest = point;
    for (std::size_t axis = window.size(); axis-- > 0;) {
      const Index length = samples.shape[axis];
      const Index m = rest % length;
      copies *= std::min({m + 1, length - m, window[axis], offsets[axis]});
      rest /= length;
    }
    sum += static_cast<double>(copies) * std::norm(samples.values[point]);
  }
  return sum;
}

}  // namespace

Index point_count(const Shape& shape) {
  return std::accumulate(shape.begin(), shape.end(), Index{1}, std::multiplies<>());
}

HankelOperator::HankelOperator(const Samples& samples, Shape window) : window_(std::move(window)) {
  for (std::size_t axis = 0; axis < window_.size(); ++axis) {
    offsets_.push_back(samples.shape[axis] - window_[axis] + 1);
    padded_.push_back(fft_length(samples.shape[axis]));
    roots_.push_back(roots_of_unity(padded_.back()));
  }
  const Index size = point_count(padded_);
  for (Vector* buffer : {&array_, &next_, &line_, &spare_}) {
    buffer->resize(size);
  }
  transform_padded(samples.values.conjugate(), samples.shape);
  spectrum_ = array_.conjugate() / static_cast<double>(size);
  squared_norm_ = hankel_squared_norm(samples, window_, offsets_);
}

Vector HankelOperator::times(const Vector& v) { return correlate(v, offsets_, window_); }

Vector HankelOperator::adjoint_times(const Vector& u) {
  return correlate(u.conjugate(), window_, offsets_).conjugate();
}

// y[i] = Σ_j x[i + j] v[j] = F(F⁻¹x ∘ Fv)[i]. No index wraps around, since i + j < N.
Vector HankelOperator::correlate(const Vector& v, const Shape& from, const Shape& to) {
  transform_padded(v, from);
  array_.array() *= spectrum_.array();
  Shape shape = padded_;
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    transform_axis(shape, axis, to[axis]);
  }
  return array_.head(point_count(to));
}

// Each axis is padded only when its turn comes, so that no line of zeros is transformed.
void HankelOperator::transform_padded(const Vector& v, Shape shape) {
  array_.head(v.size()) = v;
  for (std::size_t axis = shape.size(); axis-- > 0;) {
    transform_axis(shape, axis, padded_[axis]);
  }
}

// Pads one axis of array_ with zeros, transforms it, and keeps its first `kept` entries.
void HankelOperator::transform_axis(Shape& shape, std::size_t axis, Index kept) {
  Index width = 1;
  for (std::size_t later = axis + 1; later < shape.size(); ++later) {
    width *= shape[later];
  }
  const Index given = shape[axis] * width;
  const Index lines = point_count(shape) / given;
  for (Index line = 0; line < lines; ++line) {
    std::copy_n(array_.data() + line * given, given, line_.data());
    line_.segment(given, padded_[axis] * width - given).setZero();
    const Complex* transformed = fft(roots_[axis], width, line_.data(), spare_.data());
    std::copy_n(transformed, kept * width, next_.data() + line * kept * width);
  }
  shape[axis] = kept;
  array_.swap(next_);
}

}  // namespace jointeig
