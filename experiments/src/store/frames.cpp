#include "store/frames.h"

#include <limits>
#include <stdexcept>

#include "jointeig/random.h"

namespace jointeig::experiments {
namespace {

std::size_t frame_length(std::string_view start) {
  return ByteCursor(start).value<FrameCount>() + sizeof(FrameCount) + sizeof(std::uint64_t);
}

}  // namespace

void append_framed(std::string_view body, std::string& bytes) {
  if (body.size() > std::numeric_limits<FrameCount>::max()) {
    throw std::invalid_argument("what is recorded of one trial takes more than 4 GB");
  }
  put_sequence(bytes, body);
  put_value(bytes, hash_text(body));
}

std::size_t visit_bodies(std::string_view bytes, std::uint64_t first_offset,
                         const BodyVisitor& visit) {
  for (std::size_t used = 0;;) {
    const std::string_view rest = bytes.substr(used);
    const std::string_view frame = rest.substr(0, frame_length(rest));
    ByteCursor cursor(frame);
    const std::string_view body = cursor.text();
    if (cursor.value<std::uint64_t>() != hash_text(body) || !cursor.ok() ||
        !visit(body, frame, first_offset + used)) {
      return used;
    }
    used += frame.size();
  }
}

std::uint64_t scan_bodies(const OpenFile& file, std::uint64_t offset, const BodyVisitor& visit) {
  constexpr std::size_t block = std::size_t{1} << 20;
  for (const std::uint64_t size = file.size();;) {
    const std::size_t first = frame_length(file.read(offset, sizeof(FrameCount)));
    const std::size_t used =
        offset + first > size
            ? 0
            : visit_bodies(file.read(offset, std::max(block, first)), offset, visit);
    if (used == 0) {
      return offset;
    }
    offset += used;
  }
}

std::string read_frame(const OpenFile& file, std::uint64_t offset) {
  return file.read(offset, frame_length(file.read(offset, sizeof(FrameCount))));
}

}  // namespace jointeig::experiments
