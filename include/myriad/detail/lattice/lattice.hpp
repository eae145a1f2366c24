// What all storages and updates of a lattice share: chains, starts, and measurements.
#pragma once

#include "myriad/detail/lattice/grid.hpp"

namespace myriad::detail {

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
