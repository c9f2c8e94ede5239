#pragma once

#include <string>
#include <vector>

#include "jointeig/experiments/config.h"

// A config's `figures` and `claims`, and the names by which they refer to a run's data.

namespace jointeig::experiments {

/// Checks `figures`, which the plots package draws from run.json, and adds the recorder of
/// `claims`. All else of `config` has been read.
void read_figures_and_claims(const ConfigNode& root, Config& config);

/// The key `data`: "summary", or the kind of one of the config's recorders of curves.
std::string read_curve_data(const ConfigNode& owner, const Config& config);
std::vector<std::string> metrics_of(const std::string& data, const Config& config);
bool has_iterations(const std::string& data);

/// Labels of solvers, or of curves that a recorder adds.
std::string read_series_label(const ConfigNode& node, const Config& config);
std::vector<std::string> read_series(const ConfigNode& list, const Config& config);

}  // namespace jointeig::experiments
