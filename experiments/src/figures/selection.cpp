#include "figures/selection.h"

#include <algorithm>

namespace jointeig::experiments {
namespace {

std::vector<double> read_filter_values(const ConfigNode& where, const std::string& key) {
  std::vector<double> values;
  if (const auto list = where.find(key)) {
    for (const ConfigNode& item : list->items()) {
      const bool noiseless = key == "snr_db" && item.is_text() && item.choice({"inf"}) == "inf";
      values.push_back(noiseless ? infinity : item.number(-infinity, infinity));
    }
  }
  return values;
}

bool allows(const std::vector<double>& values, double value) {
  return values.empty() || std::find(values.begin(), values.end(), value) != values.end();
}

}  // namespace

SettingFilter::SettingFilter(const ConfigNode& owner, const Config& config) {
  const auto where = owner.find("where");
  if (!where) {
    return;
  }
  where->allow_keys({"n", "K", "snr_db"});
  n_ = read_filter_values(*where, "n");
  K_ = read_filter_values(*where, "K");
  snr_db_ = read_filter_values(*where, "snr_db");
  if (select(config.layout()).empty()) {
    where->fail("matches none of the problem's settings");
  }
}

bool SettingFilter::passes(const Setting& setting) const {
  return allows(n_, static_cast<double>(setting.n)) && allows(K_, static_cast<double>(setting.K)) &&
         allows(snr_db_, setting.snr_db);
}

std::vector<std::size_t> SettingFilter::select(const Layout& layout) const {
  std::vector<std::size_t> indices;
  for (std::size_t index = 0; index < layout.settings.size(); ++index) {
    if (passes(layout.settings[index])) {
      indices.push_back(index);
    }
  }
  return indices;
}

}  // namespace jointeig::experiments
