// Vectors run along a plane as one flat array, across the ends of rows, so that narrow lattices fill them too.
// What depends on the row is staged first, a batch at a time.
#include "kernels/cpu/vector/open_words.hpp"
#include "kernels/cpu/vector_kernels.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {
namespace {

constexpr uint32_t kBatchWords = 512;

/// Counts bits, with carry-save adders in front so that few words need a population count.
class BitCounter {
 public:
  MYRIAD_INLINE void add(Words a, Words b) { totals_ += count(carry(ones_, a, b)) * 2; }

  MYRIAD_INLINE void add(Words a, Words b, Words c, Words d) {
    const Words first = carry(ones_, a, b);
    totals_ += count(carry(twos_, first, carry(ones_, c, d))) * 4;
  }

  [[nodiscard]] MYRIAD_INLINE int64_t total() const {
    const Words all = totals_ + count(twos_) * 2 + count(ones_);
    int64_t sum = 0;
    for (int i = 0; i < kWordLanes; ++i) sum += (all[i] & 0xFFFF) + (all[i] >> 16);
    return sum;
  }

 private:
  MYRIAD_INLINE static Words carry(Words& sum, Words a, Words b) {
    const Words carries = (a & b) | ((a ^ b) & sum);
    sum ^= a ^ b;
    return carries;
  }

  /// For each half of a word, which holds the sums of a batch with room to spare.
  MYRIAD_INLINE static Words count(Words x) {
    x -= x >> 1 & 0x55555555U;
    x = (x & 0x33333333U) + (x >> 2 & 0x33333333U);
    x = (x + (x >> 4)) & 0x0F0F0F0FU;
    return (x + (x >> 8)) & 0x00FF00FFU;
  }

  Words ones_{}, twos_{}, totals_{};
};

/// Words `first` to `end` of one plane, with their neighbours at hand.
class Batch {
 public:
  Batch(const RowLattice& lattice, uint32_t chain, int plane, uint32_t first, uint32_t end)
      : lattice_(lattice),
        own_(lattice.plane_of(chain, plane) + first),
        other_(lattice.plane_of(chain, 1 - plane) + first),
        plane_(plane),
        first_(first),
        size_(end - first) {
    const RowLattice local = lattice;  // no store below can alias a copy
    uint32_t row = first / local.width;
    for (int64_t start = int64_t{row} * local.width - first; start < size_; start += local.width, ++row) {
      stage_row(local, row, start);
    }
    store(active_ + size_, Words{});
    store(straight_ + size_, Words{});
    store(shifted_ + size_, Words{});
  }

  template <bool Symmetric>
  void update(const Address at) {
    const SharedRule<Symmetric> bulk{lattice_.bulk_rule};
    const uint32_t first_lane = lattice_.first_row * lattice_.width + first_;
    const bool all_bulk = lattice_.tile_rule == nullptr;
    OpenWords<kBatchWords> open;
    for (uint32_t i = 0; i < size_; i += kWordLanes) {
      __builtin_prefetch(own_ + i + kBatchWords);
      __builtin_prefetch(other_ + i + kBatchWords + lattice_.width);
      const Words active = load<Words>(active_ + i);
      const Words lane = count_from(first_lane + i);
      const uint32_t rule = all_bulk ? kBulkRule : lattice_.rule_of(plane_, first_ + i);
      const Words spins =
          rule == kBulkRule ? open.begin(i, neighbours(i), bulk, active, at, lane) : update_by_table(i, rule, at, lane);
      const Words old = load<Words>(own_ + i);
      store(own_ + i, choose_bits(active, spins, old));
    }
    open.finish(own_, [&](uint32_t i) { return neighbours<uint32_t>(i); }, bulk, at, first_lane);
  }

  /// `up` counts both planes; `pairs` counts bonds between two up spins, at this plane's end.
  void count(int64_t& up, int64_t& pairs) const {
    BitCounter spins;
    BitCounter bonds;
    for (uint32_t i = 0; i < size_; i += kWordLanes) {
      const auto inside = same_bits<Words>(count_from(i) < size_);
      const Words own = load<Words>(own_ + i) & inside;
      const Neighbours<Words> n = neighbours(i);
      spins.add(own, load<Words>(other_ + i) & inside);
      bonds.add(own & n.a, own & n.b, own & n.c, own & n.d);
    }
    up += spins.total();
    pairs += bonds.total();
  }

 private:
  /// `start` is where the row begins, counted from this batch.
  MYRIAD_INLINE void stage_row(const RowLattice& lattice, uint32_t row, int64_t start) {
    const uint32_t offset = lattice.offset(plane_, row);
    const int64_t last = start + lattice.width - 1;
    const uint32_t inner = lattice.colour_bits(plane_, row, 0);
    if (lattice.width > 2) {
      const int64_t end = least<int64_t>(size_, last);
      for (int64_t i = greatest<int64_t>(0, start); i < end; i += kWordLanes) {
        const Words straight = load<Words>(other_ + i);
        store(straight_ + i, straight);
        store(shifted_ + i, offset == 0 ? straight << 1 | load<Words>(other_ + i - 1) >> 31
                                        : straight >> 1 | load<Words>(other_ + i + 1) << 31);
        store(active_ + i, Words{} + inner);
      }
    }
    const auto stage_end = [&](uint32_t w, uint32_t active) {
      const Beside sides = beside(lattice, own_ + start, other_ + start, offset, w);
      straight_[start + w] = sides.straight;
      shifted_[start + w] = sides.shifted;
      active_[start + w] = active;
    };
    if (start >= 0) stage_end(0, inner);
    if (last > start && last < size_) stage_end(lattice.width - 1, lattice.colour_bits(plane_, row, lattice.width - 1));
  }

  template <class Word = Words>
  [[nodiscard]] MYRIAD_INLINE Neighbours<Word> neighbours(uint32_t i) const {
    return {load<Word>(other_ + i - lattice_.width), load<Word>(other_ + i + lattice_.width), load<Word>(straight_ + i),
            load<Word>(shifted_ + i)};
  }

  [[nodiscard]] MYRIAD_OUTLINE Words update_by_table(uint32_t i, uint32_t rule, const Address at, Words lane) const {
    const Rule<Words, kTileWords, false> table{lattice_.terms_of(rule, first_ + i)};
    return heat_bath(neighbours(i), table, load<Words>(active_ + i), at, lane);
  }

  const RowLattice& lattice_;
  uint32_t* own_;
  const uint32_t* other_;
  int plane_;
  uint32_t first_, size_;
  alignas(64) uint32_t straight_[kBatchWords + kWordLanes];
  alignas(64) uint32_t shifted_[kBatchWords + kWordLanes];
  alignas(64) uint32_t active_[kBatchWords + kWordLanes];
};

template <class Visit>
void for_each_batch(const RowLattice& lattice, Band band, int plane, const Visit& visit) {
  const uint32_t end = band.end * lattice.width;
  for (uint32_t first = band.first * lattice.width; first < end; first += kBatchWords) {
    Batch batch(lattice, band.chain, plane, first, least(end, first + kBatchWords));
    visit(batch);
  }
}

int64_t missing_bonds(const RowLattice& lattice, Band band, int plane) {
  const Grid& grid = lattice.grid;
  int64_t missing = 0;
  for (uint32_t row = band.first; row < band.end; ++row) {
    const uint32_t in_grid = lattice.first_row + row;
    const bool whole_row = !grid.wrap_rows && (in_grid == 0 || in_grid == grid.rows - 1);
    if (!whole_row && grid.wrap_columns) continue;
    const uint32_t step = whole_row ? 1 : greatest(1U, lattice.width - 1);
    for (uint32_t w = 0; w < lattice.width; w += step) {
      missing += RowWord(lattice, band.chain, plane, row * lattice.width + w).missing_bonds();
    }
  }
  return missing;
}

/// The sums of `RowWord::tally`, given the up spins and the ends of bonds between them.
Tally complete_tally(const RowLattice& lattice, Band band, int64_t up, int64_t pair_ends) {
  Tally tally{up, 4 * up - pair_ends, 0};
  for (int plane = 0; plane < 2; ++plane) {
    if (!lattice.grid.wrap_rows || !lattice.grid.wrap_columns) tally.broken -= missing_bonds(lattice, band, plane);
    if (lattice.field_units == nullptr) continue;
    const uint32_t* spins = lattice.plane_of(band.chain, plane);
    const int64_t* units = lattice.field_units + int64_t{plane} * lattice.words() * 32;
    for (uint32_t word = band.first * lattice.width; word < band.end * lattice.width; ++word) {
      tally.field += field_on(spins[word], units + int64_t{word} * 32);
    }
  }
  return tally;
}

}  // namespace

Tally update_band(const RowLattice& lattice, Band band, int plane, int64_t sweep, bool measure) {
  const Address at = lattice.address(band.chain, plane, sweep);
  int64_t up = 0;
  int64_t pairs = 0;
  for_each_batch(lattice, band, plane, [&](Batch& batch) {
    lattice.symmetric ? batch.update<true>(at) : batch.update<false>(at);
    if (measure) batch.count(up, pairs);
  });
  return measure ? complete_tally(lattice, band, up, 2 * pairs) : Tally{};
}

Tally tally_band(const RowLattice& lattice, Band band) {
  int64_t twice_up = 0;
  int64_t pair_ends = 0;
  for (int plane = 0; plane < 2; ++plane) {
    for_each_batch(lattice, band, plane, [&](const Batch& batch) { batch.count(twice_up, pair_ends); });
  }
  return complete_tally(lattice, band, twice_up / 2, pair_ends);
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
