// Sets on which eig of the sum fails, through the one-call function.

#include <gtest/gtest.h>

#include "jointeig/jointeig.h"
#include "problems.h"

namespace jointeig::fixtures {
namespace {

/// Solved to 1e-10, with a U whose condition is no worse than ten times `condition`.
Result expect_solved(const MatrixSet& A, double condition) {
  Result result = solve(A);
  EXPECT_EQ(result.status, Status::converged) << result.message;
  EXPECT_LE(result.residual, 1e-10);
  EXPECT_LE(result.condition, 10 * condition);
  return result;
}

/// In several random bases, and with each matrix's eigenvalues right on its own scale.
void expect_recovered(const Matrix& eigenvalues, std::uint64_t first_seed = 0, int bases = 5) {
  for (std::uint64_t seed = first_seed; seed < first_seed + bases; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const Matrix Z = gaussian(eigenvalues.cols(), eigenvalues.cols(), seed).colwise().normalized();
    const Result result = expect_solved(commuting_set(Z, eigenvalues), condition_number(Z));
    const RealVector unit =
        eigenvalues.cwiseAbs().rowwise().maxCoeff().cwiseMax(1e-300).cwiseInverse();
    EXPECT_LT(
        eigenvalue_error(unit.asDiagonal() * result.eigenvalues, unit.asDiagonal() * eigenvalues),
        1e-18);
  }
}

TEST(HardInput, OnlyTheSetSeparatesTheEigenvalues) {
  expect_recovered(
      Matrix{{0, 0, 0, 0, 1, 1, 1, 1}, {0, 0, 1, 1, 0, 0, 1, 1}, {0, 1, 0, 1, 0, 1, 0, 1}});
}

TEST(HardInput, TheSumIsTheIdentityOrZeroOrHasADoubleEigenvalue) {
  expect_recovered(Matrix{{0.1, 0.5, 0.7}, {0.9, 0.5, 0.3}});
  expect_recovered(Matrix{{1, 2, 3}, {-1, -2, -3}});
  expect_recovered(Matrix{{1, 2, 5}, {2, 1, 7}});
}

TEST(HardInput, EigenvaluesRepeatJointly) {
  expect_recovered(Matrix{{1, 1, 1, 2, 2, 3}, {4, 4, 4, 5, 5, 6}});
  Matrix two_spaces = Matrix::Ones(2, 30);
  two_spaces.rightCols(15) *= -2;
  expect_recovered(two_spaces);
}

TEST(HardInput, EigenvaluesAreEqualUpToRoundingOrNearly) {
  for (const double gap : {2e-16, 1e-15, 1e-14, 1e-13, 1e-12, 1e-10, 1e-8, 1e-6}) {
    SCOPED_TRACE(gap);
    expect_recovered(Matrix{{1, 1 + gap, 1 - gap, 2}, {3, 3 - gap, 3, 4}});
  }
}

TEST(HardInput, TheSetHoldsTheIdentityOrZero) {
  expect_recovered(Matrix{{1, 1, 1}, {1, 2, 3}, {0, 0, 0}});
  expect_recovered(Matrix{{2, 2, 2, 2}});
  expect_solved({Matrix::Identity(4, 4)}, 1);
  expect_solved({Matrix::Zero(4, 4), Matrix::Zero(4, 4)}, 1);
}

TEST(HardInput, TheSetIsDiagonalAlready) {
  const Result result =
      expect_solved({Vector{{3, 1, 1}}.asDiagonal(), Vector{{0, 5, 4}}.asDiagonal()}, 1);
  EXPECT_EQ(result.eigenvalues, (Matrix{{1, 1, 3}, {4, 5, 0}}));
  EXPECT_EQ(result.eigenvectors, (Matrix{{0, 0, 1}, {0, 1, 0}, {1, 0, 0}}));
}

TEST(HardInput, RealMatricesHaveComplexEigenvectors) {
  const Eigen::Matrix2d rotation{{0, 1}, {-1, 0}};
  const Result result = expect_solved(std::vector{rotation}, 1);
  EXPECT_LT(relative_distance(result.eigenvalues, Matrix{{Complex(0, -1), Complex(0, 1)}}), 1e-15);
}

TEST(HardInput, OneMatrixOneEntryAndIntegers) {
  expect_recovered(gaussian(1, 9, 1));
  expect_recovered(gaussian(3, 1, 2));
  const Eigen::Matrix3i A{{2, 1, 1}, {1, 2, 1}, {1, 1, 2}};
  const Eigen::Matrix3i cycle{{0, 1, 0}, {0, 0, 1}, {1, 0, 0}};
  expect_solved(std::vector{A, cycle}, 1);
  expect_solved({Matrix{{1, 0, 5}, {0, 1, 7}, {0, 0, 2}}}, 20);
}

TEST(HardInput, EntriesAreHugeOrTiny) {
  for (const double scale : {1e-300, 1e-170, 1e170, 1e300}) {
    expect_recovered(scale * gaussian(3, 6, 3));
  }
}

TEST(HardInput, OnlyTheSmallMatrixSeparatesTheEigenvalues) {
  expect_recovered(Matrix{{1e8, 1e8, 2e8, 2e8}, {1e-8, 2e-8, 1e-8, 2e-8}});
  expect_recovered(Matrix{{1e170, 1e170, 2e170}, {1e-170, 2e-170, 1e-170}});
}

TEST(HardInput, TheErrorsOfALargeMatrixDoNotDrownASmallOne) {
  const Matrix eigenvalues{{1, 1, 1, 2, 2}, {1, 2, 3, 1, 2}};
  for (const double error : {1e-14, 1e-10}) {
    std::vector<Matrix> A = commuting_set(gaussian(5, 5, 1), eigenvalues);
    A[0] = 1e16 * (A[0] + error * gaussian(5, 5, 2));
    Matrix found = solve(A).eigenvalues;
    found.row(0) *= 1e-16;
    EXPECT_LT(eigenvalue_error(found, eigenvalues), 1e-15);
  }
}

TEST(HardInput, ASmallMatrixIsMereNoise) {
  Problem problem = paper_problem(8, 2, noiseless, 4);
  problem.A.emplace_back(1e-17 * gaussian(8, 8, 5));
  expect_solved(problem.A, condition_number(problem.Z));
}

TEST(HardInput, TheOrderOfTheMatricesDoesNotMatter) {
  Matrix eigenvalues{{1, 1, 1, 1, 1}, {1, 1, 2, 2, 3}, {1e-9, 2e-9, 1e-9, 2e-9, 0}};
  for (int turn = 0; turn < 6; ++turn) {
    eigenvalues.row(turn % 2).swap(eigenvalues.row(turn % 2 + 1));  // all six orders
    expect_recovered(eigenvalues, 0, 2);
  }
}

TEST(HardInput, RandomSetsWithFewDistinctEigenvalues) {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    RandomStream random({seed});
    Matrix eigenvalues(1 + random.bits() % 4, 1 + random.bits() % 12);
    for (auto row : eigenvalues.rowwise()) {
      const Complex unit = random.complex_normal() * std::pow(10, 16 * random.uniform() - 8);
      for (Complex& value : row) {
        value = unit * static_cast<double>(random.bits() % 3);
      }
    }
    expect_recovered(eigenvalues, seed, 1);
  }
}

TEST(HardInput, AJordanBlockIsReportedAsDefective) {
  for (const Index size : {2, 3, 5, 8, 30}) {
    for (const Index others : {0, 4}) {
      const Index n = size + others;
      Matrix J = Matrix::Identity(n, n);
      J.diagonal(1).head(size - 1).setOnes();
      J.diagonal().tail(others) = gaussian(others, 1, 1);
      for (std::uint64_t seed = 0; seed < 6; ++seed) {
        const Matrix Z = seed == 0 ? Matrix::Identity(n, n) : gaussian(n, n, seed);
        const Matrix A = product(product(Z, J), inverse(Z));
        const Result result = solve({A, product(A, A)});
        EXPECT_EQ(result.status, Status::defective) << size << " " << others << " " << seed;
        EXPECT_TRUE(result.eigenvalues.allFinite() && result.eigenvectors.allFinite());
        EXPECT_TRUE(std::isfinite(result.cost + result.residual + result.condition));
      }
    }
  }
}

TEST(HardInput, AJordanBlockIsNotScaledAwayFromTheIdentity) {
  const Result result = solve({Matrix{{1, 1}, {0, 1}}}, {.init = Init::identity});
  EXPECT_EQ(result.status, Status::defective) << result.message;
}

}  // namespace
}  // namespace jointeig::fixtures
