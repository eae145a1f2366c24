#include "host/ising/snapshot.hpp"

#include <algorithm>
#include <numeric>

#include "host/files/file.hpp"
#include "host/files/png.hpp"

namespace myriad::detail {

void write_snapshot(const RowSource& rows, const Slice& slice, const std::string& path) {
  const int64_t at_once = divide_up(int64_t{1} << 22, slice.columns);
  std::vector<uint8_t> spins;
  std::vector<uint8_t> pixels(divide_up(slice.columns, 8));
  const auto row = [&](int64_t y) {
    if (y % at_once == 0) spins = rows(y, std::min(at_once, slice.rows - y));
    std::ranges::fill(pixels, 0);
    for (uint32_t x = 0; x < slice.columns; ++x) pixels[x / 8] |= spins[y % at_once * slice.columns + x] << x % 8;
    return pixels.data();
  };
  if (path.empty()) {
    for (int64_t y = 0; y < slice.rows; y += at_once) row(y);
    return;
  }
  AtomicFile file(path);
  write_png(slice.columns, slice.rows, 1, row, [&](std::string_view bytes) { file.write(bytes); });
  file.commit();
}

Picture make_picture(const RowSource& rows, const Slice& slice, int side) {
  const int64_t step = divide_up(std::max(slice.rows, slice.columns), side);
  Picture picture{static_cast<int>(divide_up(slice.columns, step)), static_cast<int>(divide_up(slice.rows, step)), {}};
  const int64_t at_once = step == 1 ? slice.rows : 1;
  for (int64_t y = 0; y < slice.rows; y += step * at_once) {
    const std::vector<uint8_t> spins = rows(y, at_once);
    for (int64_t x = 0; x < std::ssize(spins); x += step) {
      const int64_t count = std::min(step, std::ssize(spins) - x);
      picture.pixels.push_back(255 * std::accumulate(&spins[x], &spins[x] + count, int64_t{0}) / count);
    }
  }
  return picture;
}

}  // namespace myriad::detail
