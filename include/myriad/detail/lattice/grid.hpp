// The geometry of a lattice: its sites, bonds and colouring.
#pragma once

#include "myriad/detail/simd/portability.hpp"

namespace myriad::detail {

/// A stack of layers, each of some rows. A square lattice has one row to a layer, so one piece of code serves two
/// dimensions and three. Rows are numbered through the whole stack.
///
/// A sweep updates four colours in turn: even sites, odd sites, then the even and odd sites of the seam. An odd
/// periodic side meets itself at its last layer, row or column; the seam is the sites that lie in an odd number of
/// those.
struct Grid {
  uint32_t layers, layer_rows, columns;
  bool wrap_layers, wrap_rows, wrap_columns;  ///< false for a side of 1, which has no bonds

  [[nodiscard]] MYRIAD_INLINE int axes() const { return layer_rows > 1 ? 3 : 2; }
  [[nodiscard]] MYRIAD_INLINE uint32_t rows() const { return layers * layer_rows; }
  [[nodiscard]] MYRIAD_INLINE int64_t sites() const { return int64_t{rows()} * columns; }
  [[nodiscard]] MYRIAD_INLINE uint32_t layer_of(uint32_t row) const { return layer_rows == 1 ? row : row / layer_rows; }
  [[nodiscard]] MYRIAD_INLINE uint32_t within_layer(uint32_t row) const { return row - layer_of(row) * layer_rows; }

  [[nodiscard]] MYRIAD_INLINE bool seam_layer() const { return wrap_layers && (layers & 1) != 0; }
  [[nodiscard]] MYRIAD_INLINE bool seam_row() const { return wrap_rows && (layer_rows & 1) != 0; }
  [[nodiscard]] MYRIAD_INLINE bool seam_column() const { return wrap_columns && (columns & 1) != 0; }
  [[nodiscard]] MYRIAD_INLINE int colours() const { return seam_layer() || seam_row() || seam_column() ? 4 : 2; }
  [[nodiscard]] MYRIAD_INLINE bool has_edges() const {
    return !wrap_layers || !wrap_columns || (axes() == 3 && !wrap_rows);
  }

  [[nodiscard]] MYRIAD_INLINE int64_t bonds() const {
    return 3 * sites() - (wrap_layers ? 0 : sites() / layers) - (wrap_rows ? 0 : sites() / layer_rows) -
           (wrap_columns ? 0 : rows());
  }

  /// Of a row's first site.
  [[nodiscard]] MYRIAD_INLINE uint32_t parity(uint32_t row) const {
    return ((layer_rows & 1) != 0 ? row : row + row / layer_rows) & 1;
  }

  /// Whether a row's sites, but for those of a seam column, are in the seam.
  [[nodiscard]] MYRIAD_INLINE bool in_seam(uint32_t row) const {
    return (seam_layer() && row >= rows() - layer_rows) != (seam_row() && within_layer(row) == layer_rows - 1);
  }

  [[nodiscard]] MYRIAD_INLINE int colour(uint32_t row, uint32_t column) const {
    const bool seam = in_seam(row) != (seam_column() && column == columns - 1);
    return static_cast<int>((parity(row) + column) & 1) + (seam ? 2 : 0);
  }

  /// The position a step (-1 or 1) away, or -1 beyond an open edge. Axis 0 runs across layers, axis 1 along a row, and
  /// axis 2 across the rows of a layer.
  [[nodiscard]] MYRIAD_INLINE int64_t neighbour(int64_t position, int axis, int step) const {
    const int64_t stride = axis == 1 ? 1 : int64_t{columns} * (axis == 0 ? layer_rows : 1);
    const int64_t side = axis == 1 ? columns : (axis == 0 ? layers : layer_rows);
    const int64_t next = position / stride % side + step;
    if (next >= 0 && next < side) return position + step * stride;
    const bool wraps = axis == 1 ? wrap_columns : (axis == 0 ? wrap_layers : wrap_rows);
    return wraps ? position - step * (side - 1) * stride : -1;
  }

  /// The neighbouring rows that a row lacks for lying on an open edge.
  [[nodiscard]] MYRIAD_INLINE int missing_rows(uint32_t row) const {
    const int layers_missing = wrap_layers ? 0 : int{row < layer_rows} + int{row >= rows() - layer_rows};
    if (wrap_rows || layer_rows == 1) return layers_missing;
    return layers_missing + int{within_layer(row) == 0} + int{within_layer(row) == layer_rows - 1};
  }

  [[nodiscard]] MYRIAD_INLINE int degree(uint32_t row, uint32_t column) const {
    return 2 * axes() - missing_rows(row) - (wrap_columns ? 0 : int{column == 0} + int{column == columns - 1});
  }
};

}  // namespace myriad::detail
