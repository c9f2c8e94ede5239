#pragma once

#include <stdexcept>

namespace jointeig::io {

/// Something that the user gave cannot be used. The message names the file, the place and the
/// cause. The command prints it and exits with 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A file cannot be written: no such folder, no permission, a full disk.
class WriteError : public InputError {
 public:
  using InputError::InputError;
};

}  // namespace jointeig::io
