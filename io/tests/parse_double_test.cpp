#include <gtest/gtest.h>

#include <cmath>
#include <limits>

#include "jointeig/io/text.h"

namespace jointeig::io {
namespace {

TEST(ParseDouble, GivesTheNearestDouble) {
  EXPECT_EQ(parse_double("-1.5e3"), -1500);
  EXPECT_EQ(parse_double(".5"), 0.5);
  EXPECT_EQ(parse_double("010"), 10);
  EXPECT_EQ(parse_double("0.30000000000000004"), 0.1 + 0.2);
  EXPECT_EQ(parse_double("4.9e-324"), std::numeric_limits<double>::denorm_min());
  EXPECT_EQ(parse_double("1e-999"), 0);
  EXPECT_EQ(parse_double("-inf"), -std::numeric_limits<double>::infinity());
  EXPECT_TRUE(std::isnan(parse_double("nan").value_or(0)));
  EXPECT_EQ(parse_double(std::string_view("1234", 2)), 12);
}

TEST(ParseDouble, TakesNothingButOneDecimalNumber) {
  for (const char* text : {"", " 1", "1 ", "+1", "1,5", "0x10", "1e", "-", ".", "1e999", "3 dB"}) {
    EXPECT_EQ(parse_double(text), std::nullopt) << text;
  }
}

}  // namespace
}  // namespace jointeig::io
