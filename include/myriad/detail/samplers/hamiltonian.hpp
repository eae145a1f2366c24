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
    chain_.advance(position_, [&](int64_t step) { take_step(step, mover); });
    mover.finish();
    if (kernel_.last_force == nullptr) return;
    const DrawBlock<double> forces{kernel_.last_force + (chain_.pack.first_chain - launch.first_chain), 0,
                                   launch.stride};
    chain_.each([&](int i) { write_variable(forces, i, force_[i]); });
  }

 private:
  using Chosen = Mask<typename Real::Element>;
  static constexpr int kFineness = 8;

  /// A path that diverges may be tried again with shorter steps, which reach into a narrow neck (delayed rejection;
  /// Modi, Barnett and Carpenter 2024). For balance, the usual path back from its end must diverge too. That overwrites
  /// the end, which is then found again.
  enum Pass : uint8_t { kUsual, kFine, kBack, kFineAgain };

  /// One call site for all paths keeps the code small, and the rounding the same wherever a launch begins.
  MYRIAD_INLINE void take_step(int64_t step, MetropolisHastings<typename Real::Element>& mover) {
    const int leapfrogs = leapfrogs_at(step, kernel_.trajectory, kernel_.step_size);
    Chosen open{};
    Real threshold = 0;
    Real end_density = 0;
    MYRIAD_NO_UNROLL
    for (int pass = kUsual; pass == kUsual || (pass <= kFineAgain && any(open)); ++pass) {
      const bool fresh = pass == kUsual && step == chain_.launch().first_step;
      if (pass == kBack) {
        chain_.each([&](int i) MYRIAD_INLINE_LAMBDA { momentum_[i] = -momentum_[i]; });
      } else {
        auto random = chain_.pack.random(Purpose::kMomentum, step);
        random.fill_normal(momentum_, chain_.crew());
        threshold = random.threshold();
        chain_.each([&](int i) MYRIAD_INLINE_LAMBDA {
          end_[i] = position_[i];
          if (!fresh) end_force_[i] = force_[i];
        });
      }
      const Real kinetic = 0.5 * dot(momentum_, momentum_);
      const int parts = pass % 2 == 1 ? kFineness : 1;
      const Real density = integrate(leapfrogs * parts, mover.scale * (1.0 / parts), fresh, mover.density);
      const Real correction = kinetic - 0.5 * dot(momentum_, momentum_);
      const Real log_ratio = density - (pass == kBack ? end_density : mover.density) + correction;
      const Chosen diverged = !(log_ratio > -kDivergence);
      Chosen accept = open;
      if (pass == kUsual) {
        if (kernel_.trajectory > 0 && chain_.crew().leads()) note_trajectory(log_ratio, leapfrogs * mover.scale);
        // A path that has run away meets NaNs through no fault of the model's.
        const Real proposed = select(density < kInfinity || abs(correction) < kDivergence, density, -kInfinity);
        accept = mover.step(kernel_.trajectory > 0 ? proposed : density, correction, threshold);
        open = diverged && kernel_.retries;
      } else if (pass == kFine) {
        if (chain_.crew().leads()) chain_.pack.add(chain_.rows().divergent(), select(open && !diverged, -1, 0));
        open = open && density < kInfinity && threshold < log_ratio;
        end_density = density;
        continue;
      } else if (pass == kBack) {
        open = open && diverged;
        continue;
      } else {
        mover.density = select(accept, density, mover.density);
      }
      chain_.each([&](int i) MYRIAD_INLINE_LAMBDA {
        position_[i] = select(accept, end_[i], position_[i]);
        force_[i] = select(accept, end_force_[i], force_[i]);
      });
    }
  }

  /// From `end_`. With `fresh`, turn 0 finds the force there.
  MYRIAD_INLINE Real integrate(int leapfrogs, const Real& step_size, bool fresh, Real& start_density) {
    const CovarianceView covariance = chain_.launch().covariance;
    Real density = 0;
    MYRIAD_NO_UNROLL
    for (int turn = fresh ? 0 : 1; turn <= leapfrogs; ++turn) {
      if (turn > 0) {
        const Real kick = (turn == 1 ? 0.5 : 1) * step_size;
        chain_.each([&](int i) MYRIAD_INLINE_LAMBDA { momentum_[i] += kick * end_force_[i]; });
        chain_.each([&](int i) MYRIAD_INLINE_LAMBDA { end_[i] += step_size * times_factor(covariance, momentum_, i); });
      }
      density = chain_.gradient(end_, slopes_, turn == 0 || turn == leapfrogs);
      chain_.each([&](int i) MYRIAD_INLINE_LAMBDA {
        end_force_[i] = times_transposed_factor(covariance, slopes_, i);
        if (turn == 0) force_[i] = end_force_[i];
      });
      if (turn == 0) start_density = density;
    }
    chain_.each([&](int i) MYRIAD_INLINE_LAMBDA { momentum_[i] += 0.5 * step_size * end_force_[i]; });
    return density;
  }

  /// Counts divergences and, for tuning, sums the slope of the ChEES criterion (Hoffman, Radul and Sountsov 2021) with
  /// respect to the log of the trajectory's length. The criterion is divided by a power of that length (Sountsov and
  /// Hoffman 2021), or heavy tails would draw it on for little gain.
  MYRIAD_INLINE void note_trajectory(const Real& log_ratio, const Real& length) const {
    const auto sound = log_ratio > -kDivergence;
    chain_.pack.add(chain_.rows().divergent(), select(log_ratio > -kernel_.divergence, 0, 1));
    if (!kernel_.learns_trajectory) return;
    const Real before = whiten(chain_.launch().covariance, position_, slopes_);
    const Real after = whiten(chain_.launch().covariance, end_, slopes_);
    // It rises to a half as leapfrogs come to outweigh the rest of a step.
    const double power = 0.5 * kernel_.trajectory / (kernel_.trajectory + 8 * kernel_.step_size);
    const Real slope =
        exp(min(log_ratio, 0)) * (after - before) * (length * dot(slopes_, momentum_) - power / 4 * (after - before));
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
