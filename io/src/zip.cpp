#include "zip.h"

#include "bytes.h"
#include "jointeig/io/text.h"
#include "variable.h"

namespace jointeig::io {
namespace {

constexpr std::string_view member_signature = "PK\x03\x04";
constexpr std::string_view entry_signature = "PK\x01\x02";
constexpr std::string_view end_signature = "PK\x05\x06";
constexpr std::string_view end64_signature = "PK\x06\x06";
constexpr std::string_view locator_signature = "PK\x06\x07";
constexpr std::size_t locator_bytes = 20;
constexpr std::uint64_t see_zip64 = 0xFFFFFFFF;

void expect_signature(ByteReader& reader, std::string_view signature) {
  if (reader.take(4) != signature) {
    refuse("the archive is damaged at byte {}", reader.offset() - 4);
  }
}

/// Moves to the central directory, and returns its number of entries.
std::uint64_t seek_directory(ByteReader& reader, std::string_view archive) {
  const std::size_t end = archive.rfind(end_signature);
  if (end == std::string_view::npos) {
    refuse("truncated: the archive ends at byte {}, before its directory", archive.size());
  }
  std::uint64_t count = reader.seek(end + 10).take_integer(2);
  std::uint64_t start = reader.seek(end + 16).take_integer(4);
  reader.take(reader.take_integer(2));  // comment
  if (end >= locator_bytes && reader.seek(end - locator_bytes).take(4) == locator_signature) {
    reader.take(4);
    expect_signature(reader.seek(reader.take_integer(8)), end64_signature);
    reader.take(28);
    count = reader.take_integer(8);
    reader.take(8);
    start = reader.take_integer(8);
  }
  reader.seek(start);
  return count;
}

/// Values too large for an entry's own fields stand in its extra field 1, in this order.
void widen_from_extra(ByteReader extra, std::initializer_list<std::uint64_t*> values) {
  while (extra.left() >= 4) {
    const std::uint64_t id = extra.take_integer(2);
    ByteReader field(extra.take(extra.take_integer(2)));
    for (std::uint64_t* value : values) {
      if (id == 1 && *value == see_zip64) {
        *value = field.take_integer(8);
      }
    }
  }
}

std::string_view stored_bytes(ByteReader reader, std::uint64_t offset, std::uint64_t count) {
  expect_signature(reader.seek(offset), member_signature);
  reader.take(22);
  const std::uint64_t name_bytes = reader.take_integer(2);
  reader.take(name_bytes + reader.take_integer(2));
  return reader.take(count);
}

ZipMember take_entry(ByteReader& reader) {
  ZipMember member;
  expect_signature(reader, entry_signature);
  reader.take(4);  // versions
  const bool encrypted = (reader.take_integer(2) & 1) != 0;
  const std::uint64_t method = reader.take_integer(2);
  reader.take(4);  // time and date
  member.crc = reader.take_integer(4);
  std::uint64_t stored_size = reader.take_integer(4);
  member.size = reader.take_integer(4);
  const std::uint64_t name_bytes = reader.take_integer(2);
  const std::uint64_t extra_bytes = reader.take_integer(2);
  const std::uint64_t comment_bytes = reader.take_integer(2);
  reader.take(8);  // disk and attributes
  std::uint64_t offset = reader.take_integer(4);
  member.name = reader.take(name_bytes);
  widen_from_extra(ByteReader(reader.take(extra_bytes)), {&member.size, &stored_size, &offset});
  reader.take(comment_bytes);

  member.deflated = method == 8;
  if (encrypted || (method != 0 && !member.deflated)) {
    refuse("{} is encrypted, or compressed in a way that NumPy does not use", excerpt(member.name));
  }
  member.stored = stored_bytes(reader, offset, stored_size);
  return member;
}

}  // namespace

std::string ZipMember::head(std::size_t most) const {
  return deflated ? inflate_up_to(stored, Framing::raw, most) : std::string(stored.substr(0, most));
}

std::string ZipMember::unpack() const {
  std::string bytes = head(size);
  if (bytes.size() != size || checksum(bytes) != crc) {
    refuse("damaged: its data do not match their size and checksum");
  }
  return bytes;
}

std::vector<ZipMember> list_zip(std::string_view archive) {
  ByteReader reader(archive);
  const std::uint64_t count = seek_directory(reader, archive);
  if (count > limits::variables) {
    refuse("{} members, above the limit of {}", count, limits::variables);
  }
  std::vector<ZipMember> members;
  while (members.size() < count) {
    members.push_back(take_entry(reader));
  }
  if (reader.take(4) == entry_signature) {
    refuse("the archive is damaged: it has more members than the {} that it declares", count);
  }
  return members;
}

std::string little_endian(std::uint64_t value, std::size_t width) {
  std::string bytes;
  for (; bytes.size() < width; value >>= 8) {
    bytes += static_cast<char>(value & 0xFF);
  }
  return bytes;
}

void ZipWriter::add(std::string_view name, std::string_view bytes) {
  const std::string version = little_endian(20, 2);
  const std::string size = little_endian(bytes.size(), 4);
  const std::string flags_method_time(6, '\0');
  const std::string first_day_of_1980 = little_endian(0x21, 2);
  const std::string description = version + flags_method_time + first_day_of_1980 +
                                  little_endian(checksum(bytes), 4) + size + size +
                                  little_endian(name.size(), 2) + little_endian(0, 2);
  const std::string comment_disk_attributes(10, '\0');
  directory_ += fmt::format("{}{}{}{}{}{}", entry_signature, version, description,
                            comment_disk_attributes, little_endian(offset_, 4), name);
  const std::string header = fmt::format("{}{}{}", member_signature, description, name);
  offset_ += header.size() + bytes.size();
  if (offset_ >= see_zip64) {
    throw WriteError("cannot write more than 4 GiB as .npz");
  }
  file_.write(header);
  file_.write(bytes);
  ++count_;
}

void ZipWriter::commit() {
  const std::string count = little_endian(count_, 2);
  file_.write(directory_);
  file_.write(std::string(end_signature) + little_endian(0, 4) + count + count +
              little_endian(directory_.size(), 4) + little_endian(offset_, 4) +
              little_endian(0, 2));
  file_.commit();
}

}  // namespace jointeig::io
