#include "jointeig/esprit.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <string>
#include <utility>

#include "esprit/hankel.h"
#include "esprit/lanczos.h"
#include "jointeig/dense.h"
#include "jointeig/solvers.h"

namespace jointeig {
namespace {

std::string shape_text(const Shape& shape) {
  std::string text;
  for (const Index length : shape) {
    text += (text.empty() ? "" : "x") + std::to_string(length);
  }
  return text;
}

void require_grid(const Shape& shape) {
  if (shape.empty()) {
    throw std::invalid_argument("the samples need at least one axis");
  }
  Index room = std::numeric_limits<int>::max();
  for (const Index length : shape) {
    if (length < 2) {
      throw std::invalid_argument("the grid is " + shape_text(shape) +
                                  ", but every axis needs at least 2 samples");
    }
    room /= length;
  }
  if (room == 0) {
    throw std::invalid_argument("the grid " + shape_text(shape) + " has 2^31 points or more");
  }
}

// The largest real or imaginary part, of samples that are fit for use.
double checked_magnitude(const Samples& samples) {
  if (samples.values.size() != point_count(samples.shape)) {
    throw std::invalid_argument("there are " + std::to_string(samples.values.size()) +
                                " samples for a grid of " + shape_text(samples.shape));
  }
  double magnitude = 0;
  for (Index point = 0; point < samples.values.size(); ++point) {
    const Complex x = samples.values[point];
    if (!std::isfinite(x.real()) || !std::isfinite(x.imag())) {
      throw std::invalid_argument("sample " + std::to_string(point) +
                                  " (counted in C order) is NaN or infinite");
    }
    magnitude = std::max({magnitude, std::abs(x.real()), std::abs(x.imag())});
  }
  if (magnitude == 0) {
    throw std::invalid_argument("all samples are zero");
  }
  return magnitude;
}

// The least-squares F of W[i] F = W[i + e_axis], over the rows i of the window that allow it.
Matrix shift_along(const Matrix& W, const Shape& window, std::size_t axis) {
  Index stride = 1;
  for (std::size_t later = axis + 1; later < window.size(); ++later) {
    stride *= window[later];
  }
  const Index block = window[axis] * stride;
  const Index kept = block - stride;
  Matrix lower(W.rows() / block * kept, W.cols());
  Matrix upper(lower.rows(), lower.cols());
  for (Index b = 0; b < W.rows() / block; ++b) {
    lower.middleRows(b * kept, kept) = W.middleRows(b * block, kept);
    upper.middleRows(b * kept, kept) = W.middleRows(b * block + stride, kept);
  }
  // Normal equations suit the nearly orthonormal `lower`. One refinement covers growing modes.
  const Matrix adjoint = lower.adjoint();
  const Matrix inverse_gram = inverse(product(adjoint, lower));
  Matrix F = product(inverse_gram, product(adjoint, upper));
  F += product(inverse_gram, product(adjoint, upper - product(lower, F)));
  if (!F.allFinite()) {
    throw std::invalid_argument("the samples do not determine " + std::to_string(W.cols()) +
                                " modes along axis " + std::to_string(axis));
  }
  return F;
}

}  // namespace

Shape resolve_window(const Shape& shape, Index order, const Shape& window) {
  require_grid(shape);
  Shape lengths = window;
  for (std::size_t axis = 0; window.empty() && axis < shape.size(); ++axis) {
    lengths.push_back(shape[axis] / 2 + 1);
  }
  const auto fits = [](Index L, Index N) { return 2 <= L && L <= N; };
  if (!std::equal(lengths.begin(), lengths.end(), shape.begin(), shape.end(), fits)) {
    throw std::invalid_argument("the window " + shape_text(lengths) + " does not fit the grid " +
                                shape_text(shape) +
                                ": each axis needs a length from 2 to the grid's");
  }
  const Index rows = point_count(lengths);
  Index columns = 1;
  Index most = rows;
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    columns *= shape[axis] - lengths[axis] + 1;
    most = std::min(most, rows - rows / lengths[axis]);
  }
  most = std::min(most, columns);
  if (order < 1 || order > most) {
    throw std::invalid_argument("the order is " + std::to_string(order) + ", but the grid " +
                                shape_text(shape) + " with the window " + shape_text(lengths) +
                                " resolves 1 to " + std::to_string(most) + " modes");
  }
  return lengths;
}

SignalSubspace signal_subspace(const Samples& samples, Index order, const Shape& window) {
  const Shape lengths = resolve_window(samples.shape, order, window);
  const double magnitude = checked_magnitude(samples);
  const Vector scaled = samples.values.unaryExpr([=](Complex x) { return x / magnitude; });
  HankelOperator H({samples.shape, scaled}, lengths);
  SignalSubspace subspace = truncated_svd(H, order);
  subspace.singular_values *= magnitude;
  return subspace;
}

MatrixSet shift_matrices(const Samples& samples, Index order, const Shape& window) {
  const Shape lengths = resolve_window(samples.shape, order, window);
  const Matrix W = signal_subspace(samples, order, lengths).basis;
  std::vector<Matrix> shifts;
  for (std::size_t axis = 0; axis < lengths.size(); ++axis) {
    shifts.push_back(shift_along(W, lengths, axis));
  }
  return {std::move(shifts)};
}

Modes modes_of(const Matrix& poles) {
  return {poles.unaryExpr([](Complex z) { return std::arg(z); }),
          poles.unaryExpr([](Complex z) { return -std::log(std::abs(z)); })};
}

EspritResult esprit(const Samples& samples, Index order, const Shape& window,
                    const Options& options) {
  Result decomposition = solve(shift_matrices(samples, order, window), options);
  Modes modes = modes_of(decomposition.eigenvalues);
  return {std::move(modes), std::move(decomposition)};
}

Samples synthesize(const Modes& modes, const Vector& amplitudes, const Shape& shape) {
  require_grid(shape);
  for (const RealMatrix* part : {&modes.frequencies, &modes.dampings}) {
    if (part->rows() != std::ssize(shape) || part->cols() != amplitudes.size()) {
      throw std::invalid_argument("frequencies and dampings must be axes x amplitudes, " +
                                  shape_text({std::ssize(shape), amplitudes.size()}));
    }
  }
  Samples samples{shape, Vector::Zero(point_count(shape))};
  Vector mode(samples.values.size());
  for (Index r = 0; r < amplitudes.size(); ++r) {
    mode[0] = amplitudes[r];
    Index filled = 1;
    for (Index axis = std::ssize(shape) - 1; axis >= 0; --axis) {
      const Complex exponent(-modes.dampings(axis, r), modes.frequencies(axis, r));
      const Index length = shape[static_cast<std::size_t>(axis)];
      for (Index m = 1; m < length; ++m) {
        mode.segment(m * filled, filled) =
            std::exp(static_cast<double>(m) * exponent) * mode.head(filled);
      }
      filled *= length;
    }
    samples.values += mode;
  }
  return samples;
}

}  // namespace jointeig
