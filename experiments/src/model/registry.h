#pragma once

#include <algorithm>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <vector>

#include "text/config_node.h"

namespace jointeig::experiments {

/// A file adds a problem kind, a metric or a recorder by defining one constant of this type.
template <class Kind>
class Registered {
 public:
  explicit Registered(Kind kind, [[maybe_unused]] const char* file = __builtin_FILE()) {
    if constexpr (requires { kind.source_file; }) {
      kind.source_file = std::filesystem::path(file).filename().string();
    }
    rows().push_back(std::move(kind));
  }

  /// Sorted by name. Not for use before main().
  static const std::vector<Kind>& all() {
    static const std::vector<Kind> sorted = sorted_rows();
    return sorted;
  }

 private:
  static std::vector<Kind>& rows() {
    static std::vector<Kind> kinds;
    return kinds;
  }

  static std::vector<Kind> sorted_rows() {
    std::vector<Kind> kinds;
    for (const Kind& kind : rows()) {
      const auto place = std::find_if(kinds.begin(), kinds.end(),
                                      [&](const Kind& other) { return other.name >= kind.name; });
      if (place != kinds.end() && place->name == kind.name) {
        throw std::logic_error("two source files register the name \"" + kind.name + '"');
      }
      kinds.insert(place, kind);
    }
    return kinds;
  }
};

template <class Kind>
std::vector<std::string> names_of(const std::vector<Kind>& kinds) {
  std::vector<std::string> names;
  names.reserve(kinds.size());
  for (const Kind& kind : kinds) {
    names.push_back(kind.name);
  }
  return names;
}

/// The kind that the node's key `kind` names. The node may have its keys, and `more_keys`.
template <class Kind>
const Kind& kind_of(const ConfigNode& node, const std::vector<std::string>& more_keys = {}) {
  const std::vector<Kind>& kinds = Registered<Kind>::all();
  const std::string name = node["kind"].choice(names_of(kinds));
  const Kind& kind =
      *std::find_if(kinds.begin(), kinds.end(), [&](const Kind& row) { return row.name == name; });
  std::vector<std::string> keys = {"kind"};
  keys.insert(keys.end(), kind.keys.begin(), kind.keys.end());
  keys.insert(keys.end(), more_keys.begin(), more_keys.end());
  node.allow_keys(keys);
  return kind;
}

}  // namespace jointeig::experiments
