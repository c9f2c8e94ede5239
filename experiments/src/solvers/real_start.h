#pragma once

#include "jointeig/matrix_set.h"

namespace jointeig::experiments {

/// The eigenvectors of ΣA_k, with each conjugate pair v, v̄ replaced by Re v and Im v, which span
/// the same plane. The columns are real, and of length 1. Throws for matrices that are not real.
Matrix real_start(const MatrixSet& matrices);

}  // namespace jointeig::experiments
