#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "jointeig/experiments/config_node.h"
#include "jointeig/solver.h"

namespace jointeig::experiments {

struct TimedResult {
  Result result;
  double seconds = 0;  ///< wall time of the solve, its start included
};

/// One worker thread's use of a method. It is opened at the thread's first trial with that entry,
/// and destroyed by the same thread at the end of the run.
class Session {
 public:
  virtual ~Session() = default;

  /// An exception is a counted failure with its message kept, and the session is used again.
  /// Once `interrupted` is set, return or throw soon: the trial is discarded.
  virtual TimedResult solve(const MatrixSet& matrices, const Options& options,
                            const std::atomic<bool>& interrupted) = 0;
};

/// What a solver entry runs: a solver of the library, or a function in another language.
class Method {
 public:
  virtual ~Method() = default;

  /// An exception here ends the run, with exit code 2.
  [[nodiscard]] virtual std::unique_ptr<Session> open(
      const std::atomic<bool>& interrupted) const = 0;

  /// Throws if it cannot work at all. Called before a run touches its folder.
  virtual void check() const {}

  /// Changes when its code does. The entry's own keys are accounted for elsewhere.
  [[nodiscard]] virtual std::string code_fingerprint() const = 0;
};

/// An element of a config's `solvers`.
struct SolverEntry {
  std::string name;
  std::string label;
  std::shared_ptr<const Method> method;  ///< null for the bound
  Options options;                       ///< resolved, but for the seed and the callback

  /// Stop when an iteration changes f by less than this times the initial f.
  std::optional<double> stop_below_decrease;
  /// Stop when f ≤ (1 + cost_slack) times the cost that this label reached on the same problem.
  std::string stop_at_cost_of;
  double cost_slack = 0;

  /// The resolved entry as canonical JSON.
  std::string definition;
};

/// A kind of entry that is marked by a key of its own, listed in src/config/solver_entry.cpp.
/// `name`, `label` and `init` are read by the caller, and `read` takes the rest.
struct MethodKind {
  std::string marker;             ///< such as "python"
  std::vector<std::string> keys;  ///< its other keys
  std::shared_ptr<const Method> (*read)(const ConfigNode& entry);
};

SolverEntry read_solver_entry(const ConfigNode& node);

/// A solver of the library as a Method.
std::shared_ptr<const Method> library_method(const Solver& solver);

}  // namespace jointeig::experiments
