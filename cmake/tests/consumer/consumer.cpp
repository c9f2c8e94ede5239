// Compiled with -march=native, for which Eigen aligns and allocates otherwise than in the portable
// library. Matrices cross that border both ways, and are resized and freed on the other side.

#include <jointeig/baselines.h>
#include <jointeig/jointeig.h>

#include <Eigen/Core>
#include <iostream>
#include <vector>

#if defined(EIGEN_DONT_PARALLELIZE) || defined(_OPENMP) || defined(__FAST_MATH__)
#error "a build flag of jointeig has reached its consumer"
#endif

namespace {

bool solves(const jointeig::Solver& solver, Eigen::Index n) {
  const Eigen::MatrixXd A = Eigen::MatrixXd::Random(n, n);
  const std::vector<Eigen::MatrixXd> commuting = {A, A * A};
  jointeig::Options options;
  options.start = jointeig::solve(commuting).eigenvectors;
  jointeig::Result result = solver(commuting, solver.iterative ? options : jointeig::Options{});

  const Eigen::MatrixXcd U = result.eigenvectors;
  const double error = (A * U - U * result.eigenvalues.row(0).asDiagonal()).norm() / U.norm();
  result.eigenvectors.resize(2 * n, 2 * n);
  if (error < 1e-8) {
    return true;
  }
  std::cerr << solver.name << " at n = " << n << ": the error is " << error << '\n';
  return false;
}

bool refuses_an_unknown_solver() {
  try {
    jointeig::find_solver("no such solver");
  } catch (const std::invalid_argument&) {
    return true;
  }
  return false;
}

}  // namespace

int main() {
  bool passed = refuses_an_unknown_solver();
  for (const char* name : {"jd-pcg", "jd-mcg", "ml-fit", "eig-sum", "wjdte", "rjd", "sh-rt"}) {
    for (const Eigen::Index n : {1, 3, 8, 17}) {
      passed = solves(jointeig::find_solver(name), n) && passed;
    }
  }
  std::cout << (passed ? "The consumer works.\n" : "The consumer fails.\n");
  return passed ? 0 : 1;
}
