#pragma once

#include "jointeig/esprit.h"
#include "jointeig/experiments/problem.h"

namespace jointeig::experiments {

/// Harmonic retrieval: noisy samples of random modes, which ESPRIT turns into one matrix per axis.
class HarmonicSource : public ProblemSource {
 public:
  explicit HarmonicSource(const ConfigNode& problem);

  [[nodiscard]] std::unique_ptr<Realization> draw(std::uint64_t seed, Size size,
                                                  std::size_t realization) const override;

  /// The array behind a problem.
  [[nodiscard]] Samples samples(std::uint64_t seed, std::size_t realization, double snr_db) const;

 private:
  class Draw;

  NoiseLevels noise_;
  Shape grid_;
  Shape window_;
  Index order_ = 0;
  double max_damping_ = 0;
};

std::unique_ptr<ProblemSource> read_harmonic_problem(const ConfigNode& problem);

struct ModeErrors {
  double frequency = 0;
  double damping = 0;
};

/// The ℓ2 norms of the differences over all modes and axes, with frequencies wrapped to [−π, π],
/// under the matching of modes that makes the frequency error least.
ModeErrors mode_errors(const Modes& estimate, const Modes& truth);

}  // namespace jointeig::experiments
