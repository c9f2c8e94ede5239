#pragma once

#include "answer/answer.h"
#include "jointeig/solver.h"

// What happens around a solver's own function.

namespace jointeig {

struct Job {
  const Solver& solver;
  const Options& options;  ///< resolved
  /// As solve_with does it. Otherwise as Solver::operator() does: structure is not looked for, a
  /// set is balanced only for the automatic start, and the paper's solvers end where they end.
  bool with_care;

  [[nodiscard]] bool starts_automatically() const {
    return solver.iterative && options.init == Init::automatic;
  }
  [[nodiscard]] bool uses_default_solver() const { return solver.name == "jd-pcg"; }
  [[nodiscard]] bool finds_structure() const {
    return with_care && options.structure == Structure::automatic;
  }
  /// With a tolerance of 0 the solver is to run even on a solved set.
  [[nodiscard]] bool ends_at(const Answer& start) const {
    return start.is_final && (options.tolerance != 0.0 || !is_usable(start.result.status));
  }
};

Result run_job(const Job& job, const MatrixSet& matrices);

/// The two ways through a job: with a unitary U, and with any.
Answer run_unitary(const Job& job, const MatrixSet& matrices, Structure structure);
Answer run_general(const Job& job, const MatrixSet& matrices, bool real);

/// Gives the result of a start that needed no iteration what the solver would have: the one call of
/// the callback, the trace, and the statistics.
void report_solved(const Job& job, const MatrixSet& matrices, Result& result);

/// The last step of a job.
void finish_job(const Job& job, Result& result);

}  // namespace jointeig
