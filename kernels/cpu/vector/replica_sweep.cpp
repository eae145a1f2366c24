// Each lane of a vector is a group of 32 chains.
#include "kernels/cpu/vector_kernels.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {
namespace {

/// How often each bit has been set. Counts gather in nibbles, which hold 15, and are flushed to whole words.
class ColumnCounter {
 public:
  MYRIAD_INLINE void add(Words bits) {
    MYRIAD_UNROLL
    for (int i = 0; i < 4; ++i) nibbles_[i] += bits >> i & 0x11111111U;
    if (++pending_ == 15) flush();
  }

  void flush() {
    for (int bit = 0; bit < 32; ++bit) counts_[bit] += nibbles_[bit % 4] >> (bit / 4 * 4) & 15U;
    for (Words& nibble : nibbles_) nibble = Words{};
    pending_ = 0;
  }

  [[nodiscard]] uint32_t count(uint32_t lane, uint32_t bit) const { return counts_[bit][lane]; }

 private:
  Words nibbles_[4]{};
  Words counts_[32]{};
  int pending_ = 0;
};

void measure(const ReplicaLattice& lattice, const Words* spins, uint32_t first_group, Tally* tallies) {
  ColumnCounter up;
  ColumnCounter broken;
  for (uint32_t index = 0; index < lattice.site_count; ++index) {
    up.add(spins[index]);
    broken.add(broken_bond(lattice, spins, index, lattice.sites[index].below));
    broken.add(broken_bond(lattice, spins, index, lattice.sites[index].right));
    if (lattice.grid.axes() == 3) broken.add(broken_bond(lattice, spins, index, lattice.sites[index].ahead));
  }
  up.flush();
  broken.flush();
  for (uint32_t lane = 0; lane < kWordLanes && first_group + lane < lattice.groups(); ++lane) {
    int64_t field[32] = {};
    for (uint32_t index = 0; lattice.field_units != nullptr && index < lattice.site_count; ++index) {
      const uint64_t bits = spins[index][lane];
      const int64_t unit = lattice.field_units[index];
      for (uint64_t bit = 0; bit < 32; ++bit) field[bit] += unit & -static_cast<int64_t>(bits >> bit & 1);
    }
    Tally* group = tallies + int64_t{first_group + lane} * 32;
    for (uint32_t bit = 0; bit < 32; ++bit) group[bit] = {up.count(lane, bit), broken.count(lane, bit), field[bit]};
  }
}

template <int Axes>
void sweep_sites(const ReplicaLattice lattice, Words* spins, int64_t sweep, Words lanes, Words used) {
  for (uint32_t index = 0; index < lattice.site_count; ++index)
    update_replicas<Axes>(lattice, spins, index, sweep, lanes, used);
}

}  // namespace

void sweep_replicas(const ReplicaLattice& shared, uint32_t first_group, const Sweeps& sweeps, void* scratch) {
  const ReplicaLattice lattice = shared;  // no store below can alias a copy
  auto* spins = static_cast<Words*>(scratch);
  const uint32_t groups = least<uint32_t>(kWordLanes, lattice.groups() - first_group);
  uint32_t* stored = lattice.spins + int64_t{first_group} * lattice.site_count;
  Words used{};
  for (uint32_t index = 0; index <= lattice.site_count; ++index) spins[index] = Words{};
  for (uint32_t lane = 0; lane < groups; ++lane) {
    used[lane] = lattice.used_bits(first_group + lane);
    for (uint32_t index = 0; index < lattice.site_count; ++index) {
      spins[index][lane] = stored[lane * lattice.site_count + index];
    }
  }
  const Words lanes = count_from(lattice.lane(first_group));
  for (int64_t sweep = 0; sweep < sweeps.count; ++sweep) {
    (lattice.grid.axes() == 2 ? sweep_sites<2> : sweep_sites<3>)(lattice, spins, sweeps.first + sweep, lanes, used);
    if (Tally* tallies = sweeps.tallies_after(sweep)) measure(lattice, spins, first_group, tallies);
  }
  for (uint32_t lane = 0; lane < groups; ++lane) {
    for (uint32_t index = 0; index < lattice.site_count; ++index) {
      stored[lane * lattice.site_count + index] = spins[index][lane];
    }
  }
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
