#include <algorithm>
#include <map>

#include "formats.h"
#include "jointeig/io/text.h"
#include "scan.h"

// Octave's plain `save`: each value is "# name:", "# type:", more "# key: value" lines, then its
// numbers, or the values that it contains.

namespace jointeig::io {
namespace {

constexpr std::string_view octave_name_key = "# name:";

struct OctaveRecord {
  std::string name;
  std::string_view type;
  std::map<std::string_view, std::string_view> keys;
  Shape dimensions;  ///< the line after "ndims". With it, values come column by column
  std::string_view body;

  [[nodiscard]] bool type_has(std::string_view word) const {
    return type.find(word) != std::string_view::npos;
  }
};

/// Reads the numbers of one record.
class OctaveNumbers {
 public:
  OctaveNumbers(std::string_view file, std::string_view body) : file_(file), rest_(body) {}

  Complex next() {
    const std::string_view word = next_word();
    const auto number = parse_number(word);
    if (!number || number->has_comma) {
      refuse("{}: {} is not a number", place(word), excerpt(word));
    }
    return number->value;
  }

  /// From 1..n in the file to 0..n−1.
  std::size_t next_index(std::size_t n) {
    const std::string_view word = next_word();
    std::string_view digits = word;
    const std::size_t index = take_count(digits).value_or(0);
    if (index < 1 || index > n || !digits.empty()) {
      refuse("{}: {} is not an index from 1 to {}", place(word), excerpt(word), n);
    }
    return index - 1;
  }

  void expect_end() {
    if (const std::string_view word = take_word(rest_); !word.empty() && word.front() != '#') {
      refuse("{}: more values than its size declares", place(word));
    }
  }

 private:
  std::string_view next_word() {
    const std::string_view word = take_word(rest_);
    if (word.empty()) {
      refuse("{}: truncated: fewer values than its size declares", place(word));
    }
    return word;
  }

  [[nodiscard]] std::string place(std::string_view word) const {
    return describe_offset(file_, word.data() - file_.data());
  }

  std::string_view file_;
  std::string_view rest_;
};

std::size_t declared_count(const OctaveRecord& record, std::string_view key) {
  const auto found = record.keys.find(key);
  std::string_view text = found == record.keys.end() ? "" : found->second;
  const auto count = take_count(text);
  if (!count || !text.empty()) {
    refuse("variable {}: truncated or damaged: no count follows \"# {}:\"", excerpt(record.name),
           key);
  }
  return *count;
}

Shape octave_shape(const OctaveRecord& record) {
  if (record.type.ends_with("scalar") || record.type == "bool") {
    return {1, 1};
  }
  if (record.type_has("permutation")) {
    return {declared_count(record, "size"), declared_count(record, "size")};
  }
  if (!record.dimensions.empty()) {
    return record.dimensions;
  }
  return {declared_count(record, "rows"), declared_count(record, "columns")};
}

bool lists_every_entry(const OctaveRecord& record) {
  return !record.type_has("sparse") && !record.type_has("diagonal") &&
         !record.type_has("permutation");
}

/// Of a sparse, diagonal or permutation matrix, row by row.
void fill_special(const OctaveRecord& record, std::size_t n, OctaveNumbers& numbers,
                  std::vector<Complex>& values) {
  const std::size_t count = record.type_has("sparse") ? declared_count(record, "nnz") : n;
  const auto orient = record.keys.find("orient");
  const bool by_column = orient != record.keys.end() && orient->second == "c";
  for (std::size_t at = 0; at < count; ++at) {
    if (record.type_has("sparse")) {
      const std::size_t row = numbers.next_index(n);
      const std::size_t column = numbers.next_index(n);
      values[row * n + column] = numbers.next();
    } else if (record.type_has("diagonal")) {
      values[at * n + at] = numbers.next();
    } else {
      const std::size_t other = numbers.next_index(n);
      values[by_column ? other * n + at : at * n + other] = 1;
    }
  }
}

/// Only square matrices and stacks of them are ever loaded.
std::vector<Complex> load_octave(const OctaveRecord& record, std::string_view file) {
  const Shape shape = octave_shape(record);
  OctaveNumbers numbers(file, record.body);
  std::vector<Complex> values(static_cast<std::size_t>(entry_count(shape)));
  if (lists_every_entry(record)) {
    std::generate(values.begin(), values.end(), [&] { return numbers.next(); });
  } else {
    fill_special(record, shape[0], numbers, values);
  }
  numbers.expect_end();
  return values;
}

class OctaveParser {
 public:
  explicit OctaveParser(std::string_view text) : file_(text), rest_(text) {}

  Contents parse() {
    if (!file_.ends_with('\n')) {
      refuse("{}: truncated: Octave ends every line, but this last one is cut off",
             describe_offset(file_, file_.size()));
    }
    take_body();
    while (!rest_.empty()) {
      add_variables("", 0);
    }
    return std::move(contents_);
  }

 private:
  /// The fields of a struct become variables of their own, "s.A".
  void add_variables(const std::string& prefix, int depth) {
    OctaveRecord record = take_record(depth);
    record.name.insert(0, prefix);
    if (record.type != "scalar struct") {
      contents_.add(take_value(record, depth));
      return;
    }
    for (std::size_t left = declared_count(record, "length"); left > 0; --left) {
      add_variables(record.name + '.', depth + 1);
    }
  }

  Variable take_value(const OctaveRecord& record, int depth) {
    if (record.type == "cell") {
      return list_of(record.name, take_children(entry_count(octave_shape(record)), depth));
    }
    if (record.type_has("string")) {
      return {.name = record.name, .problem = "text"};
    }
    if (!record.type.ends_with("matrix") && !record.type.ends_with("scalar") &&
        record.type != "bool") {
      if (record.keys.contains("length")) {
        take_children(static_cast<double>(declared_count(record, "length")), depth);
      }
      return {.name = record.name, .problem = "of type " + excerpt(record.type)};
    }
    const Shape shape = octave_shape(record);
    if (lists_every_entry(record) ? 2 * entry_count(shape) > static_cast<double>(record.body.size())
                                  : !record.dimensions.empty()) {
      refuse("variable {}, {}: truncated: fewer values than its size {} declares",
             excerpt(record.name), describe_offset(file_, record.body.data() - file_.data()),
             describe_shape(shape));
    }
    return {record.name, {{shape, !record.dimensions.empty(), [record, file = file_] {
                             return load_octave(record, file);
                           }}}};
  }

  std::vector<Variable> take_children(double count, int depth) {
    std::vector<Variable> children;
    while (static_cast<double>(children.size()) < count) {
      children.push_back(take_value(take_record(depth + 1), depth + 1));
    }
    return children;
  }

  OctaveRecord take_record(int depth) {
    check_nesting(depth);
    OctaveRecord record;
    const bool named = take_prefix(rest_, octave_name_key);
    record.name = trim(take_line(rest_));
    if (!named || !take_prefix(rest_, "# type:")) {
      refuse("{}: truncated or damaged: a value's name and type should follow", place());
    }
    record.type = trim(take_line(rest_));
    take_prefix(record.type, "global ");
    if (record.type == "function handle") {
      take_captured_count(record);
    }
    while (!at_record() && take_prefix(rest_, "#")) {
      take_key(record);
    }
    record.body = take_body();
    return record;
  }

  void take_key(OctaveRecord& record) {
    const std::string_view line = take_line(rest_);
    const std::size_t colon = std::min(line.find(':'), line.size());
    const std::string_view key = trim(line.substr(0, colon));
    record.keys[key] = trim(line.substr(std::min(colon + 1, line.size())));
    if (key == "ndims") {
      std::string_view lengths = take_line(rest_);
      record.dimensions.clear();
      while (const auto length = take_count(lengths)) {
        record.dimensions.push_back(*length);
      }
      if (record.dimensions.size() != declared_count(record, key) ||
          record.dimensions.size() > limits::axes) {
        refuse("{}: the dimensions above cannot be read", place());
      }
    } else if (key == "length" && record.type_has("string")) {  // text may look like a record
      rest_.remove_prefix(std::min(declared_count(record, key), rest_.size()));
    }
  }

  /// An anonymous function is followed by the variables that it has captured.
  void take_captured_count(OctaveRecord& record) {
    std::string_view body = take_body();
    while (!body.empty()) {
      if (std::string_view line = take_line(body); take_prefix(line, "# length:")) {
        record.keys["length"] = trim(line);
      }
    }
  }

  [[nodiscard]] bool at_record() const {
    std::string_view ahead = rest_;
    return take_prefix(ahead, octave_name_key);
  }

  std::string_view take_body() {
    const char* start = rest_.data();
    while (!rest_.empty()) {
      std::string_view after = rest_;
      if (trim(take_line(after)).starts_with(octave_name_key)) {
        break;
      }
      rest_ = after;
    }
    return {start, rest_.data()};
  }

  [[nodiscard]] std::string place() const {
    return describe_offset(file_, file_.size() - rest_.size());
  }

  std::string_view file_;
  std::string_view rest_;
  Contents contents_{.habit = StackAxis::last};
};

}  // namespace

bool is_octave_text(std::string_view text) {
  for (bool after_name = false; take_prefix(text, "#");) {
    const std::string_view comment = trim(take_line(text));
    if (comment.starts_with("Created by Octave") || (after_name && comment.starts_with("type:"))) {
      return true;
    }
    after_name = comment.starts_with("name:");
  }
  return false;
}

Contents parse_octave_text(std::string_view text) { return OctaveParser(text).parse(); }

}  // namespace jointeig::io
