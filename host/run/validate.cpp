#include "host/run/validate.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>

#include "myriad/errors.hpp"

namespace myriad::detail {

void require(bool condition, const std::string& message) {
  if (!condition) throw InputError(message);
}

void require_range(std::string_view name, int64_t value, int64_t low, int64_t high) {
  if (value < low || value > high) {
    throw InputError(fmt::format("{} must be between {} and {}, not {}", name, low, high, value));
  }
}

void require_finite(std::string_view name, double value) {
  if (!std::isfinite(value)) throw InputError(fmt::format("{} must be a finite number, not {}", name, value));
}

std::string format_bytes(double bytes) {
  constexpr std::array kUnits{"bytes", "KB", "MB", "GB", "TB", "PB", "EB"};
  size_t unit = 0;
  for (; bytes >= 1000 && unit + 1 < kUnits.size(); ++unit) bytes /= 1024;
  return fmt::format("{:.3g} {}", bytes, kUnits.at(unit));
}

}  // namespace myriad::detail
