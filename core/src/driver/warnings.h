#pragma once

#include "jointeig/matrix_set.h"
#include "jointeig/result.h"

namespace jointeig {

/// Adds the warnings that the result's own figures call for.
void warn_of_figures(Result& result);

/// Adds those that its figures do not show. Both arguments are those of the balanced set, where
/// norms mean something; `was_balanced` says that the user's set is another.
void warn_of_hidden_errors(Result& result, const MatrixSet& matrices, bool was_balanced);

}  // namespace jointeig
