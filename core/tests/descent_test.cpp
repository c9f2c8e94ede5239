#include <gtest/gtest.h>

#include "jointeig/jointeig.h"
#include "plain/plain.h"
#include "problems.h"

namespace jointeig::fixtures {
namespace {

TEST(Descent, IteratesFollowThePlainFormulas) {
  const auto pairs = {std::pair(&jd_mg, &plain::jd_mg), std::pair(&jd_mcg, &plain::jd_mcg),
                      std::pair(&jd_mqn, &plain::jd_mqn), std::pair(&jd_g, &plain::jd_g),
                      std::pair(&jd_cg, &plain::jd_cg)};
  const Problem problem = paper_problem(6, 3, 15, 1);
  // From I the bound, the Gauss-Newton step and negative curvature all come into play.
  for (const Matrix& start : {plain::eig_sum(problem.A), Matrix(Matrix::Identity(6, 6))}) {
    for (const auto& [solver, twin] : pairs) {
      const plain::Run expected = twin(problem.A, start, {.max_iterations = 12, .tolerance = 0});
      const Result result = solver(
          problem.A, {.start = start, .max_iterations = 12, .tolerance = 0, .record_trace = true});
      ASSERT_EQ(result.trace.size(), expected.trace.size());
      for (std::size_t m = 0; m < expected.trace.size(); ++m) {
        EXPECT_NEAR(result.trace[m] / expected.trace[m], 1, 1e-8) << "iteration " << m;
      }
      EXPECT_LT(relative_distance(result.eigenvectors, expected.U), 1e-7);
    }
  }
}

TEST(Descent, StopsWhereThePlainRuleStops) {
  const Problem problem = paper_problem(5, 3, 15, 2);
  const Matrix start = plain::eig_sum(problem.A);
  const Result result = jd_mcg(problem.A, {.start = start, .tolerance = 1e-6});
  EXPECT_EQ(result.status, Status::converged);
  EXPECT_EQ(result.iterations + 1,
            plain::jd_mcg(problem.A, start, {.tolerance = 1e-6}).trace.size());
}

TEST(Descent, TheCarriedCostStaysTrueOverALongRun) {
  const Problem problem = paper_problem(8, 4, 50, 3);
  for (const auto solver : {jd_mcg, jd_cg}) {
    const Result result =
        solver(problem.A, {.init = Init::identity, .tolerance = 0, .record_trace = true});
    EXPECT_NEAR(result.trace.back() / result.cost, 1, 1e-7);
  }
}

TEST(Descent, RecoversNoiselessProblemsFromTheIdentity) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const Problem problem = paper_problem(8, 4, noiseless, seed);
    for (const auto solver : {jd_mcg, jd_mqn, jd_pcg}) {
      const Result result = solver(problem.A, {.init = Init::identity});
      EXPECT_EQ(result.status, Status::converged) << result.message;
      EXPECT_LT(result.residual, 1e-12);
      EXPECT_LT(eigenvalue_error(result.eigenvalues, problem.eigenvalues), 1e-22);
    }
  }
}

TEST(Descent, IdlesOnASolvedProblemAtToleranceZero) {
  for (const Solver& solver : core_solvers()) {
    for (const Matrix& A : {Matrix(Matrix::Zero(3, 3)), gaussian(3, 3, 1)}) {
      const Result result = solver({A}, {.max_iterations = 200, .tolerance = 0});
      EXPECT_EQ(result.status, Status::max_iterations) << solver.name << ": " << result.message;
      EXPECT_LT(result.residual, 1e-12) << solver.name;
    }
  }
}

TEST(Preconditioned, NeverRaisesTheCost) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const Result result =
        jd_pcg(paper_problem(10, 3, 5, seed).A, {.init = Init::identity, .record_trace = true});
    EXPECT_EQ(result.status, Status::converged) << result.message;
    EXPECT_TRUE(std::is_sorted(result.trace.rbegin(), result.trace.rend()));
  }
}

TEST(Preconditioned, ReachesTheCostOfMcgInFewIterations) {
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    const MatrixSet A = paper_problem(12, 5, 30, seed).A;
    const Result result = jd_pcg(A);
    EXPECT_LE(result.cost, jd_mcg(A, {.init = Init::eig_sum}).cost * (1 + 1e-6));
    EXPECT_LE(result.iterations, 15);
  }
}

TEST(Preconditioned, DoesNotDependOnTheScaleOfTheData) {
  const Problem problem = paper_problem(8, 4, 15, 5);
  const Result expected = solve(problem.A);
  for (const double scale : {1e-170, 3e-5, 1e170}) {
    std::vector<Matrix> scaled = problem.A;
    for (Matrix& A : scaled) {
      A *= scale;
    }
    const Result result = solve(scaled);
    EXPECT_EQ(result.iterations, expected.iterations);
    EXPECT_LT(relative_distance(result.eigenvectors, expected.eigenvectors), 1e-9);
    EXPECT_LT(relative_distance(result.eigenvalues * (1 / scale), expected.eigenvalues), 1e-9);
  }
}

}  // namespace
}  // namespace jointeig::fixtures
