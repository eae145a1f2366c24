// What both lattice layouts share: the grid, its colouring, starts, and measurements.
#pragma once

#include "myriad/detail/portability.hpp"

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

/// Which chains of the whole run a lattice holds.
struct LatticeChains {
  uint64_t seed;
  uint32_t stream;  ///< first stream of this temperature
  uint32_t first, count;
};

struct LatticeStart {
  bool random;
  bool up[2];             ///< an ordered start, by parity of the site
  uint32_t shared_by{1};  ///< consecutive chains that share a random start
};

/// Exact integer sums over one lattice, so that the order of adding cannot matter.
struct Tally {
  int64_t up, broken;
  int64_t field;  ///< per-site field over the up spins, in fixed point

  MYRIAD_INLINE Tally operator+(const Tally& other) const {
    return {up + other.up, broken + other.broken, field + other.field};
  }
};

/// `count` sweeps, numbered from `first`. With `tallies`, every `thin`-th is measured and added to
/// tallies[draw * stride + chain].
struct Sweeps {
  int64_t first, count, thin;
  Tally* tallies;
  int64_t stride;

  [[nodiscard]] MYRIAD_INLINE Tally* tallies_after(int64_t sweep) const {
    return tallies != nullptr && (sweep + 1) % thin == 0 ? tallies + sweep / thin * stride : nullptr;
  }

  /// For steps of `length` sweeps each: the sweeps of step `step`, of which the last is measured if the step is.
  [[nodiscard]] MYRIAD_INLINE Sweeps within_step(int64_t step, int64_t length) const {
    return {(first + step) * length, length, length, tallies_after(step), stride};
  }
};

enum IsingVariable : uint8_t {
  kEnergy,
  kEnergyPerSpin,
  kMagnetization,
  kAbsMagnetization,
  kSquaredMagnetization,
  kIsingVariables
};

/// Turns tallies[draw][chain] into values[draw][variable][chain], and clears the tallies for the next chunk.
struct Observation {
  Tally* tallies;
  double* values;
  int64_t draws, stride;
  int64_t sites, bonds;
  double coupling, uniform_field;
  double field_unit;
  int64_t field_total;

  MYRIAD_INLINE void operator()(int64_t index) const {
    const Tally tally = tallies[index];
    tallies[index] = {};
    const auto total = static_cast<double>(2 * tally.up - sites);
    const double energy = 0.0 - coupling * static_cast<double>(bonds - 2 * tally.broken) - uniform_field * total -
                          field_unit * static_cast<double>(2 * tally.field - field_total);
    const double magnetization = total / static_cast<double>(sites);
    double* out = values + index / stride * kIsingVariables * stride + index % stride;
    out[kEnergy * stride] = energy;
    out[kEnergyPerSpin * stride] = energy / static_cast<double>(sites);
    out[kMagnetization * stride] = magnetization;
    out[kAbsMagnetization * stride] = magnetization < 0 ? -magnetization : magnetization;
    out[kSquaredMagnetization * stride] = magnetization * magnetization;
  }
};

/// The sum of `units` over the set bits of `spins`.
MYRIAD_INLINE int64_t field_on(uint32_t spins, const int64_t* units) {
  int64_t sum = 0;
  for (uint64_t bit = 0; bit < 32; ++bit) sum += units[bit] & -static_cast<int64_t>(uint64_t{spins} >> bit & 1);
  return sum;
}

}  // namespace myriad::detail
