#pragma once

#include "answer/answer.h"
#include "jointeig/options.h"

namespace jointeig {

/// Minimises f over unitary U, or for T = double over orthogonal U, from such a start. With
/// `hermitian` only the Hermitian parts of the matrices count. The options are resolved ones.
template <class T>
Answer unitary_descent(const ScaledSet<T>& set, bool hermitian, Dense<T> start,
                       const Options& options);

}  // namespace jointeig
