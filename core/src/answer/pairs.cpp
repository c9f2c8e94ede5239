#include "answer/pairs.h"

#include <algorithm>

namespace jointeig {
namespace {

Complex times_i(Complex z) { return {-z.imag(), z.real()}; }

Pairs::Sides sides_of_product(Pairs::Sides a, Pairs::Sides b) {
  return static_cast<Pairs::Sides>((a & Pairs::rows) | (b & Pairs::columns));
}

}  // namespace

Pairs::Pairs(const Vector& eigenvalues) {
  for (Index j = 0; j + 1 < eigenvalues.size(); ++j) {
    if (eigenvalues(j).imag() > 0) {
      firsts_.push_back(j);
    }
  }
}

bool Pairs::starts_pair(Index j, Sides sides) const {
  return (sides & columns) != 0 && std::binary_search(firsts_.begin(), firsts_.end(), j);
}

// P·M on paired rows, and M·P⁻¹ on paired columns.
RealMatrix Pairs::real_form(const Matrix& M, Sides sides) const {
  RealMatrix X(M.rows(), M.cols());
  Vector c(M.rows());
  for (Index j = 0; j < M.cols(); ++j) {
    c = M.col(j);
    if ((sides & rows) != 0) {
      for (const Index i : firsts_) {
        c(i) = M(i, j) + M(i + 1, j);
        c(i + 1) = times_i(M(i, j) - M(i + 1, j));
      }
    }
    X.col(j) = c.real();
    if (starts_pair(j, sides)) {
      X.col(++j) = c.imag();
    }
  }
  return X;
}

Matrix Pairs::complex_form(const RealMatrix& X, Sides sides) const {
  Matrix M(X.rows(), X.cols());
  for (Index j = 0; j < X.cols(); ++j) {
    M.col(j) = X.col(j).cast<Complex>();
    if (starts_pair(j, sides)) {
      M.col(j).imag() = X.col(j + 1);
      M.col(j + 1) = M.col(j).conjugate();
      ++j;
    }
  }
  for (Index j = 0; j < X.cols() && (sides & rows) != 0; ++j) {
    for (const Index i : firsts_) {
      const Complex turned = times_i(M(i + 1, j));
      M(i + 1, j) = 0.5 * (M(i, j) + turned);
      M(i, j) = 0.5 * (M(i, j) - turned);
    }
  }
  return M;
}

template <class T>
Dense<T> Pairs::product(const Dense<T>& A, Sides a, const Dense<T>& B, Sides b) const {
  if constexpr (std::is_same_v<T, Complex>) {
    if (!firsts_.empty()) {
      return complex_form(lapack::product<double>(real_form(A, a), real_form(B, b)),
                          sides_of_product(a, b));
    }
  }
  return lapack::product<T>(A, B);
}

template <class T>
Dense<T> Pairs::rough_product(const Dense<T>& A, Sides a, const Dense<T>& B, Sides b) const {
  if constexpr (std::is_same_v<T, Complex>) {
    if (!firsts_.empty()) {
      return complex_form(lapack::rough_product<double>(real_form(A, a), real_form(B, b)),
                          sides_of_product(a, b));
    }
  }
  return lapack::rough_product<T>(A, B);
}

template <class T>
std::optional<Dense<T>> Pairs::inverse(const Dense<T>& U) const {
  if constexpr (std::is_same_v<T, Complex>) {
    if (!firsts_.empty()) {
      const std::optional<RealMatrix> Y = lapack::inverse<double>(real_form(U, columns));
      return Y ? std::optional(complex_form(*Y, rows)) : std::nullopt;
    }
  }
  return lapack::inverse<T>(U);
}

#define JOINTEIG_INSTANTIATE_PAIRS(T)                                                              \
  template Dense<T> Pairs::product<T>(const Dense<T>&, Sides, const Dense<T>&, Sides) const;       \
  template Dense<T> Pairs::rough_product<T>(const Dense<T>&, Sides, const Dense<T>&, Sides) const; \
  template std::optional<Dense<T>> Pairs::inverse<T>(const Dense<T>&) const;
JOINTEIG_INSTANTIATE_PAIRS(double)
JOINTEIG_INSTANTIATE_PAIRS(Complex)
#undef JOINTEIG_INSTANTIATE_PAIRS

}  // namespace jointeig
