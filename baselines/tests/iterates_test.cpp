// Each baseline against its definition in plain Eigen.

#include <gtest/gtest.h>

#include "jointeig/baselines.h"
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

// A public implementation ends at a median of 1.16 times the minimum in this setting.
TEST(BaselineIterates, ShRtEndsNearTheMinimum) {
  std::vector<double> ratios;
  for (std::uint64_t seed = 0; seed < 9; ++seed) {
    const MatrixSet A = paper_problem(20, 5, 30, seed).A;
    ratios.push_back(find_solver("sh-rt")(A, {.init = Init::eig_sum}).cost / jd_pcg(A).cost);
  }
  std::sort(ratios.begin(), ratios.end());
  EXPECT_GE(ratios.front(), 1);
  EXPECT_NEAR(ratios[4], 1.16, 0.1);
}

}  // namespace
}  // namespace jointeig::fixtures
