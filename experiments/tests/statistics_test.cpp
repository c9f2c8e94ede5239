#include <gtest/gtest.h>

#include <numeric>

#include "jointeig/random.h"
#include "statistics/median.h"
#include "text/numbers.h"

namespace jointeig::experiments {
namespace {

TEST(MedianInterval, HasTheRanksOfTheBinomialTables) {
  EXPECT_EQ(median_interval_rank(1), 0);
  EXPECT_EQ(median_interval_rank(5), 0);
  EXPECT_EQ(median_interval_rank(6), 1);
  EXPECT_EQ(median_interval_rank(10), 2);
  EXPECT_EQ(median_interval_rank(100), 40);
  EXPECT_EQ(median_interval_rank(1000), 469);
  EXPECT_EQ(median_interval_rank(1'000'000), 499'020);
  EXPECT_EQ(median_interval_rank(100, 0.99), 37);
}

TEST(MedianInterval, IsMadeOfOrderStatistics) {
  std::vector<double> values(100);
  std::iota(values.rbegin(), values.rend(), 1);
  const MedianEstimate estimate = estimate_median(values);
  EXPECT_EQ(estimate.median, 50.5);
  EXPECT_EQ(estimate.low, 40);
  EXPECT_EQ(estimate.high, 61);
}

TEST(MedianInterval, CoversTheMedianOfASkewedDistribution) {
  RandomStream stream{1};
  int covered = 0;
  for (int sample = 0; sample < 4000; ++sample) {
    std::vector<double> values(25);
    for (double& value : values) {
      value = 1 / stream.uniform();
    }
    const MedianEstimate estimate = estimate_median(values);
    covered += estimate.low <= 2 && 2 <= estimate.high ? 1 : 0;
  }
  EXPECT_NEAR(covered / 4000.0, 0.9567, 0.01);  // the exact coverage at 25 values
}

TEST(MedianInterval, TakesInfinitiesAndSmallSamples) {
  EXPECT_EQ(estimate_median({1, 2, infinity}).median, 2);
  EXPECT_EQ(estimate_median({1, infinity}).median, infinity);
  EXPECT_EQ(estimate_median({3}).low, -infinity);
  EXPECT_EQ(estimate_median({3}).high, infinity);
}

}  // namespace
}  // namespace jointeig::experiments
