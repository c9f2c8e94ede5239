#include "descent/conjugate_directions.h"

#include <utility>

namespace jointeig {

LineModel ConjugateDirections::next(const Stack& G, const Stack& Y, bool restart) {
  const bool conjugate = std::exchange(has_last_, true) && !restart;
  combine(Y_.Z, -1, Y, 0, Y);  // Y_ holds −Y
  Y_.expand(basis_);
  if (conjugate) {
    S_.carry_over(basis_);
  }
  const Curvatures H(Y_, conjugate ? S_ : Y_);

  // A negative β or a negative denominator gives a gradient step.
  const double beta = conjugate && H.full.yy > 0 && H.full.xy < 0 ? -H.full.xy / H.full.yy : 0;
  if (beta > 0) {
    combine(S_.Z, 1, Y_.Z, beta, S_.Z);
    combine(S_.C, 1, Y_.C, beta, S_.C);
  } else {
    std::swap(S_, Y_);
  }
  const auto along = [beta](const OffDiagonalProducts& form) {
    return form.xx + beta * (2 * form.xy + beta * form.yy);
  };
  return make_line_model(G, S_.Z, along(H.full), along(H.gauss_newton));
}

}  // namespace jointeig
