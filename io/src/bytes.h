#pragma once

#include <cstdint>
#include <string>
#include <string_view>

// Small steps of the binary parsers.

namespace jointeig::io {

/// A cursor that throws InputError where it would pass the end.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes, bool big_endian = false)
      : bytes_(bytes), big_endian_(big_endian) {}

  std::string_view take(std::uint64_t count);
  /// An unsigned integer of 1 to 8 bytes.
  std::uint64_t take_integer(std::size_t width);
  ByteReader& seek(std::uint64_t offset);

  [[nodiscard]] std::size_t offset() const { return offset_; }
  [[nodiscard]] std::size_t left() const { return bytes_.size() - offset_; }

 private:
  std::string_view bytes_;
  std::size_t offset_ = 0;
  bool big_endian_;
};

enum class Framing { raw, zlib };

/// The first `most` bytes that a deflate stream holds, or all if they are fewer. In that case it
/// must be complete.
std::string inflate_up_to(std::string_view compressed, Framing framing, std::size_t most);

std::uint32_t checksum(std::string_view bytes);

}  // namespace jointeig::io
