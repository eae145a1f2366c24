// The Swendsen-Wang update of lattices in the row storage, 64 consecutive sites at a time.
//
// Each satisfied pair is bonded with probability 1 - exp(-2 beta |J|), and each cluster of bonded sites then flips by
// a heat-bath draw in its summed field. A run is a part of one word that its bonds hold together, and its label is
// its first site. Draws are addressed by a cluster's first site, so every back end gives the same lattice.
#pragma once

#include "myriad/detail/lattice/label_forest.hpp"
#include "myriad/detail/lattice/row_lattice.hpp"

namespace myriad::detail {

/// Labels are 32 bits.
inline constexpr int64_t kMaxClusterSites = int64_t{1} << 31;

/// A step is one cluster update, then `gibbs_sweeps` sweeps.
struct ClusterUpdate {
  int gibbs_sweeps;
  uint32_t break_threshold;  ///< 2^32 times the chance that a satisfied pair is not bonded
  bool antiferromagnet;
  double field_scale;  ///< 2 beta times the field that one unit of `fields` stands for

  uint64_t* bonds;        ///< [chain][axis][word]; axes 0, 1 and 2 are to the site, layer and row before
  uint32_t* labels;       ///< [chain][site]
  uint32_t* runs_before;  ///< [chain][word], for the CPU
  int64_t* fields;        ///< [chain][site]: for each root, the sum of h s over its cluster; null in zero field
};

/// All of a lattice's words must finish one before any begins the next.
enum class ClusterPhase : uint8_t { kBond, kJoin, kWeigh, kFlip };

/// exp(x) for |x| up to 700, from the four operations alone, so that it is the same on every back end.
MYRIAD_INLINE double portable_exp(double x) {
  constexpr double kLogTwo = 0.6931471805599453;
  const auto power = static_cast<int64_t>(x / kLogTwo);
  const double rest = x - static_cast<double>(power) * kLogTwo;
  double sum = 1;
  MYRIAD_UNROLL
  for (int order = 16; order > 0; --order) sum = 1 + sum * (rest * (1.0 / order));
  return sum * same_bits<double>((power + 1023) << 52);
}

inline namespace MYRIAD_TARGET {

/// Bit i goes to bit 2i.
MYRIAD_INLINE uint64_t spread_bits(uint64_t bits) {
  bits = (bits | bits << 16) & 0x0000FFFF0000FFFF;
  bits = (bits | bits << 8) & 0x00FF00FF00FF00FF;
  bits = (bits | bits << 4) & 0x0F0F0F0F0F0F0F0F;
  bits = (bits | bits << 2) & 0x3333333333333333;
  return (bits | bits << 1) & 0x5555555555555555;
}

/// Bit 2i goes to bit i.
MYRIAD_INLINE uint32_t even_bits(uint64_t bits) {
  bits &= 0x5555555555555555;
  bits = (bits | bits >> 1) & 0x3333333333333333;
  bits = (bits | bits >> 2) & 0x0F0F0F0F0F0F0F0F;
  bits = (bits | bits >> 4) & 0x00FF00FF00FF00FF;
  bits = (bits | bits >> 8) & 0x0000FFFF0000FFFF;
  return static_cast<uint32_t>(bits | bits >> 16);
}

/// The `pairs` whose own 32-bit uniform is not below `threshold`. They are compared a bit plane at a time, as in
/// heat_bath.hpp, so stopping early changes nothing.
template <class Word>
MYRIAD_INLINE Word thin_pairs(Word pairs, uint32_t threshold, const Address& at, Word lane, int axis) {
  Word open = pairs;
  MYRIAD_NO_UNROLL
  for (int block = 0; block < 8 && any_bit(open); ++block) {
    const RandomBlock<Word> random = random_block(at, lane, 8 * axis + block);
    MYRIAD_UNROLL
    for (int i = 0; i < 4; ++i) {
      const uint32_t plane = 0U - (threshold >> (31 - 4 * block - i) & 1);
      pairs &= ~(open & plane & ~random.word[i]);
      open &= ~(plane ^ random.word[i]);
    }
  }
  return pairs;
}

/// 64 sites of a row, in the order of their columns: one word of both planes.
class SiteWord {
 public:
  MYRIAD_INLINE SiteWord(const RowLattice& lattice, uint32_t chain, uint32_t row, uint32_t w)
      : lattice_(lattice), chain_(chain), word_(row * lattice.width + w), row_(row), w_(w) {}

  [[nodiscard]] MYRIAD_INLINE uint64_t used() const {
    return ~uint64_t{0} >> (w_ + 1 < lattice_.width ? 0 : -lattice_.grid.columns % 64);
  }

  /// Along axis 1 or 2. It wraps round even at an open edge.
  [[nodiscard]] MYRIAD_INLINE uint32_t row_before(int axis) const {
    const uint32_t layer_rows = lattice_.grid.layer_rows;
    if (axis == 1) return (row_ < layer_rows ? row_ + lattice_.rows : row_) - layer_rows;
    return (lattice_.grid.within_layer(row_) == 0 ? row_ + layer_rows : row_) - 1;
  }

  /// The sites whose bond to the one before along an axis is there, and has the lower of its two energies.
  [[nodiscard]] MYRIAD_INLINE uint64_t satisfied(int axis, bool antiferromagnet) const {
    const Grid& grid = lattice_.grid;
    const uint64_t flip = antiferromagnet ? 0 : ~uint64_t{0};
    if (axis == 0) {
      const uint64_t own = spins();
      const uint32_t column = column_before();
      const uint32_t* plane = lattice_.plane_of(chain_, static_cast<int>(lattice_.offset(0, row_) + column) & 1);
      const uint64_t before = own << 1 | (plane[word_ - w_ + column / 64] >> column / 2 % 32 & 1);
      return (own ^ before ^ flip) & (w_ > 0 || grid.wrap_columns ? used() : used() - 1);
    }
    const uint32_t row = row_before(axis);
    if (row >= row_ && !(axis == 1 ? grid.wrap_layers : grid.wrap_rows)) return 0;
    return (spins() ^ SiteWord(lattice_, chain_, row, w_).spins() ^ flip) & used();
  }

  /// The halos are not brought up to date.
  MYRIAD_INLINE void flip(uint64_t sites) const {
    const int even = static_cast<int>(lattice_.offset(0, row_));
    lattice_.plane_of(chain_, even)[word_] ^= even_bits(sites);
    lattice_.plane_of(chain_, 1 - even)[word_] ^= even_bits(sites >> 1);
  }

 protected:
  [[nodiscard]] MYRIAD_INLINE uint64_t spins() const {
    const int even = static_cast<int>(lattice_.offset(0, row_));
    return spread_bits(lattice_.plane_of(chain_, even)[word_]) | spread_bits(lattice_.plane_of(chain_, 1 - even)[word_])
                                                                     << 1;
  }

  [[nodiscard]] MYRIAD_INLINE uint32_t column_before() const { return (w_ == 0 ? lattice_.grid.columns : 64 * w_) - 1; }

  // NOLINTBEGIN(readability-identifier-naming)
  const RowLattice& lattice_;
  uint32_t chain_, word_, row_, w_;
  // NOLINTEND(readability-identifier-naming)
};

/// Of the bonds `across` two rows, those that may join something new: one that closes a square does not.
MYRIAD_INLINE uint64_t joining_bonds(uint64_t across, uint64_t along_one, uint64_t along_other) {
  return across & ~(across << 1 & along_one & along_other);
}

MYRIAD_INLINE Address cluster_address(const RowLattice& lattice, uint32_t chain, Purpose purpose, int64_t step) {
  return {lattice.chains.seed, purpose, step, lattice.chains.stream + lattice.chains.first + chain};
}

/// A word's part in each phase.
template <class Memory>
class ClusterWord : SiteWord {
 public:
  MYRIAD_INLINE ClusterWord(const RowLattice& lattice, const ClusterUpdate& update, uint32_t chain, uint32_t word,
                            int64_t step)
      : SiteWord(lattice, chain, word / lattice.width, word % lattice.width),
        update_(update),
        step_(step),
        forest_{update.labels + chain * lattice.grid.sites()} {}

  MYRIAD_INLINE void run(ClusterPhase phase) const {
    if (phase == ClusterPhase::kBond) draw_bonds();
    if (phase == ClusterPhase::kJoin) join();
    if (phase == ClusterPhase::kWeigh) weigh();
    if (phase == ClusterPhase::kFlip) flip_runs();
  }

 private:
  [[nodiscard]] MYRIAD_INLINE uint64_t& bonds(int axis, uint32_t word) const {
    return update_.bonds[(int64_t{chain_} * lattice_.grid.axes() + axis) * lattice_.words() + word];
  }
  [[nodiscard]] MYRIAD_INLINE uint32_t first_site() const { return row_ * lattice_.grid.columns + 64 * w_; }
  [[nodiscard]] MYRIAD_INLINE uint64_t run_starts() const { return (~bonds(0, word_) | 1) & used(); }
  [[nodiscard]] MYRIAD_INLINE int64_t& field(uint32_t label) const {
    return update_.fields[chain_ * lattice_.grid.sites() + label];
  }

  [[nodiscard]] MYRIAD_INLINE Address address(Purpose purpose) const {
    return cluster_address(lattice_, chain_, purpose, step_);
  }

  [[nodiscard]] MYRIAD_INLINE uint32_t label_at(uint32_t row, uint32_t column) const {
    const uint64_t starts = ~bonds(0, row * lattice_.width + column / 64) | 1;
    return row * lattice_.grid.columns + column / 64 * 64 + highest_bit(starts & ~uint64_t{0} >> (63 - column % 64));
  }

  /// Calls `visit(label, bits)` for each run of the word.
  template <class Visit>
  MYRIAD_INLINE void for_each_run(const Visit& visit) const {
    for (uint64_t starts = run_starts(); starts != 0;) {
      const uint64_t first = starts & -starts;
      starts ^= first;
      visit(first_site() + lowest_bit(first), ((starts & -starts) - first) & used());
    }
  }

  MYRIAD_INLINE void bond(int axis) const {
    const uint64_t pairs = satisfied(axis, update_.antiferromagnet);
    const Address at = address(Purpose::kClusterBonds);
    uint64_t kept = 0;
    MYRIAD_NO_UNROLL
    for (uint32_t half = 0; half < 2; ++half) {
      kept |= uint64_t{thin_pairs(static_cast<uint32_t>(pairs >> 32 * half), update_.break_threshold, at,
                                  2 * word_ + half, axis)}
              << 32 * half;
    }
    bonds(axis, word_) = kept;
  }

  MYRIAD_INLINE void draw_bonds() const {
    MYRIAD_NO_UNROLL
    for (int axis = 0; axis < lattice_.grid.axes(); ++axis) bond(axis);
    for_each_run([&](uint32_t label, uint64_t) {
      forest_.parents[label] = label;
      if (update_.fields != nullptr) field(label) = 0;
    });
  }

  MYRIAD_INLINE void join() const {
    const uint64_t along = bonds(0, word_);
    if ((along & 1) != 0) forest_.join(first_site(), label_at(row_, column_before()));
    MYRIAD_NO_UNROLL
    for (int axis = 1; axis < lattice_.grid.axes(); ++axis) {
      const uint32_t row = row_before(axis);
      for (uint64_t rest = joining_bonds(bonds(axis, word_), along, bonds(0, row * lattice_.width + w_)); rest != 0;
           rest &= rest - 1) {
        const uint32_t column = 64 * w_ + lowest_bit(rest);
        forest_.join(label_at(row_, column), label_at(row, column));
      }
    }
  }

  /// The sum of the field's units over some sites of this word.
  [[nodiscard]] MYRIAD_INLINE int64_t units_on(uint64_t sites) const {
    if (lattice_.field_units == nullptr)
      return count_bits(static_cast<uint32_t>(sites)) + count_bits(static_cast<uint32_t>(sites >> 32));
    int64_t sum = 0;
    for (; sites != 0; sites &= sites - 1) {
      const int bit = lowest_bit(sites);
      sum += lattice_.field_units[(int64_t{lattice_.offset(bit % 2, row_)} * lattice_.words() + word_) * 32 + bit / 2];
    }
    return sum;
  }

  MYRIAD_INLINE void weigh() const {
    const uint64_t up = spins();
    for_each_run([&](uint32_t label, uint64_t run) {
      Memory::add(&field(forest_.root(label)), units_on(run & up) - units_on(run & ~up));
    });
  }

  /// In zero field each site has a coin: its bit of one word of the block for its word.
  [[nodiscard]] MYRIAD_INLINE bool flips(uint32_t root) const {
    const uint32_t column = root % lattice_.grid.columns;
    const bool coin = update_.fields == nullptr;
    const uint32_t lane = coin ? root / lattice_.grid.columns * lattice_.width + column / 64 : root;
    const RandomBlock<uint32_t> random = random_block(address(Purpose::kClusterFlips), lane, 0);
    const uint64_t bits = uint64_t{random.word[1]} << 32 | random.word[0];
    if (coin) return (bits >> column % 64 & 1) != 0;
    const double cost = least(greatest(update_.field_scale * static_cast<double>(field(root)), -700.0), 700.0);
    return (static_cast<double>(bits >> 12) + 0.5) * (1 + portable_exp(cost)) < 0x1p52;
  }

  MYRIAD_INLINE void flip_runs() const {
    uint64_t flipped = 0;
    uint32_t last_root = ~0U;
    bool last_flips = false;
    for_each_run([&](uint32_t label, uint64_t run) {
      const uint32_t root = forest_.root(label);
      if (root != last_root) last_flips = flips(last_root = root);
      if (last_flips) flipped |= run;
    });
    flip(flipped);
    for (int plane = 0; plane < 2; ++plane) RowWord(lattice_, chain_, plane, word_).wrap();
  }

  const ClusterUpdate& update_;
  int64_t step_;
  LabelForest<Memory> forest_;
};

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
