#include <gtest/gtest.h>
#include <omp.h>
#include <sys/wait.h>
#include <unistd.h>

#include <future>

#include "jointeig/jointeig.h"
#include "jointeig/stack.h"
#include "problems.h"

namespace jointeig::fixtures {
namespace {

Matrix two_steps(const MatrixSet& A, int threads, decltype(&jd_pcg) solver = jd_pcg) {
  return solver(A, {.init = Init::identity, .max_iterations = 2, .threads = threads}).eigenvectors;
}

/// Whether check() returns true in a forked child. One that hangs is ended.
template <class Check>
bool holds_in_a_child(const Check& check) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    _exit(check() ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  return status == 0;
}

TEST(Threads, OneAndTwoGiveTheSameBits) {
  const MatrixSet A = paper_problem(70, 3, 30, 4).A;
  ASSERT_EQ(useful_threads(2, A.n(), A.K()), 2);
  for (const auto solver : {jd_mcg, jd_mqn, jd_pcg}) {
    EXPECT_EQ(two_steps(A, 1, solver), two_steps(A, 2, solver));
  }
}

TEST(Threads, OneIsUsedInsideAParallelRegion) {
  int threads = 0;
#pragma omp parallel num_threads(2) reduction(max : threads)
  threads = useful_threads(8, 500, 5);
  EXPECT_EQ(threads, 1);
}

TEST(Threads, AForkedChildSolvesAfterItsParentHasUsedThreads) {
  const MatrixSet A = paper_problem(70, 3, 30, 4).A;
  const Matrix expected = two_steps(A, 2);
  const Stack made_before(70, 70, 4, 2);
  EXPECT_TRUE(holds_in_a_child([&] { return two_steps(A, 2) == expected; }));
  EXPECT_TRUE(holds_in_a_child([&] { return inner(made_before, made_before) == 0; }));
  EXPECT_TRUE(holds_in_a_child([] {
    return available_threads(2) == 1 &&
           std::async(std::launch::async, available_threads, 2).get() == 2;
  }));
  EXPECT_EQ(available_threads(2), 2) << "the parent keeps its threads";
}

}  // namespace
}  // namespace jointeig::fixtures
