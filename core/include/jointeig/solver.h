#pragma once

#include <functional>
#include <limits>
#include <string>
#include <vector>

#include "jointeig/matrix_set.h"
#include "jointeig/options.h"
#include "jointeig/result.h"

namespace jointeig {

/// A numeric option of one solver. Its name is a config key, and a key of Options::parameters.
struct Parameter {
  std::string name;
  std::string help;
  double default_value = 0;
  double minimum = -std::numeric_limits<double>::infinity();
  double maximum = std::numeric_limits<double>::infinity();
  bool integer = false;
};

/// A solver with all that a front end needs to list it, check its options and run it.
struct Solver {
  std::string name;
  std::string summary;
  std::function<Result(const MatrixSet&, const Options&)> solve;

  /// Whether it takes a start, max_iterations and tolerance, and reports iterations.
  bool iterative = true;
  int max_iterations = 1000;
  double tolerance = 1e-8;
  /// Whether it takes Options::weights and Options::standard_errors.
  bool statistical = false;
  std::vector<Parameter> parameters = {};
  /// The name of its file in baselines/, set on registration. Empty for core's solvers.
  std::string source_file = {};

  /// The options with this solver's defaults filled in. Throws std::invalid_argument for a value
  /// out of range or a parameter that it does not have.
  [[nodiscard]] Options resolve(Options options) const;

  /// Runs `solve` with resolved options. Init::automatic balances the set and becomes a given
  /// start; a set that this start solves, or finds defective, gets no iterations.
  Result operator()(const MatrixSet& matrices, const Options& options = {}) const;
};

}  // namespace jointeig
