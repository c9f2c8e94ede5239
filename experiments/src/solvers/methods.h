#pragma once

#include <memory>
#include <string>

#include "jointeig/solver.h"
#include "model/method.h"

namespace jointeig::experiments {

std::shared_ptr<const Method> library_method(const Solver& solver);

/// Reads the keys of a function in Python, Octave or MATLAB, or of any program that speaks the
/// protocol, and sets the entry's `method` and `gives_eigenvectors`. The rest of it has been read.
void read_external_method(const ConfigNode& node, SolverEntry& entry);

}  // namespace jointeig::experiments
