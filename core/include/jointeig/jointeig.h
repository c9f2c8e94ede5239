#pragma once

// Solving, and the objective. Tools for writing a solver have headers of their own.

#include "jointeig/cramer_rao.h"
#include "jointeig/evaluate.h"
#include "jointeig/objective.h"
#include "jointeig/simd.h"
#include "jointeig/solvers.h"
