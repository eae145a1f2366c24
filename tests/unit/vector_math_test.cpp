// The vector functions, and the gamma's accept test, against the C library's long doubles.
#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <random>

#include "myriad/detail/random/rejection.hpp"

namespace myriad::detail {
namespace {

double last_places_off(double actual, long double truth) {
  const double nearest = std::abs(static_cast<double>(truth));
  return static_cast<double>(std::abs(actual - truth) / (std::nextafter(nearest, kInfinity) - nearest));
}

TEST(VectorMath, ExpAndLogAreWithinThreeUnitsOfTheLastPlace) {
  std::mt19937_64 generator(1);
  for (int i = 0; i < 100'000; ++i) {
    const double power = i % 2 == 0 ? std::uniform_real_distribution(-744.0, 709.0)(generator)
                                    : std::uniform_real_distribution(-1.0, 1.0)(generator);
    const double x = std::exp(power);
    ASSERT_LE(last_places_off(exp(Doubles(power)).lane(i % kLanes), std::exp(static_cast<long double>(power))), 3)
        << power;
    ASSERT_LE(last_places_off(log(Doubles(x)).lane(i % kLanes), std::log(static_cast<long double>(x))), 3) << x;
  }
}

TEST(VectorMath, AnExtremeValueGivesItsLimitAndLeavesOtherLanesAlone) {
  using Limits = std::numeric_limits<double>;
  const auto expect_same = [](double actual, double expected) {
    EXPECT_EQ(std::isnan(actual), std::isnan(expected));
    if (!std::isnan(expected)) {
      EXPECT_DOUBLE_EQ(actual, expected);
    }
  };
  for (const double extreme : {0.0, -0.0, -1.0, 1.0, 710.0, -800.0, 0x1p-1000, Limits::denorm_min(), Limits::max(),
                               kInfinity, -kInfinity, kNotANumber}) {
    SCOPED_TRACE(extreme);
    std::array<double, kLanes> values{};
    values.fill(0.3);
    values.back() = extreme;
    const Doubles x = Doubles::read(values.data());
    expect_same(exp(x).lane(kLanes - 1), std::exp(extreme));
    expect_same(log(x).lane(kLanes - 1), std::log(extreme));
    EXPECT_EQ(log(x).lane(0), log(Doubles(0.3)).lane(0));
  }
}

TEST(VectorMath, TheCircleIsAccurateAllTheWayRound) {
  for (int i = 0; i <= 4000; ++i) {
    const double turns = i / 4000.0;
    Doubles cosine;
    Doubles sine;
    vector_circle(turns, cosine, sine);
    const long double angle = 2 * std::numbers::pi_v<long double> * turns;
    ASSERT_NEAR(cosine.lane(0), static_cast<double>(std::cos(angle)), 3 * 0x1p-53) << turns;
    ASSERT_NEAR(sine.lane(0), static_cast<double>(std::sin(angle)), 3 * 0x1p-53) << turns;
  }
}

TEST(VectorMath, TheBoundsOfTheGammaTestNeverChangeItsVerdict) {
  const Doubles d = 2.5;
  for (int i = -99; i <= 300; ++i) {
    const long double t = i / 100.0;
    const auto edge = static_cast<double>(-7.5L * (std::log1p(t) - t + t * t / 2 - t * t * t / 3));
    for (const double share : {0.5, 0.99, 0.9999, 0.999999, 1.000001, 1.0001, 1.01, 2.0}) {
      const bool passes = any(passes_gamma_test(d > 0, Doubles(share * edge), d, Doubles(t)));
      EXPECT_EQ(passes, share > 1 && i != 0) << i << " " << share;
    }
  }
}

}  // namespace
}  // namespace myriad::detail
