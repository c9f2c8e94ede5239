#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "jointeig/esprit.h"
#include "jointeig/io/error.h"

// Reading an array of samples: see docs/harmonic.md. The formats are those of matrix_files.h.
// Bad input throws InputError, whose places are counted from 1.

namespace jointeig::io {

struct SampleOptions {
  /// The variable to take. Empty: the file's only array.
  std::string variable;
  /// What each column of a table is, out of "t", "x", "re", "im" and "skip"; or "grid" alone, for
  /// samples on two axes. Empty: a text's header or first column tells, and an array is a grid.
  std::vector<std::string> columns;
};

struct LoadedSamples {
  Samples samples;                 ///< on the file's own axes
  std::optional<double> spacing;   ///< of a column of times
  std::vector<std::string> notes;  ///< each choice made that the user should know of
};

LoadedSamples read_samples(const std::filesystem::path& path, const SampleOptions& options = {});

}  // namespace jointeig::io
