#pragma once

#include <functional>
#include <vector>

#include "jointeig/types.h"

// The paper's formulas, typed plainly in Eigen and sharing no code with the library. The tests
// compare iterates with them, and the benchmarks, for which they are compiled with
// -O3 -march=native, compare times.

namespace jointeig::plain {

using Matrices = std::vector<Matrix>;

double cost(const Matrices& A, const Matrix& U);
Matrix gradient(const Matrices& A, const Matrix& U);
double hessian_form(const Matrices& A, const Matrix& U, const Matrix& Z, const Matrix& W);
Matrix hessian_operator(const Matrices& A, const Matrix& U, const Matrix& Z);

/// Unit eigenvectors by Eigen's ComplexEigenSolver.
Matrix eigenvectors(const Matrix& M);
Matrix eig_sum(const Matrices& A);

struct Settings {
  int max_iterations = 1000;
  double tolerance = 1e-8;    ///< the library's rule for the same solver; 0 is off
  double least_decrease = 0;  ///< the paper's rule: stop once f changes by less than this × f₀
  std::function<void(int)> after_iteration = {};
};

struct Run {
  Matrix U;
  std::vector<double> trace;
};

Run jd_mg(const Matrices& A, const Matrix& start, const Settings& settings);
Run jd_mcg(const Matrices& A, const Matrix& start, const Settings& settings);
Run jd_mqn(const Matrices& A, const Matrix& start, const Settings& settings);
Run jd_g(const Matrices& A, const Matrix& start, const Settings& settings);
Run jd_cg(const Matrices& A, const Matrix& start, const Settings& settings);
Run wjdte(const Matrices& A, const Matrix& start, const Settings& settings);
Run jdte_ep(const Matrices& A, const Matrix& start, const Settings& settings);

/// One combination per column of `weights`.
Matrix rjd(const Matrices& A, const Matrix& weights);

}  // namespace jointeig::plain
