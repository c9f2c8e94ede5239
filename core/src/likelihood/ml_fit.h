#pragma once

#include "jointeig/solver.h"

namespace jointeig {

Result run_ml_fit(const MatrixSet& matrices, const Options& options);

}  // namespace jointeig
