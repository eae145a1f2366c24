#include "host/ising/snapshot.hpp"

#include <algorithm>

#include "host/files/file.hpp"
#include "host/files/png.hpp"

namespace myriad::detail {
namespace {

/// Reads the first chain's rows in rising order, a few megabytes at a time.
class RowCursor {
 public:
  RowCursor(Layout& layout, const Grid& grid) : layout_(layout), grid_(grid) {}

  const uint8_t* row(int64_t index) {
    if (index >= end_) {
      first_ = index;
      end_ = std::min<int64_t>(grid_.rows, first_ + divide_up(int64_t{1} << 22, grid_.columns));
      spins_ = layout_.read_rows(0, first_, end_ - first_);
    }
    return &spins_[(index - first_) * grid_.columns];
  }

 private:
  Layout& layout_;
  const Grid& grid_;
  int64_t first_ = 0, end_ = 0;
  std::vector<uint8_t> spins_;
};

}  // namespace

void write_snapshot(Layout& layout, const Grid& grid, const std::string& path) {
  RowCursor cursor(layout, grid);
  std::vector<uint8_t> pixels(divide_up(grid.columns, 8));
  const auto row = [&](int64_t y) {
    const uint8_t* spins = cursor.row(y);
    std::ranges::fill(pixels, 0);
    for (uint32_t x = 0; x < grid.columns; ++x) pixels[x / 8] |= spins[x] << x % 8;
    return pixels.data();
  };
  AtomicFile file(path);
  write_png(grid.columns, grid.rows, 1, row, [&](std::string_view bytes) { file.write(bytes); });
  file.commit();
}

}  // namespace myriad::detail
