// Each baseline against its definition in plain Eigen.

#include <gtest/gtest.h>

#include "jointeig/baselines.h"
#include "jointeig/objective.h"
#include "jointeig/solvers.h"
#include "plain/plain.h"
#include "problems.h"

namespace jointeig::fixtures {
namespace {

TEST(BaselineIterates, TaylorMethodsFollowThePlainFormulas) {
  for (const double snr_db : {10, 20}) {
    const Problem problem = paper_problem(7, 3, snr_db, 1);
    const Matrix start = plain::eig_sum(problem.A);
    for (const auto& [name, twin] :
         {std::pair("wjdte", &plain::wjdte), std::pair("jdte-ep", &plain::jdte_ep)}) {
      const plain::Run expected = twin(problem.A, start, {.max_iterations = 6});
      const Result result = find_solver(name)(problem.A, {.start = start, .max_iterations = 6});
      EXPECT_EQ(result.iterations + 1, expected.trace.size()) << name;
      EXPECT_LT(relative_distance(result.eigenvectors, expected.U), 1e-9) << name;
    }
  }
}

TEST(BaselineIterates, JdteEpNeverRaisesTheCostAndIsNotWjdte) {
  const Problem problem = paper_problem(20, 5, 10, 2);
  const Options options{.init = Init::eig_sum, .record_trace = true};
  const Result result = find_solver("jdte-ep")(problem.A, options);
  EXPECT_TRUE(std::is_sorted(result.trace.rbegin(), result.trace.rend()));
  EXPECT_NE(result.trace.at(1), find_solver("wjdte")(problem.A, options).trace.at(1));
}

TEST(BaselineIterates, JdteEpCallsAStallAStall) {
  const Solver& solver = find_solver("jdte-ep");
  // With equal diagonal entries the first-order step is 0, though f is far from its minimum.
  const Matrix exchange{{0, 1}, {1, 0}};
  EXPECT_EQ(solver({exchange}, {.init = Init::identity}).status, Status::stalled);
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    const Result noisy = solver(paper_problem(20, 5, 10, seed).A, {.init = Init::eig_sum});
    EXPECT_EQ(noisy.status, Status::stalled) << noisy.message;
  }
  const Problem exact = paper_problem(6, 3, noiseless, 1);
  const Matrix near = exact.Z + 0.01 * gaussian(6, 6, 2);
  EXPECT_EQ(solver(exact.A, {.start = near}).status, Status::converged);
}

TEST(BaselineIterates, EigSumHasTheUnitEigenvectorsOfTheSum) {
  const Problem problem = paper_problem(9, 4, 20, 3);
  const double expected = plain::cost(problem.A, plain::eig_sum(problem.A));
  EXPECT_NEAR(find_solver("eig-sum")(problem.A).cost / expected, 1, 1e-9);
}

TEST(BaselineIterates, RjdKeepsTheWinnerOfTheFullSearch) {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    const Problem problem = paper_problem(6, 4, 15, seed);
    const Matrix weights = RandomStream({seed, hash_text("rjd")}).complex_normal_matrix(4, 37);
    const double expected = plain::cost(problem.A, plain::rjd(problem.A, weights));
    const Result result =
        find_solver("rjd")(problem.A, {.seed = seed, .parameters = {{"trials", 37}}});
    EXPECT_NEAR(result.cost / expected, 1, 1e-9);
  }
}

TEST(BaselineIterates, RjdCanBeInterrupted) {
  const Options options{.interrupted = [] { return true; }, .parameters = {{"trials", 1e9}}};
  EXPECT_EQ(find_solver("rjd")(paper_problem(5, 2, 20, 1).A, options).status, Status::stopped);
}

/// The solver's cost over the least one, at K = 5 and 30 dB.
double median_cost_ratio(const char* solver, Index n) {
  std::vector<double> ratios;
  for (std::uint64_t seed = 0; seed < 9; ++seed) {
    const MatrixSet A = paper_problem(n, 5, 30, seed).A;
    ratios.push_back(find_solver(solver)(A, {.init = Init::eig_sum}).cost / jd_pcg(A).cost);
  }
  std::sort(ratios.begin(), ratios.end());
  EXPECT_GE(ratios.front(), 1);
  return ratios[4];
}

// A public implementation ends at a median of 1.16 times the minimum in this setting.
TEST(BaselineIterates, ShRtEndsNearTheMinimum) {
  EXPECT_NEAR(median_cost_ratio("sh-rt", 20), 1.16, 0.1);
}

/// One sweep of the published, real JDTM, with whole matrices for the 2×2 similarities.
Matrix real_jdtm_sweep(const std::vector<Matrix>& A, Matrix U) {
  const Index n = U.rows();
  for (Index p = 0; p < n; ++p) {
    for (Index q = p + 1; q < n; ++q) {
      for (const double sign : {1, -1}) {
        double dd = 0;
        double de = 0;
        double ee = 0;
        for (const Matrix& D : transform(A, U)) {
          const double d = (D(p, p) - D(q, q)).real();
          const double e = (D(p, q) + sign * D(q, p)).real();
          dd += d * d;
          de += d * e;
          ee += e * e;
        }
        const double t = std::atan2(2 * de, dd - ee) / 4;
        const double y = std::atanh(-2 * de / (dd + ee)) / 4;
        Matrix T = Matrix::Identity(n, n);
        T(p, p) = T(q, q) = sign > 0 ? std::cos(t) : std::cosh(y);
        T(q, p) = sign > 0 ? std::sin(t) : std::sinh(y);
        T(p, q) = -sign * T(q, p);
        U = product(U, T);
      }
    }
  }
  return U;
}

TEST(BaselineIterates, JdtmIsThePublishedMethodOnRealData) {
  const auto real = [](const Matrix& M) -> Matrix { return M.real().cast<Complex>(); };
  std::vector<Matrix> A = commuting_set(real(gaussian(5, 5, 1)), real(gaussian(3, 5, 2)));
  A[0] += 0.01 * real(gaussian(5, 5, 3));
  const Result result = find_solver("jdtm")(A, {.init = Init::identity, .max_iterations = 2});
  const Matrix expected = real_jdtm_sweep(A, real_jdtm_sweep(A, Matrix::Identity(5, 5)));
  EXPECT_LT(relative_distance(result.eigenvectors, expected), 1e-11);
  EXPECT_TRUE(result.eigenvectors.imag().isZero(0));
}

TEST(BaselineIterates, JdtmSolvesAnExactComplexSetFromTheIdentity) {
  const Problem problem = paper_problem(8, 4, noiseless, 1);
  const Result result = find_solver("jdtm")(problem.A, {.init = Init::identity});
  EXPECT_EQ(result.status, Status::converged) << result.message;
  EXPECT_LT(eigenvalue_error(result.eigenvalues, problem.eigenvalues), 1e-22);
}

// An independent program in NumPy ends at a median of 1.14 times the minimum in this setting.
TEST(BaselineIterates, JdtmEndsNearTheMinimum) {
  EXPECT_NEAR(median_cost_ratio("jdtm", 10), 1.14, 0.1);
}

}  // namespace
}  // namespace jointeig::fixtures
