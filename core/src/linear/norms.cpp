#include "linear/norms.h"

#include <cmath>
#include <utility>

namespace jointeig {

// With X₀ = MM* and X_{m+1} = (X_m/‖X_m‖)², the largest eigenvalue of X₀ is Π‖X_m‖^(1/2^m).
// The factors settle, so the rest of the product is a geometric series in the last one.
double spectral_norm(const Stack& M) {
  const double size = column_lengths(M).maxCoeff();
  if (!(size > 0 && std::isfinite(size))) {
    return size;
  }
  Stack unit = M;
  copy_scaled(unit, 1 / size, M);
  Stack X(M.rows(), M.rows(), 1, M.threads());
  Stack square = X;
  multiply_by_adjoint(X, unit);
  double log_value = 0;
  double last_log = 0;
  for (int m = 0;; ++m) {
    const double length = std::sqrt(inner(X, X));
    const double weight = std::ldexp(1.0, -m);
    const double log_length = std::log(length);
    log_value += weight * log_length;
    if (m > 1 && !(weight * std::abs(log_length - last_log) > 1e-12)) {
      return size * std::exp((log_value + weight * log_length) / 2);
    }
    last_log = log_length;
    copy_scaled(X, 1 / length, X);
    multiply_by_adjoint(square, X);
    std::swap(X, square);
  }
}

RealVector column_lengths(const Stack& M) {
  RealVector lengths(M.columns());
  for (Index j = 0; j < M.columns(); ++j) {
    const Eigen::Map<const RealVector> re(M.real(j), M.rows());
    const Eigen::Map<const RealVector> im(M.imag(j), M.rows());
    const double square = re.squaredNorm() + im.squaredNorm();
    const bool in_range = !(square < 1e-280 || square > 1e280);
    lengths(j) = in_range ? std::sqrt(square) : std::hypot(re.blueNorm(), im.blueNorm());
  }
  return lengths;
}

}  // namespace jointeig
