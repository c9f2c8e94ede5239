#pragma once

#include "jointeig/stack.h"

namespace jointeig {

/// Replaces the lower triangle of the Hermitian M by C, with M = CC*. The rest is left undefined.
/// False if M is not positive definite to working precision.
[[nodiscard]] bool factor_cholesky(Stack& M);

}  // namespace jointeig
