#pragma once

#include <optional>

#include "answer/answer.h"
#include "jointeig/options.h"

namespace jointeig {

/// What the automatic start may rely on.
struct Assumptions {
  bool real = false;
  bool may_be_normal = false;
};

/// The random numbers of the automatic start.
RandomStream start_stream(const Options& options);

/// The eigenvectors of a set that commutes, or nothing if it does not. In the groups of a defective
/// answer every matrix is upper triangular. It reads the seed, the threads and `interrupted`.
std::optional<Answer> solve_commuting(const MatrixSet& matrices, Assumptions assumptions,
                                      const Options& options);

/// The same where U is to be unitary. A set that does not commute gives a start.
template <class T>
Answer best_unitary_start(ScaledSet<T>& set, bool hermitian, const Options& options);

/// Makes the answer for a real set real or conjugate, and renews its figures, if no unit column has
/// to move by more than `limit`. The result's structure tells whether it did.
void keep_real(Answer& answer, const ScaledSet<Complex>& set, double limit);

}  // namespace jointeig
