#include <algorithm>
#include <cmath>

#include "jointeig/experiments/problem.h"

namespace jointeig::experiments {

NoiseLevels::NoiseLevels(const ConfigNode& problem) {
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
  power = problem.choice_or("snr_convention", {"paper", "power"}) == "power";
}

double NoiseLevels::amplitude_ratio(double snr_db) const {
  return std::pow(10.0, -snr_db / (power ? 20 : 10));
}

}  // namespace jointeig::experiments
