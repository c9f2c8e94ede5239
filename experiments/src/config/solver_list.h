#pragma once

#include <string>
#include <vector>

#include "model/experiment.h"

namespace jointeig::experiments {

/// Reads `solvers` and `bound`. In the document, an entry with a sweep becomes one for each label.
void read_solvers(const ConfigNode& root, Config& config);

/// Keeps only the solvers of Overrides::solvers, in the config and in its document.
void select_solvers(const std::vector<std::string>& items, const ConfigNode& root, Config& config);

}  // namespace jointeig::experiments
