#pragma once

#include "jointeig/stack.h"

namespace jointeig {

/// ‖M‖₂ of a single matrix, to about 12 digits.
double spectral_norm(const Stack& M);

/// The lengths of the columns of a single matrix, safe from overflow and underflow.
RealVector column_lengths(const Stack& M);

}  // namespace jointeig
