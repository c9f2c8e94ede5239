#include "linear/cholesky.h"

#include <cmath>

#include "linear/planes.h"

namespace jointeig {
namespace {

/// M(top.., first..last−1) −= M(top.., from..to−1) · M(first..last−1, from..to−1)*
void subtract_outer_products(Stack& M, Index top, Index first, Index last, Index from, Index to) {
  const kernels::Planes m = planes(M);
  if (from < to) {
    run_product({{M.rows() - top, last - first, 1},
                 to - from,
                 m.from(top, from),
                 m.from(first, from),
                 m.from(top, first),
                 -1,
                 true,
                 true},
                to - from > 64 ? M.threads() : 1);
  }
}

}  // namespace

// Left-looking: a panel of columns takes the updates of all earlier panels as one product.
bool factor_cholesky(Stack& M) {
  constexpr Index panel = 20;  // keeps a panel's first row on the border of a vector
  const Index n = M.rows();
  RealVector diagonal(n);
  for (Index j = 0; j < n; ++j) {
    diagonal(j) = M.real(j)[j];
  }
  for (Index first = 0; first < n; first += panel) {
    const Index last = std::min(first + panel, n);
    subtract_outer_products(M, first, first, last, 0, first);
    for (Index j = first; j < last; ++j) {
      subtract_outer_products(M, first, j, j + 1, first, j);
      const double pivot = M.real(j)[j];
      if (!(pivot > 1e-15 * diagonal(j))) {
        return false;
      }
      const double factor = 1 / std::sqrt(pivot);
      for (Index i = first; i < n; ++i) {
        M.set(i, j, i < j ? 0.0 : factor * M(i, j));
      }
    }
  }
  return true;
}

}  // namespace jointeig
