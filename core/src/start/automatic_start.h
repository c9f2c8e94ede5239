#pragma once

#include "jointeig/matrix_set.h"
#include "jointeig/options.h"
#include "jointeig/result.h"

namespace jointeig {

struct AutomaticStart {
  /// Unit eigenvectors, or for a defective set the Schur vectors of a combination.
  Matrix vectors;
  bool defective = false;
  /// The set commutes and these are its eigenvectors. Descent on f would only fit the errors in
  /// the data, at the cost of the bases of eigenspaces, or of a matrix smaller than those errors.
  bool solves = false;
};

/// Init::automatic. It reads the seed and the threads of the options.
AutomaticStart automatic_start(const MatrixSet& matrices, const Options& options);

/// The result for a set that automatic_start found defective.
Result report_defective(const MatrixSet& matrices, const Matrix& schur_vectors,
                        const Options& options);

}  // namespace jointeig
