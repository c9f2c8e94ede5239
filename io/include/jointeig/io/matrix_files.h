#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "jointeig/io/error.h"
#include "jointeig/matrix_set.h"

// Reading matrices: see docs/matrix-files.md. A file's content tells its format, not its name.
// Bad input throws InputError, whose places are counted from 1.

namespace jointeig::io {

/// Which axis of a 3-D array counts the matrices.
enum class StackAxis {
  automatic,  ///< by the shape, and where K = n by the habit of the format
  first,      ///< (K, n, n)
  last,       ///< (n, n, K)
};

/// "auto", "first" or "last".
StackAxis stack_axis_named(const std::string& name);

struct ReadOptions {
  /// The variables to take from each file, in this order. Empty: those that hold matrices.
  std::vector<std::string> variables;
  StackAxis stack_axis = StackAxis::automatic;

  /// How the caller's user spells these two options, for messages.
  std::string variables_option = "--variable";
  std::string stack_axis_option = "--stack-axis";
};

struct LoadedMatrices {
  MatrixSet matrices;
  std::vector<std::string> notes;  ///< each choice made that the user should know of
};

/// The matrices of all the files, in order.
LoadedMatrices read_matrices(const std::vector<std::filesystem::path>& paths,
                             const ReadOptions& options = {});

/// The file's variable `eigenvectors` or `U`, or else its only matrix.
Matrix read_basis(const std::filesystem::path& path);

}  // namespace jointeig::io
