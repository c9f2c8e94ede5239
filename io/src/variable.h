#pragma once

#include <fmt/core.h>

#include <cstddef>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "jointeig/io/matrix_files.h"

// What every format's parser yields: named arrays, whose shapes are known before they are loaded.

namespace jointeig::io {

namespace limits {
inline constexpr std::size_t n = 10'000;
inline constexpr std::size_t K = 1'000'000;
inline constexpr std::size_t entries = 1'000'000'000;
inline constexpr std::size_t variables = 20'000;
inline constexpr std::size_t axes = 32;
inline constexpr int nesting = 32;
inline constexpr std::size_t file_bytes = std::size_t{16} << 30;
}  // namespace limits

using Shape = std::vector<std::size_t>;

struct Array {
  Shape shape;
  bool column_major = false;  ///< whether the first index runs fastest
  /// All entry_count(shape) values. It may refer to the file's bytes.
  std::function<std::vector<Complex>()> load;
  bool first_axis_counts = false;  ///< the format leaves no doubt that it is (K, n, n)
};

struct Variable {
  std::string name;
  std::vector<Array> arrays;  ///< one, or one for each element of a list
  bool is_list = false;       ///< a cell array
  std::string problem;        ///< why it holds no numbers, where it does not
  bool flawed = false;  ///< it is meant as matrices all the same, so it is not to be passed by
};

struct Contents {
  std::vector<Variable> variables;
  StackAxis habit = StackAxis::first;
  std::vector<std::string> notes;

  /// Throws beyond limits::variables.
  void add(Variable variable);
};

template <class... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> format, Args&&... args) {
  throw InputError(fmt::format(format, std::forward<Args>(args)...));
}

/// Calls `work`, and puts `place` before the message of an InputError from it.
template <class Work>
auto within(const std::string& place, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    refuse("{}{}{}", place, place.empty() ? "" : ": ", error.what());
  }
}

/// An array whose values have been read already.
Array loaded_array(Shape shape, bool column_major, std::vector<Complex> values);

/// The cell array of these elements, which has a problem unless each is a plain array.
Variable list_of(std::string name, std::vector<Variable> elements);

/// A double, which cannot overflow.
double entry_count(const Shape& shape);

/// "3x3x5"
std::string describe_shape(const Shape& shape);

/// "variable \"A\"", or nothing for a file's nameless array.
std::string describe_name(const std::string& name);

void check_nesting(int depth);

}  // namespace jointeig::io
