// The single-threaded loops that are compiled once for each instruction set. Their sources must define no inline
// function outside the target's namespace, or the linker may hand wide code to a processor that cannot run it.
#pragma once

#include "myriad/detail/lattice/cluster_update.hpp"
#include "myriad/detail/lattice/packed_ladders.hpp"
#include "myriad/detail/lattice/row_lattice.hpp"
#include "myriad/detail/lattice/swaps.hpp"
#include "myriad/detail/samplers/chain_launch.hpp"
#include "myriad/detail/statistics/traces.hpp"

namespace myriad::detail {

/// Whole layers of one chain. `first` is a multiple of kTileWords, so that bands share no tile.
struct Band {
  uint32_t chain, first, end;
};

/// One cluster update of one chain.
struct ClusterStep {
  const RowLattice* lattice;
  const ClusterUpdate* update;
  uint32_t chain;
  int64_t step;
};

/// One pack of chains in one launch.
struct PackTask {
  const ChainLaunch* launch;
  int64_t chain;
  const void* target;  ///< null where the launch has programs
  const void* model;
  bool single;
  void* work;
  DrawBlock<double> draws;  ///< at this pack
};

struct VectorKernels {
  int word_lanes, pack_lanes;
  /// Updates a plane's sites outside the seam. With `measure`, on the odd plane of a grid without a seam, it also
  /// returns what `tally_band` would.
  Tally (*update_band)(const RowLattice&, Band, int plane, int64_t sweep, bool measure);
  Tally (*tally_band)(const RowLattice&, Band);
  /// In zero field. All strips, of `height` rows, must finish one before any begins the next. With several strips,
  /// `scratch` has a place for each site of their first layers.
  void (*label_strip)(const ClusterStep&, Band);
  void (*join_strips)(const ClusterStep&, uint32_t height, uint32_t* scratch);
  void (*flip_strip)(const ClusterStep&, Band);
  /// Runs `word_lanes` groups. `scratch` holds site_count + 1 vectors.
  void (*sweep_replicas)(const ReplicaLattice&, uint32_t first_group, const Sweeps&, void* scratch);
  /// The same for `word_lanes` words.
  void (*sweep_ladders)(const PackedLadders&, uint32_t first_word, const Sweeps&, void* scratch);
  /// The items of Swaps from `first` to `end`.
  void (*decide_swaps)(const Swaps&, int64_t first, int64_t end);
  /// PackedExchange, for one site.
  void (*exchange_words)(uint32_t* spins, const uint32_t* masks, int64_t words);
  /// The bits that differ in one piece of RowOverlaps.
  int64_t (*count_unlike)(const uint32_t* own, const uint32_t* partner, int64_t words);
  void (*record_doubles)(const Recording&, int64_t chain, const DrawBlock<double>&, Window, int64_t chunk_start);
  void (*follow_series)(const Traces&, int64_t series, Window);
  void (*advance_pack)(const PackTask&);
  /// For a program with no draws. `slots` is [slot][lane], and aligned to 64 bytes.
  void (*run_on_slots)(const ProgramView&, double* slots, const Address& at, const uint32_t* chains);
  void (*link_built_in_models)();
};

const VectorKernels& baseline_kernels();
const VectorKernels& avx2_kernels();
const VectorKernels& avx512_kernels();

inline namespace MYRIAD_TARGET {
Tally update_band(const RowLattice& lattice, Band band, int plane, int64_t sweep, bool measure);
Tally tally_band(const RowLattice& lattice, Band band);
void label_strip(const ClusterStep& step, Band strip);
void join_strips(const ClusterStep& step, uint32_t height, uint32_t* scratch);
void flip_strip(const ClusterStep& step, Band strip);
void sweep_replicas(const ReplicaLattice& lattice, uint32_t first_group, const Sweeps& sweeps, void* scratch);
void sweep_ladders(const PackedLadders& ladders, uint32_t first_word, const Sweeps& sweeps, void* scratch);
void decide_swaps(const Swaps& swaps, int64_t first, int64_t end);
void exchange_words(uint32_t* spins, const uint32_t* masks, int64_t words);
int64_t count_unlike(const uint32_t* own, const uint32_t* partner, int64_t words);
void record_doubles(const Recording& recording, int64_t chain, const DrawBlock<double>& draws, Window window,
                    int64_t chunk_start);
void follow_series(const Traces& traces, int64_t series, Window window);
void advance_pack(const PackTask& task);
void run_on_slots(const ProgramView& program, double* slots, const Address& at, const uint32_t* chains);
void link_built_in_models();
}  // namespace MYRIAD_TARGET

}  // namespace myriad::detail
