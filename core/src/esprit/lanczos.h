#pragma once

#include "esprit/hankel.h"

namespace jointeig {

/// The `count` ≤ min(rows, cols) leading singular values and left singular vectors of H, whose
/// entries are of order 1. Each triplet ends with a residual ≤ 1e-10·σ_count + ε·σ_1.
SignalSubspace truncated_svd(HankelOperator& H, Index count);

}  // namespace jointeig
