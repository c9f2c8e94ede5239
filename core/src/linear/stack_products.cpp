#include "linear/planes.h"

namespace jointeig {
namespace {

kernels::Product describe_product(Stack& C, const Stack& A, Factor factor) {
  const Stack& B = factor.stack;
  const Index count = std::max(A.count(), B.count());
  const auto serves = [count](const Stack& X) { return X.count() == count || X.count() == 1; };
  require_fit(serves(A) && serves(B) && serves(C) && C.rows() == A.rows() &&
              A.columns() == (factor.adjoint ? B.columns() : B.rows()) &&
              C.columns() == (factor.adjoint ? B.rows() : B.columns()) && &C != &A && &C != &B);
  kernels::Product p{{C.rows(), C.columns(), count}, A.columns(), planes(A), planes(B), planes(C)};
  p.adjoint_b = factor.adjoint;
  // The columns of a stack are evenly spaced, so these two cases are one long product.
  if (A.count() == 1 && C.count() == count && !factor.adjoint) {
    p.shape = {C.rows(), C.columns() * count, 1};
  } else if (C.count() == 1 && A.count() == B.count() && factor.adjoint) {
    p.depth *= count;
    p.shape.count = 1;
  }
  p.three_products = std::min({p.shape.rows, p.shape.columns, p.depth}) >= 48;
  return p;
}

}  // namespace

void run_product(const kernels::Product& product, int threads) {
  const kernels::Table& table = kernels::active();
  if (threads <= 1) {
    table.product(product);
    return;
  }
  constexpr Index task_rows = 64;
  constexpr Index task_columns = 260;
  const kernels::Shape shape = product.shape;
  const bool sums = product.C.step == 0;
  const Index down = (shape.rows + task_rows - 1) / task_rows;
  const Index across = (shape.columns + task_columns - 1) / task_columns;
  const auto run_part = [&](Index task) {
    const Index i = (down - 1 - task % down) * task_rows;  // the longest rows of a triangle first
    const Index j = task / down % across * task_columns;
    const Index k = task / down / across;
    kernels::Product part = product;
    part.shape = {std::min(task_rows, shape.rows - i), std::min(task_columns, shape.columns - j),
                  sums ? shape.count : 1};
    part.A = product.A.from(i, 0, k);
    part.B = product.adjoint_b ? product.B.from(j, 0, k) : product.B.from(0, j, k);
    part.C = product.C.from(i, j, k);
    part.lower_offset = product.lower_offset + i - j;
    table.product(part);
  };
  run_tasks(threads, down * across * (sums ? 1 : shape.count), run_part, !product.lower);
}

void multiply(Stack& C, const Stack& A, Factor B) {
  run_product(describe_product(C, A, B), C.threads());
}

void multiply_add(Stack& C, double alpha, const Stack& A, Factor B) {
  kernels::Product product = describe_product(C, A, B);
  product.alpha = alpha;
  product.accumulate = true;
  run_product(product, C.threads());
}

void multiply_by_adjoint(Stack& C, const Stack& A) {
  require_fit(C.count() == 1);
  kernels::Product product = describe_product(C, A, adjoint(A));
  product.lower = true;
  run_product(product, C.threads());
  const kernels::Planes c = planes(C);
  const Index n = C.rows();
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < j; ++i) {
      c.re[i + j * c.stride] = c.re[j + i * c.stride];
      c.im[i + j * c.stride] = -c.im[j + i * c.stride];
    }
    c.im[j + j * c.stride] = 0;
  }
}

}  // namespace jointeig
