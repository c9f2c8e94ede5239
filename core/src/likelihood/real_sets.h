#pragma once

#include <vector>

#include "jointeig/matrix_set.h"
#include "jointeig/stack.h"

// The eigenvectors of a real set are real or come in conjugate pairs.

namespace jointeig {

/// Whether each matrix is real to six digits, but for a complex factor.
bool is_real_but_for_phases(const MatrixSet& matrices);

/// For each column of U, the one that its conjugate is most along: itself if it is real.
std::vector<Index> conjugate_partners(const Matrix& U);

/// With columns i and j as a ± b, at unit length and with a ⊥ b, makes them a ± ib. So two real
/// vectors become a conjugate pair, and a conjugate pair two real vectors.
void turn_pair(Stack& U, Index i, Index j);

}  // namespace jointeig
