#include "answer/answer.h"

#include <cmath>

#include "linear/norms.h"
#include "linear/planes.h"

namespace jointeig {
namespace {

double infinite_if_nan(double value) {
  return std::isnan(value) ? std::numeric_limits<double>::infinity() : value;
}

}  // namespace

template <class T>
Answer measure(const ScaledSet<T>& set, const Dense<T>& U, const Dense<T>& V,
               const Matrix& eigenvalues, bool real_values, const Pairs& pairs) {
  const Index n = set.n();
  const bool unitary = V.size() == 0;
  const Dense<T> dual_basis = V.adjoint();
  const Dense<T>& W = unitary ? U : dual_basis;  // its columns are the left eigenvectors

  Answer answer;
  Result& result = answer.result;
  RealVector lengths = RealVector::Ones(n);
  result.eigenvalue_conditions.setOnes(n);
  for (Index j = 0; j < n && !unitary; ++j) {
    lengths(j) = length(U.col(j));
    result.eigenvalue_conditions(j) = std::max(infinite_if_nan(lengths(j) * length(W.col(j))), 1.0);
  }

  result.eigenvalues.resize(set.K(), n);
  RealMatrix squares(n, set.K());  // ‖B_kû_j − λ_kjû_j‖²
  RealVector costs(set.K());
  run_tasks(set.threads, set.K(), [&](Index k) {
    Dense<T> R = pairs.product<T>(set.B[k], Pairs::none, U, Pairs::columns);
    double on_diagonal = 0;
    for (Index j = 0; j < n; ++j) {
      const T quotient = W.col(j).dot(R.col(j));
      const bool given = eigenvalues.size() != 0;
      const T value = given         ? narrowed<T>(eigenvalues(k, j) * set.scales(k))
                      : real_values ? T(std::real(quotient))
                                    : quotient;
      result.eigenvalues(k, j) = given ? eigenvalues(k, j) : Complex(value) / set.scales(k);
      lapack::add_multiple<T>(n, -value, &U(0, j), &R(0, j));
      squares(j, k) = std::pow(unitary ? R.col(j).norm() : length(R.col(j)) / lengths(j), 2);
      on_diagonal += std::norm(quotient - value);
    }
    if (unitary) {
      costs(k) = std::max(squares.col(k).sum() - on_diagonal, 0.0) / 2;
    } else {
      // VB_kU − Λ_k
      const bool is_rounding = squares.col(k).sum() <= std::pow(1e-11 * set.norms(k), 2);
      Dense<T> off = is_rounding ? pairs.rough_product<T>(V, Pairs::rows, R, Pairs::columns)
                                 : pairs.product<T>(V, Pairs::rows, R, Pairs::columns);
      off.diagonal().setZero();
      costs(k) = off.squaredNorm() / 2;
    }
  });

  double misfit = 0;
  answer.column_residuals.setZero(n);
  result.cost = 0;
  for (Index k = 0; k < set.K(); ++k) {
    result.cost += infinite_if_nan(costs(k)) / set.scales(k) / set.scales(k);
    misfit +=
        set.norms(k) > 0 ? std::pow(set.sizes(k) / set.norms(k), 2) * squares.col(k).sum() : 0;
    answer.column_residuals += std::pow(set.weights(k), 2) * squares.col(k);
  }
  answer.column_residuals = answer.column_residuals.cwiseSqrt();
  result.residual = misfit == 0 ? 0 : infinite_if_nan(std::sqrt(misfit) / set.sizes.norm());
  result.condition = unitary ? 1 : condition_of(U, V);
  result.eigenvectors = U.template cast<Complex>();
  result.multiplicities.assign(n, 1);
  return answer;
}

template Answer measure(const ScaledSet<double>&, const RealMatrix&, const RealMatrix&,
                        const Matrix&, bool, const Pairs&);
template Answer measure(const ScaledSet<Complex>&, const Matrix&, const Matrix&, const Matrix&,
                        bool, const Pairs&);

void take_figures(Answer& answer, Answer measured) {
  Result& result = answer.result;
  result.eigenvectors = std::move(measured.result.eigenvectors);
  result.eigenvalues = std::move(measured.result.eigenvalues);
  result.eigenvalue_conditions = std::move(measured.result.eigenvalue_conditions);
  result.cost = measured.result.cost;
  result.residual = measured.result.residual;
  result.condition = measured.result.condition;
  answer.column_residuals = std::move(measured.column_residuals);
}

void measure_again(Answer& answer, const ScaledSet<Complex>& set, Columns columns,
                   const RealVector& row_scales) {
  const Index n = set.n();
  Result& result = answer.result;
  if (columns == Columns::unitary) {
    return take_figures(answer, measure<Complex>(set, result.eigenvectors, {}, result.eigenvalues));
  }
  const RealVector t = row_scales.size() != 0 ? row_scales : RealVector::Ones(n);
  Matrix U = t.asDiagonal() * result.eigenvectors;
  if (columns == Columns::orthonormal_in_groups) {
    for (auto column : U.colwise()) {
      column *= 1 / length(column);
    }
    for (const Group& group : answer.groups) {
      set_columns(U, group, graded_orthonormal_basis(columns_of(U, group)));
    }
  }
  // Pivoting goes by size, so it is the balanced basis that is inverted.
  const Matrix V = lapack::inverse<Complex>(t.cwiseInverse().asDiagonal() * U)
                       .value_or(Matrix::Constant(n, n, Result::not_available)) *
                   t.cwiseInverse().asDiagonal();
  take_figures(answer, measure<Complex>(set, U, V, result.eigenvalues));
  if (columns == Columns::orthonormal_in_groups) {
    const Matrix W = V.adjoint();
    for (const Group& group : answer.groups) {
      const double projector_norm = infinite_if_nan(spectral_norm(columns_of(W, group)));
      for (const Index j : group) {
        result.eigenvalue_conditions(j) = std::max(projector_norm, 1.0);
      }
    }
  }
}

Matrix graded_orthonormal_basis(const Matrix& M) {
  const RealVector sizes = M.cwiseAbs2().rowwise().sum();
  Group order(M.rows());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return sizes(a) > sizes(b); });
  const Matrix Q = lapack::orthonormal_basis<Complex>(columns_of(M.transpose(), order).transpose());
  Matrix rows(M.cols(), M.rows());
  set_columns(rows, order, Q.transpose());
  return rows.transpose();
}

}  // namespace jointeig
