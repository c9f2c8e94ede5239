#pragma once

#include <matio.h>

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

namespace jointeig::io {

struct MatioDeleter {
  void operator()(mat_t* file) const { Mat_Close(file); }
  void operator()(matvar_t* variable) const { Mat_VarFree(variable); }
};

using MatFile = std::unique_ptr<mat_t, MatioDeleter>;
using MatVariable = std::unique_ptr<matvar_t, MatioDeleter>;

/// `bytes` is what the file holds.
MatFile open_mat73(std::string_view bytes, const std::filesystem::path& path);

/// The first error that matio has logged since the last call, if any. From the first call on,
/// matio prints nothing.
inline std::string take_matio_error() {
  thread_local std::string first_error;
  Mat_LogInitFunc("jointeig", [](int level, char* message) {
    if (first_error.empty() &&
        (level & (MATIO_LOG_LEVEL_ERROR | (MATIO_LOG_LEVEL_CRITICAL))) != 0) {
      const std::string_view text = message;
      first_error = text.substr(0, text.find('\n'));
    }
  });
  return std::exchange(first_error, {});
}

}  // namespace jointeig::io
