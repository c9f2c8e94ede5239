#pragma once

#include <cmath>

#include "descent/derivatives.h"
#include "jointeig/progress.h"

namespace jointeig {

/// U ← U(I + λS), the paper's (11), or U ← U + λS, its (9).
enum class Update { multiplicative, additive };

/// What one iteration did.
struct Step {
  double length = 0;  ///< ‖λS‖
  int inner_iterations = 0;
  bool stalled = false;  ///< no step along S lowers f
};

/// D_k ← (I + λS)⁻¹D_k(I + λS) and U ← U(I + λS), whether f falls or not.
inline Step change_basis(Basis& basis, const Direction& S, double lambda) {
  basis.try_step(S.Z, S.C, lambda);
  basis.accept_step();
  return {std::abs(lambda) * std::sqrt(inner(S.Z, S.Z))};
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

Result run_gradient_descent(const MatrixSet& matrices, const Options& options, Update update);
Result run_conjugate_gradient(const MatrixSet& matrices, const Options& options, Update update);
Result run_quasi_newton(const MatrixSet& matrices, const Options& options);
Result run_preconditioned(const MatrixSet& matrices, const Options& options);

}  // namespace jointeig
