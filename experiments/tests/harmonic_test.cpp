#include "problems/harmonic.h"

#include <gmock/gmock.h>

#include <numbers>

#include "config/config.h"
#include "jointeig/solvers.h"
#include "metrics/mode_errors.h"

namespace jointeig::experiments {
namespace {

std::shared_ptr<const HarmonicSource> harmonic_source(const std::string& keys) {
  const std::string text = R"({"name": "t", "realizations": 1, "solvers": ["eig-sum"],
      "problem": {"kind": "harmonic", "snr_db": [10], )" +
                           keys + "}}";
  return std::dynamic_pointer_cast<const HarmonicSource>(
      parse_config(text, "test", {}).problems.variants[0].source);
}

TEST(Harmonic, NoiselessDataGiveFrequenciesAndDampings) {
  const auto source = harmonic_source(R"("grid": [9, 8], "order": 4, "max_damping": 0.1)");
  EXPECT_THAT(source->sizes, testing::ElementsAre(Size{4, 2}));
  const Problem problem = source->draw({1, {4, 2}})->at(infinity);
  EXPECT_LT(problem.true_eigenvalues.cwiseAbs().minCoeff(), 0.99);
  const Answer answer{.eigenvalues = solve(problem.matrices).eigenvalues};
  for (const char* name : {"frequency_error", "damping_error"}) {
    EXPECT_THAT(metrics_for(source->truths), testing::Contains(name));
    EXPECT_LT(metric_named(name).measure(problem, answer), 1e-9);
  }
}

TEST(Harmonic, NoiseFollowsTheConvention) {
  for (const auto& [convention, ratio] : {std::pair{"paper", 0.01}, std::pair{"power", 0.1}}) {
    const auto source = harmonic_source(
        std::string(R"("grid": [30], "order": 2, "snr_convention": ")") + convention + '"');
    const Vector signal = source->samples(1, 3, infinity).values;
    EXPECT_NEAR((source->samples(1, 3, 20).values - signal).norm() / signal.norm(), ratio, 1e-12);
    EXPECT_FALSE(source->samples(1, 4, infinity).values.isApprox(signal));
  }
}

TEST(Harmonic, ErrorWrapsFrequenciesAndMatchesModes) {
  const double pi = std::numbers::pi;
  const Modes truth{RealMatrix{{pi - 0.01, 1.0}}, RealMatrix{{0.1, 0.2}}};
  const Modes estimate{RealMatrix{{1.04, 0.02 - pi}}, RealMatrix{{0.2, 0.3}}};
  EXPECT_NEAR(mode_errors(estimate, truth).frequency, 0.05, 1e-12);
  EXPECT_NEAR(mode_errors(estimate, truth).damping, 0.2, 1e-12);
}

TEST(Harmonic, RefusesAnOrderThatTheGridCannotResolve) {
  EXPECT_THAT([] { harmonic_source(R"("grid": [5, 5], "order": 7)"); },
              testing::ThrowsMessage<std::invalid_argument>(testing::AllOf(
                  testing::HasSubstr("problem"), testing::HasSubstr("resolves 1 to 6 modes"))));
}

}  // namespace
}  // namespace jointeig::experiments
