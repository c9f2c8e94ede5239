#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "jointeig/io/error.h"

namespace jointeig::io {

/// A file that appears whole or not at all. It is written under a temporary name in the same
/// folder, which is removed unless commit() is reached. A symbolic link is written through, and a
/// replaced file keeps its permissions. Failures throw WriteError.
class AtomicFile {
 public:
  explicit AtomicFile(const std::filesystem::path& destination);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  /// Appends. Small pieces are buffered.
  void write(std::string_view bytes);

  /// For libraries that open the file themselves.
  [[nodiscard]] const std::filesystem::path& temporary_path() const { return temporary_; }

  /// Flushes to the disk, then renames.
  void commit();

 private:
  void write_through(std::string_view bytes);
  [[noreturn]] void fail(int error_number) const;

  std::filesystem::path destination_;
  std::filesystem::path temporary_;
  std::string buffer_;
  int descriptor_ = -1;
  bool committed_ = false;
};

void write_atomically(const std::filesystem::path& path, std::string_view bytes);

}  // namespace jointeig::io
