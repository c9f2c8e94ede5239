#include <array>
#include <utility>

#include "linear/planes.h"

namespace jointeig {
namespace {

constexpr Index max_parts = 8;

/// work(part, first k, shape) over a split of the stack that depends on its shape alone, so that
/// sums do not change with the threads.
template <class Work>
void for_each_part(const Stack& X, const Work& work) {
  const bool large = X.stride() * X.columns() * X.count() > 16384;
  const Index parts = large ? std::min(max_parts, X.count()) : 1;
  run_tasks(X.threads(), parts, [&](Index part) {
    const Index first = X.count() * part / parts;
    work(part, first,
         kernels::Shape{X.rows(), X.columns(), X.count() * (part + 1) / parts - first});
  });
}

bool same_shape(const Stack& X, const Stack& Y) {
  return X.rows() == Y.rows() && X.columns() == Y.columns() && X.count() == Y.count();
}

/// X is K square matrices, `diagonals` is n×K, and Y is one n×n matrix.
void require_family(const Stack& X, const Stack& diagonals, const Stack& Y) {
  require_fit(X.rows() == X.columns() && diagonals.rows() == X.rows() &&
              diagonals.columns() == X.count() && Y.rows() == X.rows() && Y.columns() == X.rows());
}

}  // namespace

void copy_adjoint(Stack& out, const Stack& X) {
  require_fit(out.rows() == X.columns() && out.columns() == X.rows() && out.count() == X.count() &&
              &out != &X);
  for_each_part(X, [&](Index, Index k, kernels::Shape shape) {
    kernels::active().adjoint(shape, planes(X).from(0, 0, k), planes(out).from(0, 0, k));
  });
}

void copy_scaled(Stack& out, double a, const Stack& X) {
  require_fit(same_shape(out, X));
  const auto kernel = kernels::active().copy_scaled;
  for_each_part(out, [&](Index, Index k, kernels::Shape shape) {
    const Index size = out.stride() * shape.columns * shape.count;
    kernel(size, a, X.real(0, k), out.real(0, k));
    kernel(size, a, X.imag(0, k), out.imag(0, k));
  });
}

void combine(Stack& out, double a, const Stack& X, double b, const Stack& Y) {
  require_fit(same_shape(out, X) && same_shape(out, Y));
  const auto kernel = kernels::active().combine;
  for_each_part(out, [&](Index, Index k, kernels::Shape shape) {
    const Index size = out.stride() * shape.columns * shape.count;
    kernel(size, a, X.real(0, k), b, Y.real(0, k), out.real(0, k));
    kernel(size, a, X.imag(0, k), b, Y.imag(0, k), out.imag(0, k));
  });
}

double inner(const Stack& X, const Stack& Y) {
  require_fit(same_shape(X, Y));
  const auto dot = kernels::active().dot;
  std::array<double, max_parts> sums{};
  for_each_part(X, [&](Index part, Index k, kernels::Shape shape) {
    const Index size = X.stride() * shape.columns * shape.count;
    sums[part] = dot(size, X.real(0, k), Y.real(0, k)) + dot(size, X.imag(0, k), Y.imag(0, k));
  });
  double total = 0;
  for (const double sum : sums) {
    total += sum;
  }
  return total;
}

OffDiagonalProducts off_diagonal_products(const Stack& X, const Stack& Y) {
  require_fit(same_shape(X, Y));
  std::array<kernels::Gram, max_parts> sums{};
  for_each_part(X, [&](Index part, Index k, kernels::Shape shape) {
    sums[part] =
        kernels::active().off_gram(shape, planes(X).from(0, 0, k), planes(Y).from(0, 0, k));
  });
  OffDiagonalProducts total;
  for (const kernels::Gram& sum : sums) {
    total = {total.xx + sum.xx, total.xy + sum.xy, total.yy + sum.yy};
  }
  return total;
}

double off_diagonal_square(const Stack& X) { return off_diagonal_products(X, X).xx; }

void move_diagonals(Stack& diagonals, Stack& X) {
  require_family(X, diagonals, X);
  const kernels::Planes d = planes(diagonals);
  const kernels::Planes x = planes(X);
  for (Index k = 0; k < X.count(); ++k) {
    for (Index i = 0; i < X.rows(); ++i) {
      *d.from(i, k).re += std::exchange(*x.from(i, i, k).re, 0.0);
      *d.from(i, k).im += std::exchange(*x.from(i, i, k).im, 0.0);
    }
  }
}

void multiply_by_gaps(Stack& out, double alpha, const Stack& diagonals, const Stack& Z) {
  require_family(out, diagonals, Z);
  for_each_part(out, [&](Index, Index k, kernels::Shape shape) {
    kernels::active().gap_product(shape, planes(diagonals).from(0, k), alpha, planes(Z),
                                  planes(out).from(0, 0, k));
  });
}

void product_diagonals(Stack& diagonals, const Stack& X, const Stack& Y) {
  require_family(X, diagonals, Y);
  for_each_part(X, [&](Index, Index k, kernels::Shape shape) {
    kernels::active().row_dots(shape, planes(X).from(0, 0, k), planes(Y),
                               planes(diagonals).from(0, k));
  });
}

void subtract_scaled_columns(Stack& X, const Stack& Y, const Stack& diagonals) {
  require_family(X, diagonals, Y);
  for_each_part(X, [&](Index, Index k, kernels::Shape shape) {
    kernels::active().subtract_scaled_columns(shape, planes(Y), planes(diagonals).from(0, k),
                                              planes(X).from(0, 0, k));
  });
}

void GapSums::compute(const Stack& diagonals, const Stack& X) {
  require_family(X, diagonals, weighted_);
  constexpr Index task_columns = 32;
  const Index n = X.rows();
  run_tasks(weighted_.threads(), (n + task_columns - 1) / task_columns, [&](Index task) {
    const Index j = task * task_columns;
    kernels::active().gap_sums({n, std::min(task_columns, n - j), X.count()}, j, planes(diagonals),
                               planes(X), planes(weighted_), planes(squares_));
  });
}

}  // namespace jointeig
