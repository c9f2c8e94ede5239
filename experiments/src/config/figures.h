#pragma once

#include "model/experiment.h"

namespace jointeig::experiments {

/// Checks a config's `figures` against configs/schema.json, which alone says what they may hold,
/// and writes its defaults into them. The plots package then draws them from run.json.
void check_figures(const ConfigNode& figures, const Config& config);

}  // namespace jointeig::experiments
