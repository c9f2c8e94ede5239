#pragma once

#include <vector>

#include "jointeig/experiments/config.h"

namespace jointeig::experiments {

/// The optional key `where` of an object: {"n": [10, 20], "snr_db": [30]}.
class SettingFilter {
 public:
  /// Fails if none of the config's settings passes.
  SettingFilter(const ConfigNode& owner, const Config& config);

  [[nodiscard]] bool passes(const Setting& setting) const;

  /// The indices of the settings that pass.
  [[nodiscard]] std::vector<std::size_t> select(const Layout& layout) const;

 private:
  std::vector<double> n_, K_, snr_db_;  // empty: any
};

}  // namespace jointeig::experiments
