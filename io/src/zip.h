#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "jointeig/io/atomic_file.h"

// As much of the ZIP format as .npz needs: stored or deflated members, and ZIP64 when reading.

namespace jointeig::io {

struct ZipMember {
  std::string name;
  std::string_view stored;  ///< its bytes in the archive
  bool deflated = false;
  std::uint64_t size = 0;  ///< once unpacked
  std::uint32_t crc = 0;

  /// The first bytes, unchecked.
  [[nodiscard]] std::string head(std::size_t most) const;
  /// All bytes, checked against the size and the CRC.
  [[nodiscard]] std::string unpack() const;
};

std::vector<ZipMember> list_zip(std::string_view archive);

/// Writes members uncompressed and with a fixed date, so that equal content gives equal files.
class ZipWriter {
 public:
  explicit ZipWriter(const std::filesystem::path& path) : file_(path) {}
  void add(std::string_view name, std::string_view bytes);
  void commit();

 private:
  AtomicFile file_;
  std::string directory_;
  std::uint64_t offset_ = 0;
  std::uint64_t count_ = 0;
};

/// The low `width` bytes, least significant first.
std::string little_endian(std::uint64_t value, std::size_t width);

}  // namespace jointeig::io
