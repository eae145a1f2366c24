// Hamiltonian Monte Carlo, with momenta in the whitened coordinates of the launch's covariance. A Langevin proposal is
// the case of one leapfrog step; the change in kinetic energy is its Hastings correction.
#pragma once

#include "myriad/detail/samplers/chain.hpp"
#include "myriad/detail/samplers/covariance.hpp"

namespace myriad::detail {

inline constexpr int kMaxLeapfrogs = 1000;

/// All chains take the same number, jittered by the van der Corput sequence so that no period resonates.
MYRIAD_INLINE int leapfrogs_at(int64_t step, double trajectory, double step_size) {
  double share = 0;
  double digit = 1;
  for (int64_t rest = step % 4095 + 1; rest != 0; rest /= 2) share += (digit /= 2) * static_cast<double>(rest % 2);
  return 1 + static_cast<int>(least<double>(kMaxLeapfrogs - 1, 2 * share * trajectory / step_size));
}

inline namespace MYRIAD_TARGET {

template <class ChainType>
class Hamiltonian {
 public:
  using Real = typename ChainType::Real;

  MYRIAD_INLINE Hamiltonian(const HamiltonianKernel& kernel, const ChainType& chain)
      : kernel_(kernel),
        chain_(chain),
        position_(read_position<HamiltonianKernel::kPosition>(chain)),
        force_(array_of<HamiltonianKernel::kForce>(chain)),
        end_(array_of<HamiltonianKernel::kEnd>(chain)),
        end_force_(array_of<HamiltonianKernel::kEndForce>(chain)),
        momentum_(array_of<HamiltonianKernel::kMomentum>(chain)),
        slopes_(array_of<HamiltonianKernel::kSlopes>(chain)) {}

  MYRIAD_INLINE void run() {
    const ChainLaunch& launch = chain_.launch();
    MetropolisHastings mover(chain_.pack);
    chain_.advance(position_, [&](int64_t step) {
      auto random = chain_.pack.random(Purpose::kMomentum, step);
      const Real kinetic = 0.5 * fill_normal(random, momentum_);
      const int leapfrogs = leapfrogs_at(step, kernel_.trajectory, kernel_.step_size);
      const Real density = integrate(leapfrogs, mover.scale, step == launch.first_step, mover.density);
      const Real correction = kinetic - 0.5 * dot(momentum_, momentum_);
      const Real log_ratio = density - mover.density + correction;
      if (kernel_.trajectory > 0) note_trajectory(log_ratio, leapfrogs * mover.scale);
      // A path that has run away meets NaNs through no fault of the model's.
      const Real proposed = select(density < kInfinity || abs(correction) < kDivergence, density, -kInfinity);
      const auto accept = mover.step(kernel_.trajectory > 0 ? proposed : density, correction, random.threshold());
      copy_where(accept, position_, end_);
      copy_where(accept, force_, end_force_);
    });
    mover.finish();
  }

 private:
  /// The loss of energy that counts as a divergence, as in Stan.
  static constexpr double kDivergence = 1000;

  /// With `fresh`, turn 0 finds the force at the start. One call site for both keeps the rounding the same wherever a
  /// launch begins.
  MYRIAD_INLINE Real integrate(int leapfrogs, const Real& step_size, bool fresh, Real& start_density) {
    const CovarianceView covariance = chain_.launch().covariance;
    const int size = chain_.size();
    copy(end_, position_);
    if (!fresh) copy(end_force_, force_);
    Real density = 0;
    MYRIAD_NO_UNROLL
    for (int turn = fresh ? 0 : 1; turn <= leapfrogs; ++turn) {
      for (int i = 0; turn > 0 && i < size; ++i) momentum_[i] += (turn == 1 ? 0.5 : 1) * step_size * end_force_[i];
      for (int i = 0; turn > 0 && i < size; ++i) end_[i] += step_size * times_factor(covariance, momentum_, i);
      density = chain_.gradient(end_, slopes_);
      for (int i = 0; i < size; ++i) end_force_[i] = times_transposed_factor(covariance, slopes_, i);
      if (turn > 0) continue;
      copy(force_, end_force_);
      start_density = density;
    }
    for (int i = 0; i < size; ++i) momentum_[i] += 0.5 * step_size * end_force_[i];
    return density;
  }

  /// Counts divergences and, in warm-up, sums the slope of the ChEES criterion (Hoffman, Radul and Sountsov 2021) with
  /// respect to the log of the trajectory's length.
  MYRIAD_INLINE void note_trajectory(const Real& log_ratio, const Real& length) const {
    const auto sound = log_ratio > -kDivergence;
    chain_.pack.add(chain_.rows().divergent(), select(sound, 0, 1));
    if (chain_.pack.records()) return;
    const Real before = whiten(chain_.launch().covariance, position_, slopes_);
    const Real after = whiten(chain_.launch().covariance, end_, slopes_);
    const Real slope = exp(min(log_ratio, 0)) * length * (after - before) * dot(slopes_, momentum_);
    chain_.pack.add(chain_.rows().chees_slope(), select(sound && abs(slope) < kInfinity, slope, 0));
  }

  HamiltonianKernel kernel_;
  ChainType chain_;
  Array<Real> position_, force_, end_, end_force_, momentum_, slopes_;
};

template <class ChainType>
MYRIAD_INLINE void run_chain(const HamiltonianKernel& kernel, const ChainType& chain) {
  Hamiltonian<ChainType>(kernel, chain).run();
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
