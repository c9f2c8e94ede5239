#pragma once

#include <cmath>

#include "descent/derivatives.h"
#include "jointeig/progress.h"

namespace jointeig {

/// What one iteration did.
struct Step {
  double length = 0;  ///< ‖λS‖
  int inner_iterations = 0;
  bool stalled = false;  ///< no step along S lowers f
};

/// U ← U(I + λS) with λ from the paper's rule, whether f falls or not.
inline Step take_rule_step(Basis& basis, const Direction& S, const LineModel& model) {
  const double lambda = model.step();
  basis.try_step(S.Z, S.C, lambda);
  basis.accept_step();
  return {std::abs(lambda) / (2 * model.bound)};
}

/// The loop that all descent solvers share. Method(basis, gradient, arguments...) chooses and takes
/// each step in `Step iterate()`.
template <class Method, class... Arguments>
Result descend(const MatrixSet& matrices, const Options& options, Arguments... arguments) {
  Basis basis(matrices, options);
  Gradient gradient(basis);
  Method method(basis, gradient, arguments...);
  Progress progress(options);
  progress.offer_eigenvectors([&] { return basis.vectors(); });
  Step step;
  while (true) {
    gradient.update();
    basis.converge_at_rounding_floor(progress);
    progress.converge_if("<G, G/P>/f", gradient.stationarity());
    if (!progress.proceed(basis.true_cost(), step.length, step.inner_iterations)) {
      break;
    }
    // With tolerance 0 an exact problem goes on until squares of f would underflow, then idles.
    step = basis.cost() > 1e-120 ? method.iterate() : Step();
    if (step.stalled && !progress.runs_to_cap()) {
      progress.end(Status::stalled, "no step lowers f any more");
      break;
    }
  }
  return progress.finish(basis.result());
}

Result run_gradient_descent(const MatrixSet& matrices, const Options& options, bool additive);
Result run_conjugate_gradient(const MatrixSet& matrices, const Options& options, bool additive);
Result run_quasi_newton(const MatrixSet& matrices, const Options& options);
Result run_preconditioned(const MatrixSet& matrices, const Options& options);

}  // namespace jointeig
