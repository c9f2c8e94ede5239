#pragma once

#include "jointeig/stack.h"

namespace jointeig {

/// The Z that minimises Σ‖O_k + [diag D_k, Z]‖² + ν‖Z‖², from the gap sums of O:
/// Z_ij = −Σ conj(g_kij)(O_k)_ij / (Σ|g_kij|² + ν), and 0 where that denominator is 0.
inline void first_order_step(Stack& Z, const GapSums& sums, double nu = 0) {
  for (Index j = 0; j < Z.columns(); ++j) {
    for (Index i = 0; i < Z.rows(); ++i) {
      const double denominator = sums.gap_square(i, j) + nu;
      Z.set(i, j, sums.weighted()(i, j) * (denominator > 1e-290 ? -1 / denominator : 0));
    }
  }
}

}  // namespace jointeig
