#pragma once

#include <string>
#include <vector>

#include "model/setting.h"

namespace jointeig::experiments {

/// An object of a config, with one value of each key that it sweeps, and without `sweep`.
struct SweptNode {
  ConfigNode node;  ///< a stand-in
  std::vector<SweptValue> values;
};

/// Every combination, with the first key varying slowest; one, if there is no sweep. A key may lead
/// into objects, as "clusters.spread" does. The value null leaves the key out. `fixed` are the keys
/// that cannot be swept.
std::vector<SweptNode> expand_sweep(const ConfigNode& owner, const std::vector<std::string>& fixed);

/// "clusters" of "clusters.spread"
std::string outermost_key(const std::string& swept_key);

}  // namespace jointeig::experiments
