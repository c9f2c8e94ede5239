#pragma once

#include "answer/answer.h"

// What a defective set has in place of eigenvectors.

namespace jointeig {

/// Turns the orthonormal basis of each group so that every matrix is upper triangular in it.
void triangularise_groups(Answer& answer, const ScaledSet<Complex>& set);

/// From such groups to a unitary U, in sorted order, that makes every matrix upper triangular.
/// The message says how well it does, as measured.
void make_schur_vectors(Answer& answer, const ScaledSet<Complex>& set);

}  // namespace jointeig
