#pragma once

#include <functional>
#include <optional>

#include "answer/answer.h"

namespace jointeig {

/// The answer for a commuting set with multiple joint eigenvalues, or nothing if it has none.
/// Each group of columns is an orthonormal basis of its invariant subspace. If one is no
/// eigenspace, the status is `defective`. `noise` is as in TwoCombinations.
std::optional<Answer> solve_multiple_roots(const ScaledSet<Complex>& set, double noise,
                                           RandomStream random,
                                           const std::function<bool()>& interrupted);

}  // namespace jointeig
