#pragma once

#include "jointeig/matrix_set.h"
#include "jointeig/options.h"
#include "jointeig/result.h"

namespace jointeig {

struct AutomaticStart {
  /// Unit eigenvectors, or for a defective set the Schur vectors of a combination.
  Matrix vectors;
  bool defective = false;
};

/// Init::automatic. It reads the seed and the threads of the options.
AutomaticStart automatic_start(const MatrixSet& matrices, const Options& options);

/// The result for a set that automatic_start found defective.
Result report_defective(const MatrixSet& matrices, const Matrix& schur_vectors,
                        const Options& options);

}  // namespace jointeig
