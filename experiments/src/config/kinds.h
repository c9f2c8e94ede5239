#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "jointeig/experiments/config_node.h"

// Tables whose rows have a `name`, chosen by a config's key `kind`.

namespace jointeig::experiments {

template <class Kind>
std::vector<std::string> names_of(const std::vector<Kind>& kinds) {
  std::vector<std::string> names;
  names.reserve(kinds.size());
  for (const Kind& kind : kinds) {
    names.push_back(kind.name);
  }
  return names;
}

template <class Kind>
const Kind& kind_of(const ConfigNode& node, const std::vector<Kind>& kinds) {
  const std::string name = node["kind"].choice(names_of(kinds));
  return *std::find_if(kinds.begin(), kinds.end(),
                       [&](const Kind& kind) { return kind.name == name; });
}

}  // namespace jointeig::experiments
