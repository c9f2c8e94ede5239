#pragma once

#include <optional>

#include "answer/answer.h"

namespace jointeig {

/// Two combinations of a set, and what they show of it.
struct TwoCombinations {
  TwoCombinations(const ScaledSet<Complex>& set, bool is_real, RandomStream& random);

  bool real;
  Matrix first;
  Matrix second;
  /// About ‖E‖ for the least errors E in the weighted set that explain their commutator.
  double noise = 0;
};

/// The eigenvectors of the first combination, after one Newton step on both. For one matrix they
/// and the eigenvalues are LAPACK's. Nothing if they are no basis.
std::optional<Answer> solve_simple_roots(const MatrixSet& matrices, const ScaledSet<Complex>& set,
                                         const TwoCombinations& combinations);

/// Whether no two joint eigenvalues are within the reach of their errors.
bool are_separated(const Answer& answer, const ScaledSet<Complex>& set, double noise);

}  // namespace jointeig
