#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "jointeig/experiments/config_node.h"
#include "jointeig/experiments/trials.h"
#include "jointeig/matrix_set.h"

namespace jointeig::experiments {

struct Problem {
  MatrixSet matrices;
  Matrix true_eigenvalues = {};   ///< K×n, or empty: no eigenvalue_error
  Matrix true_eigenvectors = {};  ///< n×n, or empty: no eigenvector_error
};

/// What the SNRs of one size and realization share. One thread uses it.
class Realization {
 public:
  virtual ~Realization() = default;

  /// Called only for an SNR with work to do, once for all solvers, in any order.
  virtual Problem at(double snr_db) = 0;

  /// One value for each of ProblemSource::extra_metrics, from a solver's K×n eigenvalues.
  [[nodiscard]] virtual std::vector<double> extra_metrics(const Matrix& /*eigenvalues*/) const {
    return {};
  }

  /// The Cramér-Rao bound on eigenvalue_error, if ProblemSource::has_bound.
  virtual double eigenvalue_bound(double /*snr_db*/) { return not_available; }
};

/// The `problem` of a config. Its constructor fills the fields; all threads share it.
class ProblemSource {
 public:
  virtual ~ProblemSource() = default;

  /// Depends on its arguments and the config's `problem` alone.
  [[nodiscard]] virtual std::unique_ptr<Realization> draw(std::uint64_t seed, Size size,
                                                          std::size_t realization) const = 0;

  std::vector<Size> sizes;                        ///< distinct
  std::vector<double> snrs_db = {not_available};  ///< distinct
  std::vector<std::string> extra_metrics;         ///< at most two: columns after `seconds`
  bool has_true_eigenvalues = false;
  bool has_true_eigenvectors = false;
  bool has_bound = false;
  /// A hash of whatever defines the problems besides the config, such as the content of files.
  std::string data_fingerprint;
  /// Memory for one Realization, if more than a few copies of the matrices.
  double working_bytes = 0;
  /// Choices made in reading the input, which the user should know of.
  std::vector<std::string> notes;
};

/// Looks up `kind` in the table of src/problems/kinds.cpp, and lets it read the rest.
std::unique_ptr<ProblemSource> read_problem(const ConfigNode& node);
std::vector<std::string> problem_kinds();

/// The keys `snr_db` (numbers, or "inf" for no noise) and `snr_convention`.
struct NoiseLevels {
  explicit NoiseLevels(const ConfigNode& problem);

  /// ‖noise‖/‖signal‖: 10^(−SNR/10) by the paper's convention, 10^(−SNR/20) by that of power.
  [[nodiscard]] double amplitude_ratio(double snr_db) const;

  std::vector<double> snrs_db;
  bool power = false;
};

/// Σ_k Σ_i |λ̂_k,π(i) − λ_ki|² under the best permutation π common to all k. Both are K×n.
double eigenvalue_error(const Matrix& estimate, const Matrix& truth);

/// The mean of sin² of the angle between matched columns, under the best matching. It is in [0, 1],
/// and does not depend on the scales or phases of the columns.
double eigenvector_error(const Matrix& estimate, const Matrix& truth);

}  // namespace jointeig::experiments
