#pragma once

#include "jointeig/matrix_set.h"
#include "jointeig/result.h"

namespace jointeig {

/// evaluate(), with threads. The residual belongs to `fitted` (K×n) where that is given.
Result assess(const MatrixSet& matrices, const Matrix& U, int threads, const Matrix& fitted = {});

}  // namespace jointeig
