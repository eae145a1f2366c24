// Against R's quantile, hist, bw.nrd0 and dnorm.
#include <gmock/gmock.h>

#include "myriad/draws.hpp"

namespace myriad {
namespace {

constexpr double kSample[] = {0.5, 1, 1.5, 4, 2, 8, 3, 2.5};

TEST(Distribution, QuantilesInterpolate) { EXPECT_DOUBLE_EQ(quantile(kSample, 0.9), 5.2); }

TEST(Distribution, TheLastBinIsClosed) {
  EXPECT_THAT(histogram(kSample, 4, 0, 8).counts, ::testing::ElementsAre(3, 3, 1, 1));
}

TEST(Distribution, TheKernelEstimateIsASumOfNormals) {
  const DensityCurve curve = kernel_density(kSample, 3, 1, 5);
  EXPECT_NEAR(curve.bandwidth, 0.8308469, 1e-6);
  EXPECT_THAT(curve.density, ::testing::Pointwise(::testing::DoubleNear(2e-3), {0.20443, 0.18400, 0.03324}));
}

}  // namespace
}  // namespace myriad
