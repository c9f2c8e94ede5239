// jd-pcg: JD-MCG with G/P in place of G, and a step that is cut back until f falls.

#include "descent/conjugate_directions.h"
#include "descent/descent.h"

namespace jointeig {
namespace {

class PreconditionedMethod {
 public:
  PreconditionedMethod(Basis& basis, const Gradient& gradient)
      : basis_(basis), gradient_(gradient), directions_(basis) {}

  Step iterate() {
    const Step step = search(/*restart=*/false);
    return step.stalled ? search(/*restart=*/true) : step;
  }

 private:
  Step search(bool restart) {
    const LineModel model =
        directions_.next(gradient_.value(), gradient_.preconditioned(), restart);
    const Direction& S = directions_.direction();
    double lambda = model.step();
    for (int attempt = 0; attempt < 20; ++attempt, lambda /= 2) {
      if (basis_.try_step(S.Z, S.C, lambda) < basis_.cost()) {
        basis_.accept_step();
        return {std::abs(lambda) / (2 * model.bound)};
      }
    }
    return {0, 0, true};
  }

  Basis& basis_;
  const Gradient& gradient_;
  ConjugateDirections directions_;
};

}  // namespace

Result run_preconditioned(const MatrixSet& matrices, const Options& options) {
  return descend<PreconditionedMethod>(matrices, options);
}

}  // namespace jointeig
