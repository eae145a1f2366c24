// The zero-field cluster update of cluster_update.hpp, with the same draws, laid out for a CPU's thread.
//
// Each thread takes a strip of whole layers and needs no atomics; one thread then joins the strips. Runs go on across
// words, and are numbered in order from the strip's first site, so a root is still its cluster's first run.
#include "kernels/cpu/vector_kernels.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {
namespace {

/// In place of a parent: the run's cluster is decided, and flips if the lowest bit is set.
constexpr uint32_t kDecided = 1U << 31;

class Runs {
 public:
  explicit Runs(const ClusterStep& step)
      : lattice_(*step.lattice),
        update_(*step.update),
        step_(step),
        parents_(update_.labels + step.chain * lattice_.grid.sites()),
        before_(update_.runs_before + int64_t{step.chain} * lattice_.words()),
        along_(bonds(0)) {}

  void draw_bonds(Band strip) const {
    const int axes = lattice_.grid.axes();
    for (uint32_t row = strip.first; row < strip.end; ++row) {
      for (uint32_t w = 0; w < lattice_.width; ++w) {
        const SiteWord word(lattice_, step_.chain, row, w);
        const uint64_t pairs[] = {word.satisfied(0, update_.antiferromagnet),
                                  word.satisfied(1, update_.antiferromagnet),
                                  axes == 3 ? word.satisfied(2, update_.antiferromagnet) : 0};
        for (int axis = 0; axis < axes; ++axis) bonds(axis)[row * lattice_.width + w] = pairs[axis];
      }
    }
    for (int axis = 0; axis < axes; ++axis) thin(strip, axis);
  }

  /// Joins all but the bonds into the strip's first layer.
  void label(Band strip) const {
    uint32_t runs = strip.first * lattice_.grid.columns;
    for (uint32_t row = strip.first; row < strip.end; ++row) {
      const SiteWord last(lattice_, step_.chain, row, lattice_.width - 1);
      const uint32_t first_word = row * lattice_.width;
      const uint32_t first_run = runs;
      for (uint32_t w = 0; w < lattice_.width; ++w) {
        before_[first_word + w] = runs;
        runs += __builtin_popcountll(starts(first_word + w, w) & (w + 1 < lattice_.width ? ~uint64_t{0} : last.used()));
      }
      for (uint32_t run = first_run; run < runs; ++run) parents_[run] = run;
      const auto join_runs = [this](uint32_t a, uint32_t b) MYRIAD_INLINE_LAMBDA { join(a, b); };
      if (row >= strip.first + lattice_.grid.layer_rows) for_each_bond(row, 1, join_runs);
      if ((along_[first_word] & 1) != 0) join(first_run, runs - 1);
      if (lattice_.grid.axes() == 2) continue;
      const uint32_t within = lattice_.grid.within_layer(row);
      if (within > 0) for_each_bond(row, 2, join_runs);
      if (within + 1 == lattice_.grid.layer_rows) for_each_bond(row - within, 2, join_runs);
    }
  }

  /// Joins each strip to the one before, and decides the roots that now have their parent in another strip.
  void join_strips(uint32_t height, uint32_t* moved) const {
    size_t count = 0;
    for (uint32_t first = 0; first < lattice_.rows; first += height) {
      for (uint32_t row = first; row < first + lattice_.grid.layer_rows; ++row) {
        for_each_bond(row, 1, [&](uint32_t a, uint32_t b) MYRIAD_INLINE_LAMBDA {
          if (height >= lattice_.rows) return join(a, b);
          const uint32_t root_a = root(a);
          const uint32_t root_b = root(b);
          if (root_a != root_b) parents_[moved[count++] = greatest(root_a, root_b)] = least(root_a, root_b);
        });
      }
    }
    // A root that moved later is the parent of one that moved earlier, and never its child.
    while (count-- > 0) {
      const uint32_t parent = parents_[moved[count]];
      parents_[moved[count]] = parents_[parent] == parent ? coin_of(parent) : parents_[parent];
    }
  }

  /// A parent comes before its child, so one pass carries each root's coin to its whole cluster.
  void flip(Band strip) const {
    const Address at = cluster_address(lattice_, step_.chain, Purpose::kClusterFlips, step_.step);
    uint32_t* const parents = parents_;
    uint32_t run = strip.first * lattice_.grid.columns;
    uint32_t last = kDecided;
    RandomBlock<Words> random{};
    for (uint32_t row = strip.first, done = 0; row < strip.end; ++row) {
      for (uint32_t w = 0; w < lattice_.width; ++w, ++done) {
        const uint32_t index = row * lattice_.width + w;
        const SiteWord word(lattice_, step_.chain, row, w);
        if (done % kWordLanes == 0) random = random_block(at, count_from(index), 0);
        const uint64_t coins = uint64_t{random.word[1][done % kWordLanes]} << 32 | random.word[0][done % kWordLanes];
        // The first site of each run says whether it differs from the run before; a running sum fills in the rest.
        uint64_t changes = last & 1;
        for (uint64_t rest = starts(index, w) & word.used(); rest != 0; rest &= rest - 1, ++run) {
          const uint64_t first_site = rest & -rest;
          const uint32_t parent = parents[run];
          parents[run] = kDecided | uint32_t{(coins & first_site) != 0};
          const uint32_t decision = parent >= kDecided ? parent : parents[parent];
          parents[run] = decision;
          changes ^= first_site & -uint64_t{decision ^ last};
          last = decision;
        }
        for (int span = 1; span < 64; span *= 2) changes ^= changes << span;
        word.flip(changes & word.used());
      }
    }
  }

 private:
  [[nodiscard]] MYRIAD_INLINE uint64_t* bonds(int axis) const {
    return update_.bonds + (int64_t{step_.chain} * lattice_.grid.axes() + axis) * lattice_.words();
  }

  /// Unused bits are set too.
  [[nodiscard]] MYRIAD_INLINE uint64_t starts(uint32_t word, uint32_t w) const {
    return ~along_[word] | uint64_t{w == 0};
  }

  void thin(Band strip, int axis) const {
    const Address at = cluster_address(lattice_, step_.chain, Purpose::kClusterBonds, step_.step);
    const uint32_t end = strip.end * lattice_.width;
    uint64_t* const pairs = bonds(axis);
    constexpr uint32_t kAtOnce = kWordLanes / 2;
    uint32_t word = strip.first * lattice_.width;
    for (; word + kAtOnce <= end; word += kAtOnce) {
      store(pairs + word,
            thin_pairs(load<Words>(pairs + word), update_.break_threshold, at, count_from(2 * word), axis));
    }
    if (word == end) return;
    Words rest{};
    __builtin_memcpy(&rest, pairs + word, sizeof(uint64_t) * (end - word));
    rest = thin_pairs(rest, update_.break_threshold, at, count_from(2 * word), axis);
    __builtin_memcpy(pairs + word, &rest, sizeof(uint64_t) * (end - word));
  }

  /// Calls `visit(run, run)` for the bonds from a row to the one before it along an axis.
  template <class Visit>
  MYRIAD_INLINE void for_each_bond(uint32_t row, int axis, const Visit& visit) const {
    const uint32_t row_before = SiteWord(lattice_, step_.chain, row, 0).row_before(axis);
    const uint64_t* across = bonds(axis);
    for (uint32_t w = 0, width = lattice_.width; w < width; ++w) {
      const uint32_t own = row * width + w;
      const uint32_t other = row_before * width + w;
      const uint64_t own_starts = starts(own, w);
      const uint64_t other_starts = starts(other, w);
      const uint32_t own_before = before_[own] - 1;
      const uint32_t other_before = before_[other] - 1;
      for (uint64_t rest = joining_bonds(across[own], ~own_starts, ~other_starts); rest != 0; rest &= rest - 1) {
        const uint64_t up_to_site = rest ^ (rest - 1);
        visit(own_before + __builtin_popcountll(own_starts & up_to_site),
              other_before + __builtin_popcountll(other_starts & up_to_site));
      }
    }
  }

  /// A branch on the length of a path is hard to predict, and nearly all paths end within these first steps.
  [[nodiscard]] MYRIAD_INLINE uint32_t root(uint32_t run) const {
    uint32_t top = parents_[parents_[run]];
    while (parents_[top] != top) [[unlikely]]
      top = parents_[top];
    return top;
  }

  MYRIAD_INLINE void join(uint32_t a, uint32_t b) const {
    uint32_t root_a = parents_[a];
    uint32_t root_b = parents_[parents_[b]];
    // One test for both: it is the branch that is most often mispredicted.
    while (((parents_[root_a] ^ root_a) | (parents_[root_b] ^ root_b)) != 0) {
      root_a = parents_[parents_[root_a]];
      root_b = parents_[parents_[root_b]];
    }
    const uint32_t first = least(root_a, root_b);
    parents_[root_a] = first;
    parents_[root_b] = first;
    parents_[a] = first;
    parents_[b] = first;
  }

  [[nodiscard]] uint32_t coin_of(uint32_t run) const {
    uint32_t word = 0;
    for (uint32_t end = lattice_.words(); end - word > 1;) {
      const uint32_t middle = word + (end - word) / 2;
      (before_[middle] <= run ? word : end) = middle;
    }
    uint64_t rest = starts(word, word % lattice_.width);
    for (uint32_t earlier = before_[word]; earlier < run; ++earlier) rest &= rest - 1;
    const auto random =
        random_block(cluster_address(lattice_, step_.chain, Purpose::kClusterFlips, step_.step), word, 0);
    return kDecided | uint32_t{((uint64_t{random.word[1]} << 32 | random.word[0]) & rest & -rest) != 0};
  }

  // Copies, which no store to a label can alias.
  const RowLattice lattice_;
  const ClusterUpdate update_;
  const ClusterStep step_;
  uint32_t* const parents_;
  uint32_t* const before_;
  const uint64_t* const along_;
};

}  // namespace

void label_strip(const ClusterStep& step, Band strip) {
  const Runs runs(step);
  runs.draw_bonds(strip);
  runs.label(strip);
}

void join_strips(const ClusterStep& step, uint32_t height, uint32_t* scratch) {
  Runs(step).join_strips(height, scratch);
}
void flip_strip(const ClusterStep& step, Band strip) { Runs(step).flip(strip); }

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
