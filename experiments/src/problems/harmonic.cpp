#include "problems/harmonic.h"

#include <cmath>
#include <numbers>
#include <stdexcept>

#include "jointeig/random.h"

namespace jointeig::experiments {
namespace {

constexpr std::size_t most_axes = 16;
constexpr Index longest_axis = 100'000'000;
constexpr Index most_modes = 10'000;

Shape read_shape(const ConfigNode& node) {
  Shape shape;
  for (const ConfigNode& length : node.items(1, most_axes)) {
    shape.push_back(length.integer(2, longest_axis));
  }
  return shape;
}

// The samples with their FFT buffers, and two Lanczos bases of a few times the order.
double harmonic_working_bytes(const Shape& grid, const Shape& window, Index order) {
  double samples = 1;
  double rows = 1;
  double columns = 1;
  for (std::size_t axis = 0; axis < grid.size(); ++axis) {
    samples *= static_cast<double>(grid[axis]);
    rows *= static_cast<double>(window[axis]);
    columns *= static_cast<double>(grid[axis] - window[axis] + 1);
  }
  return sizeof(Complex) * (16 * samples + (rows + columns) * static_cast<double>(8 * order + 48));
}

const Registered<ProblemKind> harmonic_kind({
    .name = "harmonic",
    .summary = "the shift matrices that ESPRIT makes of noisy samples of random modes",
    .keys = {"grid", "order", "window", "max_damping", "snr_db", "snr_convention"},
    .read = [](const ConfigNode& problem) { return std::make_unique<HarmonicSource>(problem); },
});

}  // namespace

class HarmonicSource::Draw : public Realization {
 public:
  Draw(const HarmonicSource& source, std::uint64_t seed, std::size_t realization)
      : source_(source) {
    const Index axes = std::ssize(source.grid_);
    RandomStream random{seed, hash_text("harmonic"), static_cast<std::uint64_t>(source.order_),
                        static_cast<std::uint64_t>(axes), realization};
    modes_ = {RealMatrix(axes, source.order_), RealMatrix(axes, source.order_)};
    poles_.resize(axes, source.order_);
    for (Index i = 0; i < poles_.size(); ++i) {
      modes_.frequencies(i) = std::numbers::pi * (2 * random.uniform() - 1);
      modes_.dampings(i) = source.max_damping_ * random.uniform();
      poles_(i) = std::polar(std::exp(-modes_.dampings(i)), modes_.frequencies(i));
    }
    signal_ = synthesize(modes_, random.complex_normal_matrix(source.order_, 1), source.grid_);
    noise_ = random.complex_normal_matrix(signal_.values.size(), 1);
    noise_ *= signal_.values.norm() / noise_.norm();
  }

  [[nodiscard]] Samples samples(double snr_db) const {
    return {signal_.shape, signal_.values + source_.noise_.amplitude_ratio(snr_db) * noise_};
  }

  Problem at(double snr_db) override {
    return {shift_matrices(samples(snr_db), source_.order_, source_.window_), poles_, {}, modes_};
  }

 private:
  const HarmonicSource& source_;
  Modes modes_;
  Matrix poles_;
  Samples signal_;
  Vector noise_;  // as strong as the signal
};

HarmonicSource::HarmonicSource(const ConfigNode& problem)
    : noise_(problem),
      grid_(read_shape(problem["grid"])),
      order_(problem["order"].integer(1, most_modes)),
      max_damping_(problem.number_or("max_damping", 0, 0, 10)) {
  const Shape window = problem.has("window") ? read_shape(problem["window"]) : Shape{};
  try {
    window_ = resolve_window(grid_, order_, window);
  } catch (const std::invalid_argument& error) {
    problem.fail(error.what());
  }
  sizes = {{order_, std::ssize(grid_)}};
  snrs_db = noise_.snrs_db;
  real = false;
  truths = {"eigenvalues", "frequencies"};
  if (max_damping_ > 0) {
    truths.insert("dampings");
  }
  working_bytes = harmonic_working_bytes(grid_, window_, order_);
}

std::unique_ptr<Realization> HarmonicSource::draw(const DrawKey& key) const {
  return std::make_unique<Draw>(*this, key.seed, key.realization);
}

Samples HarmonicSource::samples(std::uint64_t seed, std::size_t realization, double snr_db) const {
  return Draw(*this, seed, realization).samples(snr_db);
}

}  // namespace jointeig::experiments
