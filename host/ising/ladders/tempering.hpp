// The swaps of a tempering run, and the counts of where its states went.
#pragma once

#include "host/base/archive.hpp"
#include "host/ising/ladders/ladder_storage.hpp"
#include "myriad/detail/lattice/swaps.hpp"

namespace myriad::detail {

/// Since warm-up, over all ladders.
struct Traffic {
  std::vector<LadderTraffic> by_temperature;
  std::vector<double> round_trips;  ///< by sample, for each of its ladders on average
  double attempts;                  ///< of the pair that had the fewest
};

class Tempering {
 public:
  Tempering(Backend& backend, const LadderProblem& problem, const LatticeEnergy& energy);

  /// For a sweep that is measured only to decide on swaps.
  [[nodiscard]] Tally* own_tallies() const { return tallies_.data(); }
  /// From the `tallies` of the latest sweep. It adds to the traffic if it is `counted`.
  void swap(LadderStorage& storage, int64_t round, Tally* tallies, bool counted);

  /// Every member of the team must ask.
  [[nodiscard]] Traffic traffic(const Team& team) const;
  [[nodiscard]] StoredArray stored() const;
  void serialize(const Archive& archive);

 private:
  Backend& backend_;
  const LadderProblem& problem_;
  Buffer<double> betas_;
  Buffer<Tally> tallies_;
  Buffer<int64_t> traffic_;
  Buffer<uint32_t> masks_;
  Swaps swaps_;
  std::array<int64_t, 2> counted_rounds_{};  ///< even and odd
};

}  // namespace myriad::detail
