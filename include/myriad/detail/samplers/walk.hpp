// The normal random walk. It is the default sampler, so it has a lean loop of its own.
#pragma once

#include "myriad/detail/samplers/chain.hpp"
#include "myriad/detail/samplers/covariance.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {

/// Steps 2k and 2k + 1 draw together: two words for their accept tests, then two for each pair of normals.
template <class T>
MYRIAD_INLINE NormalPair<Lanes<T>> draw_for_two_steps(const Pack<T>& pack, int64_t step, Array<Lanes<T>> even,
                                                      Array<Lanes<T>> odd) {
  const auto set_normals = [&](int i, const Bits& radial, const Bits& angular) MYRIAD_INLINE_LAMBDA {
    const NormalPair<Lanes<float>> pair = symmetric_normals(radial, angular);
    even[i] = convert<T>(pair.first);
    odd[i] = convert<T>(pair.second);
  };
  Address at = pack.address(Purpose::kWalk, step / 2);
  const RandomBlock<Bits> first = pack_block(at, pack.lanes, 0);
  set_normals(0, first.word[2], first.word[3]);
  for (int i = 1; i < even.size(); i += 2) {
    ++at.index;
    const RandomBlock<Bits> bits = pack_block(at, pack.lanes, 0);
    set_normals(i, bits.word[0], bits.word[1]);
    if (i + 1 < even.size()) set_normals(i + 1, bits.word[2], bits.word[3]);
  }
  return {convert<T>(log_uniform(first.word[0])), convert<T>(log_uniform(first.word[1]))};
}

template <class ChainType>
MYRIAD_INLINE void run_chain(const WalkKernel&, ChainType chain) {
  using Real = typename ChainType::Real;
  const Array<Real> position = read_position<WalkKernel::kPosition>(chain);
  const Array<Real> proposal = array_of<WalkKernel::kProposal>(chain);
  const Array<Real> noise = array_of<WalkKernel::kNoise>(chain);
  const Array<Real> next_noise = array_of<WalkKernel::kNextNoise>(chain);
  CovarianceView covariance = chain.launch().covariance;
#if defined(__CUDA_ARCH__)
  // A small factor stays in registers, or every step would fetch it again.
  constexpr int kHeld = ChainType::kFixedSize <= 4 ? ChainType::kFixedSize * ChainType::kFixedSize : 0;
  double factor[greatest(1, kHeld)];
  if constexpr (kHeld > 0) {
    MYRIAD_UNROLL
    for (int i = 0; i < kHeld; ++i)
      factor[i] = covariance.dense || i < ChainType::kFixedSize ? covariance.factor[i] : 0;
    covariance.factor = factor;
  }
#endif
  MetropolisHastings mover(chain.pack);
  NormalPair<Real> thresholds{0, 0};
  chain.advance(position, [&](int64_t step) MYRIAD_INLINE_LAMBDA {
    // The rest of a thread group help with the density alone.
    const bool leads = chain.group().leads();
    if (leads && (step % 2 == 0 || step == chain.launch().first_step)) {
      thresholds = draw_for_two_steps(chain.pack, step, noise, next_noise);
    }
    if (leads && step % 2 != 0) {
      copy(noise, next_noise);
      thresholds.first = thresholds.second;
    }
    for (int i = 0; leads && i < chain.size(); ++i)
      proposal[i] = position[i] + mover.scale * times_factor(covariance, noise, i);
    const Real density = chain.density(proposal);
    chain.keep_if_rejected(proposal, density);
    if (leads) copy_where(mover.step(density, -0.0, thresholds.first), position, proposal);
  });
  mover.finish();
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
