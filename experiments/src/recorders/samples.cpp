#include <fmt/format.h>

#include "problems/harmonic.h"
#include "recorders/file_recorder.h"

// The samples of the first realization of a harmonic problem, with the first of any swept values.

namespace jointeig::experiments {
namespace {

std::string samples_csv(const Samples& samples) {
  std::string text;
  for (std::size_t axis = 0; axis < samples.shape.size(); ++axis) {
    text += fmt::format("m{},", axis + 1);
  }
  text += "real,imag\n";
  for (Index point = 0; point < samples.values.size(); ++point) {
    Index stride = samples.values.size();
    for (const Index length : samples.shape) {
      stride /= length;
      text += fmt::format("{},", point / stride % length);
    }
    const Complex x = samples.values[point];
    text += fmt::format("{:.6g},{:.6g}\n", x.real(), x.imag());
  }
  return text;
}

std::unique_ptr<Recorder> read_samples_recorder(const ConfigNode& node, const Config& config) {
  const auto source =
      std::dynamic_pointer_cast<const HarmonicSource>(config.problems.variants.front().source);
  if (!source) {
    node.fail(R"(needs a problem of the kind "harmonic")");
  }
  const double snr_db = node.has("snr_db") ? node["snr_db"].number(-100, 1000) : infinity;
  return file_recorder("samples.csv", [source, snr_db](const FinishedRun& run) {
    return samples_csv(source->samples(run.config.seed, 0, snr_db));
  });
}

const Registered<RecorderKind> samples_kind({"samples", {"snr_db"}, read_samples_recorder});

}  // namespace

}  // namespace jointeig::experiments
