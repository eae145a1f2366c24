// The densities that no test samples from, on a plain number and on a `Real`.
#include "myriad/model/densities.hpp"

#include <gtest/gtest.h>

namespace myriad {
namespace {

TEST(Densities, LognormalIsThatOfR) {
  constexpr double kExpected = -1.41808734476155;  // dlnorm(2, 0.5, 0.8, log = TRUE)
  EXPECT_NEAR(lognormal_lpdf(2, 0.5, 0.8), kExpected, 1e-12);
  EXPECT_NEAR(lognormal_lpdf(detail::Lanes<double>(2), 0.5, 0.8).lane(0), kExpected, 1e-12);
  EXPECT_EQ(lognormal_lpdf(detail::Lanes<double>(0), 0.5, 0.8).lane(0), -kInfinity);
}

TEST(Densities, BernoulliLogitIsThatOfR) {
  constexpr double kExpected = -0.201413277982752;  // plogis(1.5, log.p = TRUE)
  EXPECT_NEAR(bernoulli_logit_lpmf(1, 1.5), kExpected, 1e-12);
  EXPECT_NEAR(bernoulli_logit_lpmf(0, detail::Lanes<double>(-1.5)).lane(0), kExpected, 1e-12);
  EXPECT_EQ(bernoulli_logit_lpmf(0, detail::Lanes<double>(1000)).lane(0), -1000);
}

}  // namespace
}  // namespace myriad
