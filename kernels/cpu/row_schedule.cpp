#include "kernels/cpu/row_schedule.hpp"

#include <algorithm>
#include <atomic>

#include "kernels/cpu/parallel.hpp"

namespace myriad::detail {
namespace {

/// About 30 microseconds of work: less would not pay for handing it to a thread.
constexpr int64_t kBandWords = 2048;

void add(Tally& total, const Tally& part) {
  std::atomic_ref(total.up) += part.up;
  std::atomic_ref(total.broken) += part.broken;
  std::atomic_ref(total.field) += part.field;
}

}  // namespace

template <class Visit>
void RowSchedule::for_each_band(Share share, const Visit& visit) const {
  const int64_t height =
      share.threads == 1 ? lattice_.rows : round_up(divide_up(kBandWords, lattice_.width), kTileWords);
  const int64_t bands = divide_up(lattice_.rows, height);
  parallel_for(share.threads, (share.end - share.first) * bands, [&](int64_t task, int) {
    const int64_t first = task % bands * height;
    visit(Band{static_cast<uint32_t>(share.first + task / bands), static_cast<uint32_t>(first),
               static_cast<uint32_t>(std::min<int64_t>(lattice_.rows, first + height))});
  });
}

void RowSchedule::start(const LatticeStart& start) const {
  const Share all{0, lattice_.chains.count, threads_};
  for (int plane = 0; plane < 2; ++plane) {
    for_each_band(all, [&](Band band) {
      for (uint32_t word = band.first * lattice_.width; word < band.end * lattice_.width; ++word) {
        RowWord(lattice_, band.chain, plane, word).start(start);
      }
    });
    wrap(all, plane);
  }
}

template <class Visit>
void RowSchedule::for_each_share(const Visit& visit) const {
  const uint32_t chains = lattice_.chains.count;
  const bool small = lattice_.words() < 2 * kBandWords;
  const bool large = lattice_.words() >= 16 * kBandWords * threads_;
  if (!exchange_ && (small || (!large && (chains % threads_ == 0 || chains >= 8U * threads_)))) {
    parallel_for(threads_, chains, [&](int64_t chain, int) {
      visit(Share{static_cast<uint32_t>(chain), static_cast<uint32_t>(chain + 1), 1});
    });
  } else {
    visit(Share{0, chains, threads_});
  }
}

void RowSchedule::sweep(const Sweeps& sweeps) const {
  for_each_share([&](Share share) { sweep(share, sweeps); });
}

void RowSchedule::sweep(const ClusterUpdate& update, const Sweeps& steps) const {
  for_each_share([&](Share share) {
    for (int64_t i = 0; i < steps.count; ++i) {
      flip_clusters(share, update, steps.first + i);
      sweep(share, steps.within_step(i, update.gibbs_sweeps));
    }
  });
}

void RowSchedule::flip_clusters(Share share, const ClusterUpdate& update, int64_t step) const {
  using enum ClusterPhase;
  for (const ClusterPhase phase : {kBond, kJoin, kWeigh, kFlip}) {
    if (phase == kWeigh && update.fields == nullptr) continue;
    for_each_band(share, [&](Band band) {
      for (uint32_t word = band.first * lattice_.width; word < band.end * lattice_.width; ++word) {
        share.threads == 1 ? ClusterWord<OwnMemory>(lattice_, update, band.chain, word, step).run(phase)
                           : ClusterWord<SharedMemory>(lattice_, update, band.chain, word, step).run(phase);
      }
    });
  }
}

void RowSchedule::sweep(Share share, const Sweeps& sweeps) const {
  const int colours = lattice_.grid.colours();
  for (int64_t i = 0; i < sweeps.count; ++i) {
    Tally* tallies = sweeps.tallies_after(i);
    for (int colour = 0; colour < colours; ++colour) {
      update(share, colour, sweeps.first + i, colours == 2 && colour == 1 ? tallies : nullptr);
    }
    if (colours == 4 && tallies != nullptr) measure(share, tallies);
  }
}

void RowSchedule::update(Share share, int colour, int64_t sweep, Tally* tallies) const {
  if (colour < 2) {
    for_each_band(share, [&](Band band) {
      const Tally tally = kernels_.update_band(lattice_, band, colour, sweep, tallies != nullptr);
      if (tallies != nullptr) add(tallies[band.chain], tally);
    });
  } else {
    for_each_band(share, [&](Band band) {
      const auto update_seam = [&](uint32_t i) {
        RowWord(lattice_, band.chain, colour & 1, lattice_.seam_word(i)).update(colour, sweep);
      };
      for (uint32_t row = band.first; row < band.end; ++row) update_seam(row);
      for (uint32_t i = band.end; band.end == lattice_.rows && i < lattice_.seam_words(); ++i) update_seam(i);
    });
  }
  wrap(share, colour & 1);
  if (exchange_) exchange_(colour & 1);
}

void RowSchedule::measure(Share share, Tally* tallies) const {
  for_each_band(share, [&](Band band) { add(tallies[band.chain], kernels_.tally_band(lattice_, band)); });
}

void RowSchedule::wrap(Share share, int plane) const {
  if (!lattice_.wraps_itself()) return;
  for (uint32_t chain = share.first; chain < share.end; ++chain) {
    const uint32_t* from = lattice_.plane_of(chain, plane);
    uint32_t* to = lattice_.plane_of(chain, lattice_.plane_across_wrap(plane));
    std::copy_n(from, lattice_.width, to + lattice_.words());
    std::copy_n(from + lattice_.words() - lattice_.width, lattice_.width, to - lattice_.width);
  }
}

}  // namespace myriad::detail
