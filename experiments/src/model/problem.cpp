#include "model/problem.h"

#include <algorithm>
#include <cmath>

namespace jointeig::experiments {

std::vector<Size> read_sizes(const ConfigNode& problem) {
  std::vector<Size> sizes;
  for (const ConfigNode& node : problem["sizes"].items()) {
    node.allow_keys({"n", "K"});
    const Size size{node["n"].integer(1, 10'000), node["K"].integer(1, 100'000)};
    if (std::find(sizes.begin(), sizes.end(), size) != sizes.end()) {
      node.fail("duplicate size");
    }
    sizes.push_back(size);
  }
  return sizes;
}

std::vector<double> read_snrs(const ConfigNode& problem) {
  std::vector<double> snrs_db;
  for (const ConfigNode& node : problem["snr_db"].items()) {
    if (node.is_text() && node.text() != "inf") {
      node.fail(R"(expected a number without quotes, or "inf" for no noise)");
    }
    const double snr_db = node.is_text() ? infinity : node.number(-100, 1000);
    if (std::find(snrs_db.begin(), snrs_db.end(), snr_db) != snrs_db.end()) {
      node.fail("duplicate SNR");
    }
    snrs_db.push_back(snr_db);
  }
  return snrs_db;
}

NoiseLevels::NoiseLevels(const ConfigNode& problem)
    : snrs_db(read_snrs(problem)),
      power(problem.choice_or("snr_convention", {"paper", "power"}) == "power") {}

double NoiseLevels::amplitude_ratio(double snr_db) const {
  return std::pow(10.0, -snr_db / (power ? 20 : 10));
}

}  // namespace jointeig::experiments
