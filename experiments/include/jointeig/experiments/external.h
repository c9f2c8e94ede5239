#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "jointeig/experiments/method.h"

// Solvers that run in another process. docs/add-a-solver.md has their keys and the protocol.

namespace jointeig::experiments {

/// A function in Python, Octave or MATLAB, or any program that speaks the protocol.
std::vector<MethodKind> external_method_kinds();

/// The folder above the one that holds this program; empty if that is not known.
std::filesystem::path installation_folder();

/// $JOINTEIG_PYTHON; else, for a program in a checkout's build/, the Python of that checkout's
/// .venv; else "python3". With `prefer_active`, an activated environment comes before the .venv.
std::string default_python(bool prefer_active);

}  // namespace jointeig::experiments
