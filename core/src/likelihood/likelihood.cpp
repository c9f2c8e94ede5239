#include "likelihood/likelihood.h"

namespace jointeig {

Likelihood::Likelihood(Index n, Index K, int threads)
    : n_(n),
      inverter_(n, threads),
      V_(n, n, 1, threads),
      left_(V_),
      right_(V_),
      F_inverse_(V_),
      eigenvalues_(n, K),
      reciprocal_(n, n),
      sums_(n, threads),
      half_(n, n, K, threads),
      image_(half_),
      diagonals_(n, K),
      explained_(n, K),
      r_(V_),
      z_(V_),
      p_(V_) {}

bool Likelihood::set_basis(const Stack& U) {
  V_.load(U, 0);
  if (!inverter_.invert(V_)) {
    return false;
  }
  copy_adjoint(r_, U);
  multiply_by_adjoint(left_, r_);
  multiply_by_adjoint(right_, V_);
  for (Index j = 0; j < n_; ++j) {
    for (Index i = 0; i < n_; ++i) {
      F_inverse_.set(i, j, left_(i, j) * right_(j, i));
    }
  }
  return inverter_.invert(F_inverse_);
}

void Likelihood::set_eigenvalues(const Stack& eigenvalues) {
  eigenvalues_.load(eigenvalues, 0);
  sums_.compute(eigenvalues_, image_);
  // Z_ij has no effect where the eigenvalues i and j are equal, and stays 0.
  const double no_gap = 1e-26 * inner(eigenvalues_, eigenvalues_) / static_cast<double>(n_);
  for (Index j = 0; j < n_; ++j) {
    for (Index i = 0; i < n_; ++i) {
      const double gap = sums_.gap_square(i, j);
      reciprocal_(i, j) = gap > no_gap ? 1 / (gap * left_(i, i).real() * right_(j, j).real()) : 0;
    }
  }
}

void Likelihood::project(Stack& X) {
  multiply(half_, left_, X);
  product_diagonals(diagonals_, half_, right_);
  multiply(explained_, F_inverse_, diagonals_);
  subtract_scaled_columns(half_, left_, explained_);
  multiply(X, half_, right_);
}

void Likelihood::apply_metric(Stack& X) {
  multiply(half_, left_, X);
  multiply(X, half_, right_);
}

const Stack& Likelihood::gather(const Stack& X) {
  sums_.compute(eigenvalues_, X);
  return sums_.weighted();
}

void Likelihood::precondition(Stack& out, const Stack& X) const {
  for (Index j = 0; j < n_; ++j) {
    for (Index i = 0; i < n_; ++i) {
      out.set(i, j, reciprocal_(i, j) * X(i, j));
    }
  }
}

Likelihood::Solved Likelihood::solve(Stack& Z, const Stack& B, double reduction, int max_steps) {
  Z.set_zero();
  r_.load(B, 0);
  precondition(p_, r_);
  double rz = inner(r_, p_);
  const double target = reduction * rz;
  int steps = 0;
  for (; steps < max_steps && rz > target; ++steps) {
    multiply_by_gaps(image_, 1, eigenvalues_, p_);
    project(image_);
    const Stack& Sp = gather(image_);
    const double pSp = inner(p_, Sp);
    if (!(pSp > 0)) {
      break;
    }
    combine(Z, 1, Z, rz / pSp, p_);
    combine(r_, 1, r_, -rz / pSp, Sp);
    precondition(z_, r_);
    const double next_rz = inner(r_, z_);
    combine(p_, 1, z_, next_rz / rz, p_);
    rz = next_rz;
  }
  return {steps, rz <= target};
}

}  // namespace jointeig
