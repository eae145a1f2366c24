#pragma once

#include <string>
#include <vector>

#include "myriad/devices.hpp"

namespace myriad {

struct SelfTest {
  struct Check {
    Device device;
    std::string name, finding;
    bool passed;
    double updates_per_ns;
  };

  std::vector<Check> checks;
  std::string why_no_gpu;

  /// Of the best device, on work that grows until it takes a noticeable time.
  struct Rate {
    std::string work;
    double updates_per_ns;
  };

  Device best;
  std::vector<Rate> rates;

  [[nodiscard]] bool passed() const;
};

/// Holds every device to exact values and to the others, within seconds. A failure is a finding, and is not thrown.
SelfTest run_selftest();

/// The findings as `myriad selftest` prints them, with and without --json.
std::string to_json(const SelfTest& test);
std::string to_table(const SelfTest& test);

}  // namespace myriad
