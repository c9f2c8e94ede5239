#include "selection.h"

#include <algorithm>
#include <tuple>

#include "jointeig/io/text.h"
#include "scan.h"

namespace jointeig::io {
namespace {

using Selection = std::vector<const Variable*>;

enum class Role { stack, matrix, scalar, other };

Role role_of(const Variable& variable) {
  if (!variable.problem.empty()) {
    return variable.flawed ? Role::stack : Role::other;
  }
  const Shape& shape = variable.arrays.front().shape;
  if (variable.is_list || shape.size() > 2) {
    return Role::stack;
  }
  if (entry_count(shape) == 1) {
    return Role::scalar;
  }
  return shape.size() == 2 && shape[0] > 1 && shape[1] > 1 ? Role::matrix : Role::other;
}

std::string describe_variable(const Variable& variable) {
  std::string kind = variable.problem;
  if (kind.empty()) {
    kind = variable.is_list ? fmt::format("a list of {}", variable.arrays.size())
                            : describe_shape(variable.arrays.front().shape);
  }
  return fmt::format("{} ({})", excerpt(variable.name), kind);
}

std::string describe_variables(const Selection& variables) {
  constexpr std::size_t most_shown = 12;
  std::string text;
  for (std::size_t i = 0; i < std::min(variables.size(), most_shown); ++i) {
    text += (i == 0 ? "" : ", ") + describe_variable(*variables[i]);
  }
  if (variables.size() > most_shown) {
    text += fmt::format(" and {} more", variables.size() - most_shown);
  }
  return text;
}

template <class Test>
Selection variables_that(const Contents& contents, const Test& test) {
  Selection found;
  for (const Variable& variable : contents.variables) {
    if (test(variable)) {
      found.push_back(&variable);
    }
  }
  return found;
}

/// MATLAB and Octave save A10 before A2.
void order_numbered_names(Selection& variables) {
  const auto stem = [](const Variable* variable) {
    std::string name = variable->name;
    std::erase_if(name, is_digit);
    return name;
  };
  if (std::all_of(variables.begin(), variables.end(),
                  [&](const Variable* variable) { return stem(variable) == stem(variables[0]); })) {
    std::sort(variables.begin(), variables.end(), [](const Variable* a, const Variable* b) {
      return std::forward_as_tuple(a->name.size(), a->name) <
             std::forward_as_tuple(b->name.size(), b->name);
    });
  }
}

Selection select_by_name(const Selection& all, const ReadOptions& options) {
  if (all.front()->name.empty()) {
    refuse("{} does not apply, as this file has no named variables", options.variables_option);
  }
  Selection chosen;
  for (const std::string& name : options.variables) {
    const auto found = std::find_if(
        all.begin(), all.end(), [&](const Variable* variable) { return variable->name == name; });
    if (found == all.end()) {
      refuse("no variable {}; it has {}", excerpt(name), describe_variables(all));
    }
    chosen.push_back(*found);
  }
  return chosen;
}

Selection select_by_role(Contents& contents, const Selection& all, const ReadOptions& options) {
  for (const Role role : {Role::stack, Role::matrix, Role::scalar}) {
    const auto has_role = [role](const Variable& variable) { return role_of(variable) == role; };
    Selection chosen = variables_that(contents, has_role);
    const Selection rest = variables_that(contents, std::not_fn(has_role));
    if (chosen.empty() || (role == Role::scalar && !rest.empty())) {
      continue;
    }
    if (role == Role::stack && chosen.size() > 1) {
      refuse("several variables could be the set: {}. Choose with {}", describe_variables(chosen),
             options.variables_option);
    }
    order_numbered_names(chosen);
    contents.notes.push_back(fmt::format(
        "took {}{}; {} chooses others", describe_variables(chosen),
        rest.empty() ? "" : ", and not " + describe_variables(rest), options.variables_option));
    return chosen;
  }
  refuse("no variable holds a matrix; it has {}", describe_variables(all));
}

}  // namespace

std::vector<const Variable*> select_variables(Contents& contents, const ReadOptions& options) {
  Selection all = variables_that(contents, [](const Variable&) { return true; });
  if (all.empty()) {
    refuse("it holds no variables");
  }
  if (!options.variables.empty()) {
    return select_by_name(all, options);
  }
  return all.size() == 1 ? all : select_by_role(contents, all, options);
}

}  // namespace jointeig::io
