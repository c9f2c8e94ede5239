#include <algorithm>
#include <array>

#include "bytes.h"
#include "formats.h"
#include "jointeig/io/text.h"

// matio trusts the sizes in a v5 file, and fills what is missing with zeros. This walks the file's
// elements (type, length, data) first. The layout is that of MathWorks' "MAT-File Format".

namespace jointeig::io {
namespace {

constexpr std::size_t mat_header_bytes = 128;
constexpr std::size_t tag_bytes = 8;

enum ElementType : std::uint64_t {
  int8_element = 1,
  int32_element = 5,
  uint32_element = 6,
  matrix_element = 14,
  compressed_element = 15,

};
enum ArrayClass : std::uint64_t {
  cell_class = 1,
  struct_class = 2,
  object_class = 3,
  char_class = 4,
  sparse_class = 5,
  double_class = 6,
  uint64_class = 15,
  function_class = 16,
  opaque_class = 17,
};

struct Element {
  std::uint64_t type = 0;
  std::string_view data;

  /// How many numbers it holds.
  [[nodiscard]] std::size_t count() const {
    constexpr std::array<std::size_t, 14> widths{0, 1, 1, 2, 2, 4, 4, 4, 0, 8, 0, 0, 8, 8};
    if (type >= widths.size() || widths[type] == 0) {
      refuse("damaged: an element of type {} stands in place of numbers", type);
    }
    return data.size() / widths[type];
  }
};

class Mat5Checker {
 public:
  explicit Mat5Checker(bool big_endian) : big_endian_(big_endian) {}

  void check_variable(ByteReader& file) {
    name_.clear();
    const Element element = take_element(file);
    if (element.type != compressed_element) {
      check_array(element, 0);
      return;
    }
    const std::string tag = inflate_up_to(element.data, Framing::zlib, tag_bytes);
    const std::size_t size = tag_bytes + reader(tag).seek(4).take_integer(4);
    // Asking for more than there should be makes zlib reach the stream's checksum.
    const std::string bytes = inflate_up_to(element.data, Framing::zlib, size + tag_bytes);
    ByteReader inner = reader(bytes);
    check_array(take_element(inner), 0);
  }

  [[nodiscard]] ByteReader reader(std::string_view bytes) const {
    return ByteReader(bytes, big_endian_);
  }

  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  static Element take_element(ByteReader& from) {
    const std::uint64_t type = from.take_integer(4);
    if (const std::uint64_t short_length = type >> 16; short_length > 0) {
      return {type & 0xFFFF, ByteReader(from.take(4)).take(short_length)};
    }
    const std::string_view data = from.take(from.take_integer(4));
    if (type != compressed_element) {
      from.take(std::min(from.left(), (8 - data.size() % 8) % 8));
    }
    return {type, data};
  }

  static Element take_words(ByteReader& from, const char* what) {
    const Element element = take_element(from);
    if ((element.type != int32_element && element.type != uint32_element) ||
        element.data.size() % 4 != 0) {
      refuse("damaged: its {} are not 32-bit integers", what);
    }
    return element;
  }

  static std::string_view take_name(ByteReader& from) {
    const Element element = take_element(from);
    if (element.type != int8_element) {
      refuse("damaged: an element of type {} stands in place of a name", element.type);
    }
    return element.data;
  }

  [[nodiscard]] Shape take_shape(ByteReader& from) const {
    const Element element = take_words(from, "dimensions");
    if (element.type != int32_element || element.count() < 2 || element.count() > limits::axes) {
      refuse("damaged: its dimensions cannot be read");
    }
    Shape shape;
    for (ByteReader lengths = reader(element.data); lengths.left() > 0;) {
      shape.push_back(lengths.take_integer(4));
    }
    return shape;
  }

  void check_array(const Element& element, int depth) {
    check_nesting(depth);
    if (element.type != matrix_element) {
      refuse("damaged: an element of type {} stands in place of an array", element.type);
    }
    if (element.data.empty()) {
      return;
    }
    ByteReader parts = reader(element.data);
    const std::string_view flag_words = take_words(parts, "flags").data;
    if (flag_words.size() != 8) {
      refuse("damaged: its flags are {} bytes, not 8", flag_words.size());
    }
    const std::uint64_t flags = reader(flag_words).take_integer(4);
    const std::uint64_t array_class = flags & 0xFF;
    if (array_class == opaque_class) {
      check_opaque(parts, depth);
      return;
    }
    const Shape shape = take_shape(parts);
    const std::string_view name = take_name(parts);
    if (depth == 0) {
      name_ = name;
    }
    const int planes = (flags & 0x800) != 0 ? 2 : 1;
    if (array_class == cell_class || array_class == function_class) {
      check_children(parts, entry_count(shape), depth);
    } else if (array_class == struct_class || array_class == object_class) {
      if (array_class == object_class) {
        take_name(parts);
      }
      check_children(parts, entry_count(shape) * take_field_count(parts), depth);
    } else if (array_class == sparse_class) {
      check_sparse(parts, shape, planes);
    } else if (array_class >= double_class && array_class <= uint64_class) {
      check_dense(parts, shape, planes);
    } else if (array_class == char_class && parts.left() > 0) {
      take_element(parts);
    } else if (array_class == 0 || array_class > opaque_class) {
      refuse("damaged: array class {} is unknown", array_class);
    }
  }

  /// MATLAB's strings, tables and other objects: three names, then one array.
  void check_opaque(ByteReader& parts, int depth) {
    for (int i = 0; i < 3; ++i) {
      take_name(parts);
    }
    check_children(parts, 1, depth);
  }

  double take_field_count(ByteReader& parts) const {
    const std::uint64_t name_width = reader(take_words(parts, "field widths").data).take_integer(4);
    const std::size_t names_bytes = take_name(parts).size();
    const std::size_t count = name_width == 0 ? 0 : names_bytes / name_width;
    if (count * name_width != names_bytes) {
      refuse("damaged: its field names cannot be read");
    }
    return static_cast<double>(count);
  }

  void check_children(ByteReader& parts, double count, int depth) {
    if (count * tag_bytes > static_cast<double>(parts.left())) {
      refuse("truncated or damaged: {} elements cannot fit in {} bytes", count, parts.left());
    }
    for (auto left = static_cast<std::size_t>(count); left > 0; --left) {
      check_array(take_element(parts), depth + 1);
    }
  }

  static void check_dense(ByteReader& parts, const Shape& shape, int planes) {
    for (int plane = 0; plane < planes && entry_count(shape) > 0; ++plane) {
      const std::size_t count = take_element(parts).count();
      if (static_cast<double>(count) != entry_count(shape)) {
        refuse("truncated or damaged: it declares {}, but holds {} values", describe_shape(shape),
               count);
      }
    }
  }

  static void check_sparse(ByteReader& parts, const Shape& shape, int planes) {
    take_words(parts, "row indices");
    if (take_words(parts, "column indices").count() != shape[1] + 1) {
      refuse("damaged: its sparse columns do not match its size {}", describe_shape(shape));
    }
    const std::size_t count = take_element(parts).count();
    if (planes == 2 && take_element(parts).count() != count) {
      refuse("damaged: its real and imaginary parts differ in length");
    }
  }

  bool big_endian_;
  std::string name_;
};

}  // namespace

std::size_t check_mat5(std::string_view bytes) {
  Mat5Checker checker(ByteReader(bytes).seek(mat_header_bytes - 2).take(2) == "MI");
  ByteReader file = checker.reader(bytes);
  std::size_t count = 0;
  for (file.seek(mat_header_bytes); file.left() > 0; ++count) {
    const std::size_t start = file.offset();
    try {
      checker.check_variable(file);
    } catch (const InputError& error) {
      refuse("variable {} at byte {}: {}",
             checker.name().empty() ? std::to_string(count + 1) : excerpt(checker.name()), start,
             error.what());
    }
  }
  return count;
}

}  // namespace jointeig::io
