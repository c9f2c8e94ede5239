#include "answer/pairs.h"

#include <gtest/gtest.h>

#include "jointeig/random.h"

namespace jointeig {
namespace {

// Large enough for the products in single precision.
TEST(Pairs, RealArithmeticGivesTheComplexProducts) {
  constexpr Index n = 70;
  RandomStream random({1});
  const RealMatrix M = random.complex_normal_matrix(n, n).real();
  const Matrix A = random.complex_normal_matrix(n, n).real().cast<Complex>();
  const auto [values, U] = lapack::eig(M);
  ASSERT_GT((values.imag().array() == 0).count(), 0);
  ASSERT_GT((values.imag().array() > 0).count(), 0);
  const auto times = [](const Matrix& X, const Matrix& Y) {
    return lapack::product<Complex>(X, Y);
  };
  const Matrix V = lapack::inverse<Complex>(U).value_or(Matrix::Zero(n, n));
  const Matrix AU = times(A, U);
  const Matrix D = times(V, AU);

  const Pairs pairs(values);
  EXPECT_TRUE(pairs.inverse(U).value_or(Matrix::Zero(n, n)).isApprox(V, 1e-11));
  EXPECT_TRUE(pairs.product(A, Pairs::none, U, Pairs::columns).isApprox(AU, 1e-11));
  EXPECT_TRUE(pairs.product(V, Pairs::rows, AU, Pairs::columns).isApprox(D, 1e-11));
  EXPECT_TRUE(pairs.product(U, Pairs::columns, D, Pairs::both).isApprox(AU, 1e-11));
  EXPECT_TRUE(pairs.rough_product(D, Pairs::both, V, Pairs::rows).isApprox(times(V, A), 1e-4));
}

}  // namespace
}  // namespace jointeig
