#include "esprit/tridiagonal.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace jointeig {
namespace {

using OffDiagonal = Eigen::Map<RealVector>;

// One implicit QR step with Wilkinson's shift on rows first..last. The rotations also act on Z.
void chase_bulge(RealVector& d, OffDiagonal& e, Index first, Index last, RealMatrix& Z) {
  const double half_gap = (d[last - 1] - d[last]) / 2;
  const double corner = e[last - 1];
  const double shift =
      d[last] -
      corner * corner / (half_gap + std::copysign(std::hypot(half_gap, corner), half_gap));
  double x = d[first] - shift;
  double bulge = e[first];
  for (Index k = first; k < last && bulge != 0; ++k) {
    const double radius = std::sqrt(x * x + bulge * bulge);
    const double c = x / radius;
    const double s = bulge / radius;
    if (k > first) {
      e[k - 1] = radius;
    }
    const double mixed = s * (d[k + 1] - d[k]) + 2 * c * e[k];
    d[k] += s * mixed;
    d[k + 1] -= s * mixed;
    x = e[k] = c * mixed - e[k];
    if (k + 1 < last) {
      bulge = s * e[k + 1];
      e[k + 1] *= c;
    }
    for (Index row = 0; row < Z.rows(); ++row) {
      const double left = Z(row, k);
      Z(row, k) = c * left + s * Z(row, k + 1);
      Z(row, k + 1) = c * Z(row, k + 1) - s * left;
    }
  }
}

void diagonalize_tridiagonal(RealVector& d, OffDiagonal& e, RealMatrix& Z) {
  const double negligible = std::numeric_limits<double>::epsilon() * e.cwiseAbs().maxCoeff();
  for (Index last = e.size(); last > 0;) {
    Index first = last;
    while (first > 0 && std::abs(e[first - 1]) > negligible) {
      --first;
    }
    if (first == last) {
      --last;
    } else {
      chase_bulge(d, e, first, last, Z);
    }
  }
}

}  // namespace

TridiagonalEigenpairs largest_eigenpairs(std::vector<double> off_diagonal, Index count,
                                         const std::vector<Index>& chosen_rows) {
  OffDiagonal e(off_diagonal.data(), std::ssize(off_diagonal));
  RealVector d = RealVector::Zero(e.size() + 1);
  RealMatrix Z = RealMatrix::Zero(std::ssize(chosen_rows), d.size());
  Index row = 0;
  for (const Index chosen : chosen_rows) {
    Z(row++, chosen) = 1;
  }
  diagonalize_tridiagonal(d, e, Z);

  std::vector<Index> order(off_diagonal.size() + 1);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) { return d[a] > d[b]; });
  order.resize(static_cast<std::size_t>(count));
  return {d(order), Z(Eigen::all, order)};
}

}  // namespace jointeig
