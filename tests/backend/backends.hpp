// The fixture of the back-end suite, which runs on the CPU, on the emulated device and on a GPU if there is one.
#pragma once

#include <gtest/gtest.h>

#include <vector>

#include "myriad/result.hpp"
#include "myriad/settings.hpp"

namespace myriad::testing {

class OnBackend : public ::testing::TestWithParam<BackendKind> {
 protected:
  void SetUp() override;

  /// Every instruction set with 1, 2 and 7 threads, or the one GPU.
  [[nodiscard]] static std::vector<Resources> all_resources();
  [[nodiscard]] static Resources resources() { return {.backend = GetParam()}; }

  template <class Settings>
  [[nodiscard]] static Settings on(Settings settings, const Resources& where = resources()) {
    static_cast<Resources&>(settings) = where;
    return settings;
  }
};

inline constexpr Resources kOneCpuThread{.backend = BackendKind::kCpu, .threads = 1};

/// Relative to the larger of `expected` and `floor`; two undefined figures agree.
void expect_close(double actual, double expected, double tolerance, double floor = 1);
/// Every streamed figure of every variable.
void expect_same_figures(const Entry& actual, const Entry& expected, double tolerance);

}  // namespace myriad::testing

#define MYRIAD_ON_EACH_BACKEND(Suite)                                                         \
  INSTANTIATE_TEST_SUITE_P(, Suite, ::testing::Values(BackendKind::kCpu, BackendKind::kCuda), \
                           [](const auto& info) { return info.param == BackendKind::kCpu ? "cpu" : "cuda"; })
