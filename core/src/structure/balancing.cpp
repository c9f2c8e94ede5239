#include "structure/balancing.h"

#include <algorithm>
#include <cmath>

#include "linear/lapack.h"

namespace jointeig {
namespace {

RealMatrix entry_sizes(const Matrix& M) {
  return M.real().cwiseAbs().cwiseMax(M.imag().cwiseAbs());
}

bool is_lopsided(const Matrix& M) {
  constexpr double most = 8;
  const RealMatrix sizes = entry_sizes(M);
  const RealVector rows = sizes.rowwise().maxCoeff();
  const RealVector columns = sizes.colwise().maxCoeff();
  return (rows.array() > most * columns.array() || columns.array() > most * rows.array()).any();
}

template <class T>
Dense<T> similar(Dense<T> M, const RealVector& scales) {
  for (Index j = 0; j < M.cols(); ++j) {
    for (Index i = 0; i < M.rows(); ++i) {
      const int exponent = std::ilogb(scales(j)) - std::ilogb(scales(i));
      M(i, j) *= std::ldexp(1.0, exponent / 2);  // in two halves, each within the range of a double
      M(i, j) *= std::ldexp(1.0, exponent - exponent / 2);
    }
  }
  return M;
}

}  // namespace

// Each matrix counts by the size that it has when it is balanced alone. By its size as given, a
// badly balanced matrix would hide behind the identity, or a small one behind a large one.
RealVector balancing_scales(const MatrixSet& matrices) {
  constexpr double least_spread = 32;
  if (std::none_of(matrices.begin(), matrices.end(), is_lopsided)) {
    return {};
  }
  RealMatrix together = RealMatrix::Zero(matrices.n(), matrices.n());
  for (const Matrix& M : matrices) {
    const RealMatrix sizes = entry_sizes(M);
    const double size = similar<double>(sizes, lapack::balancing(sizes)).maxCoeff();
    if (size > 0) {
      together = together.cwiseMax((sizes / size).cwiseMin(1e300));
    }
  }
  RealVector scales = lapack::balancing(together);
  if (scales.maxCoeff() < least_spread * scales.minCoeff()) {
    return {};
  }
  const int middle = (std::ilogb(scales.maxCoeff()) + std::ilogb(scales.minCoeff())) / 2;
  scales *= std::ldexp(1.0, -middle);
  const auto stays_finite = [&](const Matrix& M) {
    return similar<Complex>(M, scales).allFinite();
  };
  return std::all_of(matrices.begin(), matrices.end(), stays_finite) ? scales : RealVector();
}

MatrixSet balanced(const MatrixSet& matrices, const RealVector& scales) {
  std::vector<Matrix> result;
  for (const Matrix& M : matrices) {
    result.push_back(similar<Complex>(M, scales));
  }
  return result;
}

}  // namespace jointeig
