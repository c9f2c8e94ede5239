#include "variable.h"

#include <algorithm>
#include <memory>

#include "jointeig/io/text.h"

namespace jointeig::io {

void Contents::add(Variable variable) {
  if (variables.size() == limits::variables) {
    refuse("more variables than the limit of {}", limits::variables);
  }
  variables.push_back(std::move(variable));
}

Array loaded_array(Shape shape, bool column_major, std::vector<Complex> values) {
  return {std::move(shape), column_major,
          [kept = std::make_shared<std::vector<Complex>>(std::move(values))] { return *kept; }};
}

Variable list_of(std::string name, std::vector<Variable> elements) {
  Variable list{.name = std::move(name), .is_list = true};
  for (Variable& element : elements) {
    if (element.is_list || !element.problem.empty()) {
      list.problem = fmt::format("element {}: {}", list.arrays.size() + 1,
                                 element.is_list ? "a list inside a list" : element.problem);
      list.flawed = !list.arrays.empty() && entry_count(list.arrays[0].shape) > 1;
      return list;
    }
    list.arrays.push_back(std::move(element.arrays.front()));
  }
  if (list.arrays.empty()) {
    list.problem = "an empty list";
  }
  return list;
}

double entry_count(const Shape& shape) {
  if (std::find(shape.begin(), shape.end(), 0) != shape.end()) {
    return 0;
  }
  double count = 1;
  for (const std::size_t length : shape) {
    count *= static_cast<double>(length);
  }
  return count;
}

std::string describe_shape(const Shape& shape) {
  std::string text;
  for (const std::size_t length : shape) {
    text += fmt::format("{}{}", text.empty() ? "" : "x", length);
  }
  return shape.size() > 1 ? text : shape.empty() ? "a scalar" : "a vector of " + text;
}

std::string describe_name(const std::string& name) {
  return name.empty() ? "" : "variable " + excerpt(name);
}

void check_nesting(int depth) {
  if (depth > limits::nesting) {
    refuse("nested deeper than the limit of {} levels", limits::nesting);
  }
}

}  // namespace jointeig::io
