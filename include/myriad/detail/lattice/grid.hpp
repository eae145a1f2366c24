// The geometry of a lattice: its sites, bonds and colouring.
#pragma once

#include "myriad/detail/simd/portability.hpp"

namespace myriad::detail {

/// A sweep updates four colours in turn: even sites, odd sites, then the even and odd sites of the seam. The seam is
/// the last row or column of an odd periodic side, where the checkerboard meets itself; their corner is not in it.
struct Grid {
  uint32_t rows, columns;
  bool wrap_rows, wrap_columns;  ///< false for a side of 1, which has no bonds

  [[nodiscard]] MYRIAD_INLINE bool seam_row() const { return wrap_rows && (rows & 1) != 0; }
  [[nodiscard]] MYRIAD_INLINE bool seam_column() const { return wrap_columns && (columns & 1) != 0; }
  [[nodiscard]] MYRIAD_INLINE int colours() const { return seam_row() || seam_column() ? 4 : 2; }
  [[nodiscard]] MYRIAD_INLINE int64_t sites() const { return int64_t{rows} * columns; }

  [[nodiscard]] MYRIAD_INLINE int64_t bonds() const {
    return 2 * sites() - (wrap_rows ? 0 : columns) - (wrap_columns ? 0 : rows);
  }

  [[nodiscard]] MYRIAD_INLINE int colour(uint32_t row, uint32_t column) const {
    const bool seam = (seam_row() && row == rows - 1) != (seam_column() && column == columns - 1);
    return static_cast<int>((row + column) & 1) + (seam ? 2 : 0);
  }

  [[nodiscard]] MYRIAD_INLINE int degree(uint32_t row, uint32_t column) const {
    return 4 - (wrap_rows ? 0 : int{row == 0} + int{row == rows - 1}) -
           (wrap_columns ? 0 : int{column == 0} + int{column == columns - 1});
  }
};

}  // namespace myriad::detail
