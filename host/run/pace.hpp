// How many steps go in a launch. That never changes the answer, so the clock may decide it.
#pragma once

#include <algorithm>
#include <cstdint>

namespace myriad::detail {

class Pace {
 public:
  /// Well under a display's watchdog, and prompt enough for a person at a keyboard.
  static constexpr double kLongSeconds = 0.25;

  Pace() = default;
  /// `sure` steps are known to be brief.
  Pace(int64_t sure, int64_t most) : fewest_(std::clamp<int64_t>(sure, 1, most)), most_(most), steps_(fewest_) {}

  [[nodiscard]] int64_t steps() const { return steps_; }

  /// Whether `steps()` would take too long, or could well double, given that a launch of `taken` steps took `seconds`.
  [[nodiscard]] bool is_slow(double seconds, int64_t taken) const { return foreseen(seconds, taken) > kLongSeconds; }
  [[nodiscard]] bool is_quick(double seconds, int64_t taken) const {
    return 4 * foreseen(seconds, taken) < kLongSeconds;
  }

  void halve() { steps_ = std::max(fewest_, steps_ / 2); }
  void redouble() { steps_ = std::min(most_, 2 * steps_); }

 private:
  [[nodiscard]] double foreseen(double seconds, int64_t taken) const {
    return seconds * static_cast<double>(steps_) / static_cast<double>(taken);
  }

  int64_t fewest_ = 1, most_ = 1, steps_ = 1;
};

}  // namespace myriad::detail
