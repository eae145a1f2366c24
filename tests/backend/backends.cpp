#include "tests/backend/backends.hpp"

#include <algorithm>
#include <cmath>

namespace myriad::testing {

void OnBackend::SetUp() {
  const std::string why = list_devices().why_no_gpu;
  if (GetParam() == BackendKind::kCuda && !why.empty()) GTEST_SKIP() << why;
}

std::vector<Resources> OnBackend::all_resources() {
  if (GetParam() == BackendKind::kCuda) return {resources()};
  std::vector<Resources> all;
  for (const Device& device : list_devices().devices) {
    if (device.backend != BackendKind::kCpu) continue;
    for (const int threads : {1, 2, 7}) all.push_back({BackendKind::kCpu, device.index, threads, {}});
  }
  return all;
}

void expect_close(double actual, double expected, double tolerance, double floor) {
  if (std::isnan(actual) && std::isnan(expected)) return;
  EXPECT_NEAR(actual, expected, tolerance * std::max(floor, std::abs(expected)));
}

void expect_same_figures(const Entry& actual, const Entry& expected, double tolerance) {
  ASSERT_FALSE(expected.variables.empty());
  ASSERT_EQ(actual.variables.size(), expected.variables.size());
  for (const Variable& wanted : expected.variables) {
    SCOPED_TRACE(wanted.name);
    const Variable& found = actual.variable(wanted.name);
    for (const auto figure : {&Variable::mean, &Variable::sd, &Variable::mcse, &Variable::tau, &Variable::ess,
                              &Variable::rhat_classic, &Variable::rhat_basic, &Variable::rhat_nested}) {
      expect_close(found.*figure, wanted.*figure, tolerance);
    }
    EXPECT_EQ(found.batch_size, wanted.batch_size);
    ASSERT_EQ(found.acf.size(), wanted.acf.size());
    for (size_t lag = 0; lag < wanted.acf.size(); ++lag) expect_close(found.acf[lag], wanted.acf[lag], tolerance);
  }
}

}  // namespace myriad::testing
