// Checks on settings. Each throws an InputError that names the setting, in backquotes.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace myriad::detail {

void require(bool condition, const std::string& message);
void require_range(std::string_view name, int64_t value, int64_t low, int64_t high);
void require_finite(std::string_view name, double value);

/// As "1.5 GB", in powers of 1024.
std::string format_bytes(double bytes);

}  // namespace myriad::detail
