#pragma once

#include "jointeig/esprit.h"

namespace jointeig::experiments {

/// The details of a problem that knows "frequencies" or "dampings".
struct TrueModes {
  Modes modes;
  Shape grid;
};

struct ModeErrors {
  double frequency = 0;
  double damping = 0;
};

/// The ℓ2 norms of the differences over all modes and axes, with frequencies wrapped to [−π, π],
/// under the matching of modes that makes the frequency error least.
ModeErrors mode_errors(const Modes& estimate, const Modes& truth);

}  // namespace jointeig::experiments
