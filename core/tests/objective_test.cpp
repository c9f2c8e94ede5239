#include "jointeig/objective.h"

#include <gtest/gtest.h>

#include "plain/plain.h"
#include "problems.h"

namespace jointeig::fixtures {
namespace {

double real_inner(const Matrix& X, const Matrix& Y) {
  return X.conjugate().cwiseProduct(Y).sum().real();
}

/// The parameter says whether U is I.
class Objective : public testing::TestWithParam<bool> {
 protected:
  static constexpr Index n = 7;
  const std::vector<Matrix> A = paper_problem(n, 3, 10, 1).A;
  const Matrix U = GetParam() ? Matrix::Identity(n, n) : gaussian(n, n, 2);
  const Matrix Z = gaussian(n, n, 3).normalized();
  const Matrix W = gaussian(n, n, 4).normalized();
};

TEST_P(Objective, MatchesThePrintedFormulas) {
  EXPECT_NEAR(cost(A, U) / plain::cost(A, U), 1, 1e-12);
  EXPECT_LT(relative_distance(gradient(A, U), plain::gradient(A, U)), 1e-12);
  EXPECT_NEAR(hessian_form(A, U, Z, W) / plain::hessian_form(A, U, Z, W), 1, 1e-11);
  EXPECT_LT(relative_distance(hessian_operator(A, U, Z), plain::hessian_operator(A, U, Z)), 1e-12);
  EXPECT_NEAR(cost(transform(A, U), W) / cost(A, product(U, W)), 1, 1e-11);
}

TEST_P(Objective, TaylorRemaindersHaveSlopesTwoAndThree) {
  const LineModel model = line_model(A, U, Z);
  const auto slope_of_remainder = [&](double curvature) {
    const auto remainder = [&](double t) {
      return cost(A, U + t * Z) - cost(A, U) - t * model.slope - t * t * curvature / 2;
    };
    return std::log10(remainder(1e-2) / remainder(1e-3));
  };
  EXPECT_NEAR(slope_of_remainder(0), 2, 0.05);
  EXPECT_NEAR(slope_of_remainder(model.curvature), 3, 0.05);
  EXPECT_NEAR(model.slope / real_inner(gradient(A, U), Z), 1, 1e-11);
}

TEST_P(Objective, TheHessianIsTheDerivativeOfTheGradient) {
  constexpr double h = 1e-5;
  const Matrix H = hessian_operator(A, U, Z);
  EXPECT_LT(relative_distance((gradient(A, U + h * Z) - gradient(A, U - h * Z)) / (2 * h), H),
            1e-7);
  EXPECT_NEAR(hessian_form(A, U, W, Z) / real_inner(H, W), 1, 1e-10);
}

INSTANTIATE_TEST_SUITE_P(AtIdentity, Objective, testing::Bool());

TEST(StepRule, FallsBackOnGaussNewtonAndKeepsItsBound) {
  EXPECT_EQ((LineModel{.slope = -2, .curvature = 4, .gauss_newton = 8, .bound = 1}.step()), 0.5);
  EXPECT_EQ((LineModel{.slope = -2, .curvature = -4, .gauss_newton = 8, .bound = 1}.step()), 0.25);
  EXPECT_EQ((LineModel{.slope = -20, .curvature = 4, .gauss_newton = 8, .bound = 1}.step()), 1);
  EXPECT_EQ(LineModel().step(), 0);
}

TEST(ObjectiveInput, IsChecked) {
  const MatrixSet A = paper_problem(3, 2, 10, 1).A;
  EXPECT_TRUE(std::isinf(cost(A, Matrix::Ones(3, 3))));
  EXPECT_THROW(gradient(A, Matrix::Ones(3, 3)), std::invalid_argument);
  EXPECT_THROW(cost(A, Matrix::Identity(2, 2)), std::invalid_argument);
  EXPECT_THROW(MatrixSet(std::vector<Matrix>()), std::invalid_argument);
  EXPECT_THROW(MatrixSet({Matrix::Ones(2, 3)}), std::invalid_argument);
  EXPECT_THROW(MatrixSet({Matrix::Ones(2, 2), Matrix::Ones(3, 3)}), std::invalid_argument);
  EXPECT_THROW(MatrixSet({Matrix::Constant(2, 2, std::nan(""))}), std::invalid_argument);
}

}  // namespace
}  // namespace jointeig::fixtures
