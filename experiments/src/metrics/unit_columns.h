#pragma once

#include <algorithm>

#include "jointeig/types.h"

namespace jointeig::experiments {

inline Matrix with_unit_columns(Matrix U) {
  for (Index i = 0; i < U.cols(); ++i) {
    auto u = U.col(i);
    // The first scaling keeps the squares from overflowing or vanishing.
    u = u / std::max(u.real().cwiseAbs().maxCoeff(), u.imag().cwiseAbs().maxCoeff());
    u = u / u.norm();
  }
  return U;
}

}  // namespace jointeig::experiments
