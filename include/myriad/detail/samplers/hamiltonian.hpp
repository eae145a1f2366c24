// Hamiltonian Monte Carlo. A Langevin proposal is the case of one leapfrog step; the change in kinetic energy is its
// Hastings correction.
#pragma once

#include "myriad/detail/samplers/leapfrog.hpp"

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

/// The transition: a fresh momentum, a path, and the accept test. A path that diverges may be tried again with shorter
/// steps, which reach into a narrow neck (delayed rejection; Modi, Barnett and Carpenter 2024).
template <class ChainType>
class Hamiltonian {
 public:
  using Real = typename ChainType::Real;

  MYRIAD_INLINE Hamiltonian(const HamiltonianKernel& kernel, const ChainType& chain)
      : kernel_(kernel),
        chain_(chain),
        position_(read_position<HamiltonianKernel::kPosition>(chain)),
        force_(array_of<HamiltonianKernel::kForce>(chain)),
        leapfrog_(chain),
        mover_(chain.pack) {}

  MYRIAD_INLINE void run() {
    const ChainLaunch& launch = chain_.launch();
    chain_.advance(
        position_, [&](int64_t step) { take_step(step); }, [&](const DrawBlock<double>& rows) { write_records(rows); });
    mover_.finish();
    if (kernel_.last_force == nullptr) return;
    const DrawBlock<double> forces{kernel_.last_force + (chain_.pack.first_chain - launch.first_chain), 0,
                                   launch.stride};
    chain_.each([&](int i) { write_variable(forces, i, force_[i]); });
  }

 private:
  using Chosen = Mask<typename Real::Element>;

  /// The paths of one step, in order. Those after the first are only followed while some chain is retrying.
  enum Path : uint8_t {
    kUsual,
    kFine,       ///< from the same start, in shorter steps
    kBack,       ///< for balance, the usual path back from the fine one's end must diverge too
    kFineAgain,  ///< since the way back has overwritten that end
  };
  static constexpr int kFineness = 8;

  struct PathEnd {
    Real density, first_kinetic, kinetic_loss;
    Real log_ratio;  ///< of its probability to that of its start

    [[nodiscard]] MYRIAD_INLINE Chosen diverged() const { return !(log_ratio > -kDivergence); }
  };

  /// All paths share one call of the integrator, since a GPU's kernel holds a copy of the gradient for each call.
  MYRIAD_INLINE void take_step(int64_t step) {
    const int leapfrogs = leapfrogs_at(step, kernel_.trajectory, kernel_.step_size);
    Chosen retrying{};
    Real start_density = 0;
    MYRIAD_NO_UNROLL
    for (int path = kUsual; path == kUsual || (path <= kFineAgain && any(retrying)); ++path) {
      const bool knows_force = path != kUsual || step != chain_.launch().first_step;
      path == kBack ? turn_round() : set_out(step, knows_force);
      PathEnd end = follow(leapfrogs, path == kFine || path == kFineAgain ? kFineness : 1, knows_force);
      end.log_ratio = end.density - (path == kBack ? start_density : mover_.density) + end.kinetic_loss;
      start_density = end.density;
      const int taken = leapfrogs * (path == kFine || path == kFineAgain ? kFineness : 1);
      if (path == kUsual)
        latest_ = {end.first_kinetic - mover_.density, end.log_ratio, mover_.scale, taken,
                   select(end.diverged(), 1, 0)};
      if (path != kUsual) latest_.steps += select(retrying, taken, 0);
      if (path == kUsual || path == kFineAgain) {
        move(path == kUsual ? judge_usual(end, leapfrogs) : retrying, end);
        retrying = end.diverged() && kernel_.retries;
      } else {
        retrying = path == kFine ? judge_fine(end, retrying) : retrying && end.diverged();
      }
    }
  }

  MYRIAD_INLINE void set_out(int64_t step, bool knows_force) {
    auto random = chain_.pack.random(Purpose::kMomentum, step);
    random.fill_normal(leapfrog_.momentum, chain_.group());
    threshold_ = random.threshold();
    chain_.each([&](int i) MYRIAD_INLINE_LAMBDA {
      leapfrog_.position[i] = position_[i];
      if (knows_force) leapfrog_.force[i] = force_[i];
    });
  }

  MYRIAD_INLINE void turn_round() const {
    chain_.each([&](int i) MYRIAD_INLINE_LAMBDA { leapfrog_.momentum[i] = -leapfrog_.momentum[i]; });
  }

  /// With each leapfrog step in `parts`.
  MYRIAD_INLINE PathEnd follow(int leapfrogs, int parts, bool knows_force) {
    const auto keep_start = [&](const Real& density) MYRIAD_INLINE_LAMBDA {
      mover_.density = density;
      chain_.each([&](int i) MYRIAD_INLINE_LAMBDA { force_[i] = leapfrog_.force[i]; });
    };
    const Real kinetic = leapfrog_.kinetic_energy();
    const Real density = leapfrog_.integrate(leapfrogs * parts, mover_.scale * (1.0 / parts), knows_force, keep_start);
    return {density, kinetic, kinetic - leapfrog_.kinetic_energy(), 0};
  }

  /// Which chains accept.
  MYRIAD_INLINE Chosen judge_usual(const PathEnd& end, int leapfrogs) {
    const bool langevin = !(kernel_.trajectory > 0);
    if (!langevin && chain_.group().leads()) note_trajectory(end.log_ratio, leapfrogs * mover_.scale);
    // A path that has run away meets NaNs through no fault of the model's.
    const Real proposed =
        select(end.density < kInfinity || abs(end.kinetic_loss) < kDivergence, end.density, -kInfinity);
    // A Stan program's rejection is no divergence.
    if (chain_.rows().keeps_rejected) latest_.diverged = select(proposed < kInfinity, latest_.diverged, 0);
    chain_.keep_if_rejected(leapfrog_.position, langevin ? end.density : proposed);
    return mover_.step(langevin ? end.density : proposed, end.kinetic_loss, threshold_);
  }

  /// Which chains would accept. A divergence that shorter steps cure is not counted.
  MYRIAD_INLINE Chosen judge_fine(const PathEnd& end, const Chosen& retrying) {
    latest_.diverged = select(retrying && !end.diverged(), 0, latest_.diverged);
    chain_.pack.add(chain_.rows().divergent(), select(retrying && !end.diverged(), -1, 0));
    return retrying && end.density < kInfinity && threshold_ < end.log_ratio;
  }

  MYRIAD_INLINE void move(const Chosen& accept, const PathEnd& end) {
    mover_.density = select(accept, end.density, mover_.density);
    latest_.energy = select(accept, latest_.energy - end.log_ratio, latest_.energy);
    chain_.each([&](int i) MYRIAD_INLINE_LAMBDA {
      position_[i] = select(accept, leapfrog_.position[i], position_[i]);
      force_[i] = select(accept, leapfrog_.force[i], force_[i]);
    });
  }

  /// In the order of kSamplerRecords.
  MYRIAD_INLINE void write_records(const DrawBlock<double>& rows) const {
    const Real chance = select(latest_.log_ratio > -kInfinity, exp(min(latest_.log_ratio, 0)), 0);
    write_variable(rows, 0, mover_.density);
    write_variable(rows, 1, latest_.diverged);
    write_variable(rows, 2, latest_.energy);
    write_variable(rows, 3, chance);
    write_variable(rows, 4, latest_.step_size);
    write_variable(rows, 5, latest_.steps);
  }

  /// Counts divergences and, for tuning, sums the slope of the ChEES criterion (Hoffman, Radul and Sountsov 2021) with
  /// respect to the log of the trajectory's length. The criterion is divided by a power of that length (Sountsov and
  /// Hoffman 2021), or heavy tails would draw it on for little gain.
  MYRIAD_INLINE void note_trajectory(const Real& log_ratio, const Real& length) const {
    const auto sound = log_ratio > -kDivergence;
    chain_.pack.add(chain_.rows().divergent(), select(log_ratio > -kernel_.divergence, 0, 1));
    if (!kernel_.learns_trajectory) return;
    const Real before = whiten(chain_.launch().covariance, position_, leapfrog_.slopes);
    const Real after = whiten(chain_.launch().covariance, leapfrog_.position, leapfrog_.slopes);
    // It rises to a half as leapfrogs come to outweigh the rest of a step.
    const double power = 0.5 * kernel_.trajectory / (kernel_.trajectory + 8 * kernel_.step_size);
    const Real slope = exp(min(log_ratio, 0)) * (after - before) *
                       (length * dot(leapfrog_.slopes, leapfrog_.momentum) - power / 4 * (after - before));
    chain_.pack.add(chain_.rows().chees_slope(), select(sound && abs(slope) < kInfinity, slope, 0));
  }

  HamiltonianKernel kernel_;
  ChainType chain_;
  Array<Real> position_, force_;
  Leapfrog<ChainType> leapfrog_;
  MetropolisHastings<typename Real::Element> mover_;
  Real threshold_ = 0;  ///< of the step's accept test
  struct {
    Real energy, log_ratio, step_size, steps, diverged;
  } latest_{};  ///< step
};

template <class ChainType>
MYRIAD_INLINE void run_chain(const HamiltonianKernel& kernel, const ChainType& chain) {
  Hamiltonian<ChainType>(kernel, chain).run();
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
