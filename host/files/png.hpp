#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

namespace myriad::detail {

/// Writes a grey PNG of 1 or 8 bits a pixel, a row at a time. `row(y)` stays valid until the next call; with 1 bit, the
/// first pixel is the lowest bit.
void write_png(int64_t width, int64_t height, int bits, const std::function<const uint8_t*(int64_t)>& row,
               const std::function<void(std::string_view)>& sink);

}  // namespace myriad::detail
