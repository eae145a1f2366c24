#include "host/model/warm_up.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/summary/laws.hpp"

namespace myriad::detail {
namespace {

/// Trajectories in whitened units. This one suits a normal target.
constexpr double kFirstTrajectory = 1.3;
constexpr double kLeapfrogsWhileShaping = 8;
constexpr double kMostLeapfrogs = 250;
/// No proper posterior is this wide, and a float holds its square.
constexpr double kRunawaySd = 1e18;

bool fits_dense(const Method& method, int dimension) {
  return dimension > 1 && dimension <= (method.kernel == ChainKernel::kHamiltonian ? 32 : 128);
}

}  // namespace

WarmUp::WarmUp(Chains& chains, const LoadedModel& model, const Method& method, const WarmUpPlan& plan)
    : chains_(chains),
      model_(model),
      method_(method),
      plan_(plan),
      fit_(fits_dense(method, model.dimension())),
      placed_(chains.backend(), method.spread),
      spread_(method.spread) {}

/// For a normal target whose covariance the spread has (Roberts and Rosenthal 2001; Beskos et al. 2013).
double WarmUp::ideal_scale() const {
  const double dimension = model_.dimension();
  if (method_.sampler == Sampler::kHmc) return 1.2 * std::pow(dimension, -0.25);
  if (method_.sampler == Sampler::kLangevin) return 1.65 * std::pow(dimension, -1.0 / 6);
  return 2.38 * std::sqrt((method_.mode == Mode::kBallWalk ? dimension + 2 : 1) / dimension);
}

double WarmUp::target_acceptance() const {
  switch (method_.sampler) {
    case Sampler::kHmc:
      return 0.95 - 0.15 * std::pow(0.75, divergent_rounds_);
    case Sampler::kLangevin:
      return 0.574;
    case Sampler::kGibbs:
      return 0.44;
    default:
      return 0.234 + 0.206 / model_.dimension();
  }
}

void WarmUp::set_scale(double scale) { chains_.fill(chains_.rows().scale(0), chains_.rows().updates, scale_ = scale); }

void WarmUp::start() {
  set_scale(method_.adapts ? ideal_scale() : 1);
  // With --scale, a step is one unit long.
  if (method_.sampler == Sampler::kHmc) trajectory_ = method_.adapts ? kFirstTrajectory : kLeapfrogsWhileShaping;
  enter(Phase::kShape, 0);
}

void WarmUp::enter(Phase phase, int64_t done) {
  if (phase == Phase::kShape && plan_.most_rounds == 0) phase = Phase::kTune;
  if (phase == Phase::kTune && plan_.tune_rounds == 0) phase = Phase::kSettle;
  phase_ = phase;
  round_ = 0;
  round_end_ = phase == Phase::kSettle ? plan_.total.value_or(done + plan_.settle_steps)
                                       : done + (phase == Phase::kShape ? plan_.interval : plan_.tune_steps);
  chains_.clear_counters();
}

ChainLaunch WarmUp::launch(int64_t first_step, int64_t steps) const {
  ChainLaunch launch = chains_.launch(first_step, steps);
  launch.shape = placed_.get();
  launch.step_size = scale_;
  launch.trajectory = trajectory_;
  launch.target = target_acceptance();
  if (phase_ == Phase::kShape) {
    launch.gain = method_.kernel == ChainKernel::kHamiltonian ? 0.7 : 1;
    if (trajectory_ > 0) launch.trajectory = kLeapfrogsWhileShaping * scale_;
    if (method_.sampler == Sampler::kIndependence) {
      launch.kernel = ChainKernel::kWalk;
      launch.mode = Mode::kPlain;
    }
  }
  if (phase_ == Phase::kTune && method_.sampler == Sampler::kGibbs) launch.gain = 0.3;
  return launch;
}

int64_t WarmUp::advance(int64_t done, int64_t limit) {
  const int64_t steps = std::min(limit, round_end_ - done);
  if (steps == 0) return 0;
  chains_.run(launch(done, steps));
  if (done + steps < round_end_) return steps;
  if (phase_ == Phase::kShape) {
    end_interval(round_end_);
  } else if (phase_ == Phase::kTune) {
    end_tuning_round(round_end_);
  } else {
    chains_.clear_counters();
  }
  return steps;
}

void WarmUp::end_interval(int64_t done) {
  fit_.add_snapshot(chains_, 0);
  round_end_ = done + plan_.interval;
  if (++snapshot_ < plan_.snapshots) return;
  snapshot_ = 0;
  // This reads the chains' own step sizes, which a refit resets.
  const bool may_rescue = plan_.rescues && !stragglers_may_hold_mass();
  stable_ = refit();
  if (++round_ < plan_.most_rounds && (!stable_ || round_ < WarmUpPlan::kFewestRounds)) return;
  if (may_rescue && stable_) rescue();
  enter(Phase::kTune, done);
}

/// Returns whether the fit changed by no more than its own noise.
bool WarmUp::refit() {
  const double dimension = model_.dimension();
  // Where the chains have hardly moved apart, their own step sizes tell more than their spread does.
  const double stretch = sorted_quantile(chains_.pilot_values(chains_.rows().scale(0)), 0.5) / ideal_scale();
  const Spread fitted = fit_.spread(spread_, stretch, 2);
  for (size_t i = 0; i < fitted.centre.size(); ++i) {
    if (fitted.sd(i) < kRunawaySd) continue;
    throw RunError(fmt::format(
        "{} ran off in warm-up, with an sd above {:g}: the posterior seems improper; check the prior and the data",
        model_.shape().parameters[i].name, kRunawaySd));
  }
  const double noise = 1 / std::sqrt(fit_.count());
  const double directions = fitted.dense ? std::sqrt(dimension) : std::sqrt(std::log(dimension));
  const double ratio = greatest_ratio(fitted, spread_);
  // Chains that take tiny steps look stable too, as do those in modes far apart, which no round will mend.
  const bool moving = stretch > 0.05 || round_ >= 10;
  const bool stable = round_ > 0 && moving && std::log(ratio) < 0.1 + (2 + 1.5 * directions) * noise &&
                      greatest_shift(fitted, spread_) < 0.1 + 5 * noise &&
                      std::abs(fit_.median_density() - density_) < (0.1 + 4 * noise) * std::sqrt(dimension);
  density_ = fit_.median_density();
  spread_ = fitted;
  placed_ = {chains_.backend(), spread_};
  fit_.clear();
  set_scale(ideal_scale() * std::min(1.0, 2 * stretch * ratio));
  return stable;
}

/// A mode of low density can still be heavy, if it is wide, and a chain's own step size shows how wide. Chains in such
/// a mode must stay, so that R-hat sees them.
bool WarmUp::stragglers_may_hold_mass() const {
  constexpr double kLogOfLeastShare = -7;
  const std::vector<double> densities = chains_.pilot_values_by_chain(chains_.rows().density());
  const std::vector<double> scales = chains_.pilot_values_by_chain(chains_.rows().scale(0));
  std::vector<double> sorted = densities;
  std::ranges::sort(sorted);
  const double floor = straggler_floor(sorted, model_.dimension());
  std::vector<double> bulk;
  std::vector<double> stragglers;
  for (size_t i = 0; i < densities.size(); ++i) {
    (densities[i] < floor ? stragglers : bulk).push_back(densities[i] + model_.dimension() * std::log(scales[i]));
  }
  // The step sizes of one or two are too noisy to say.
  if (stragglers.size() < 3 || bulk.empty()) return false;
  std::ranges::sort(bulk);
  std::ranges::sort(stragglers);
  return sorted_quantile(stragglers, 0.5) - sorted_quantile(bulk, 0.5) > kLogOfLeastShare;
}

void WarmUp::rescue() {
  ChainLaunch restart = launch(0, 0);
  restart.kernel = ChainKernel::kStart;
  restart.mode = Mode::kRescue;
  restart.first = straggler_floor(chains_.pilot_values(chains_.rows().density()), model_.dimension());
  const int64_t above = chains_.count_above(restart.first);
  if (above == chains_.count()) return;
  chains_.run(restart);
  rescued_ = chains_.count_above(restart.first) - above;
}

void WarmUp::end_tuning_round(int64_t done) {
  const StateRows& rows = chains_.rows();
  if (method_.sampler == Sampler::kGibbs) {
    for (int i = 0; i < rows.updates; ++i)
      chains_.fill(rows.scale(i), 1, sorted_quantile(chains_.pilot_values(rows.scale(i)), 0.5));
    return enter(Phase::kSettle, done);
  }
  const std::vector<double> counts = chains_.counts();
  const double acceptance = std::clamp(counts[rows.accepted(0)] / counts[rows.tried(0)], 0.01, 0.99);
  // Divergences call for shorter steps than the usual rate would give.
  if (counts[rows.divergent()] > 0 && round_ >= 2)
    divergent_rounds_ += std::min(1.0, 1000 * counts[rows.divergent()] / counts[rows.tried(0)]);
  // At a normal target the acceptance rate is 2 Phi(-c scale^power). HMC's many rounds average their noise.
  const double power =
      method_.kernel != ChainKernel::kHamiltonian ? 1 : (trajectory_ > 0 ? 3 + 0.2 * static_cast<double>(round_) : 3);
  const double ratio = normal_quantile(target_acceptance() / 2) / normal_quantile(acceptance / 2);
  set_scale(scale_ * std::clamp(std::pow(ratio, 1 / power), 0.25, 4.0));
  ++round_;
  if (trajectory_ > 0) tune_trajectory(counts[rows.chees_slope()] / counts[rows.tried(0)]);
  if (round_ == plan_.tune_rounds) return enter(Phase::kSettle, done);
  round_end_ = done + plan_.tune_steps;
  chains_.clear_counters();
}

/// Climbs the ChEES criterion by steps of Adam without momentum, and ends on the mean of the later half.
void WarmUp::tune_trajectory(double slope) {
  constexpr double kRate = 0.15;
  constexpr double kMemory = 0.7;
  squared_slopes_ = round_ == 1 ? slope * slope : kMemory * squared_slopes_ + (1 - kMemory) * slope * slope;
  if (squared_slopes_ > 0) trajectory_ *= std::exp(kRate * slope / std::sqrt(squared_slopes_));
  trajectory_ = std::clamp(trajectory_, scale_ / 2, kMostLeapfrogs * scale_);
  const int64_t first_half = plan_.tune_rounds / 2;
  if (round_ > first_half) summed_logs_ += std::log(trajectory_);
  if (round_ == plan_.tune_rounds) trajectory_ = std::exp(summed_logs_ / static_cast<double>(round_ - first_half));
}

void WarmUp::complete(Entry& entry) const {
  if (method_.adapts && method_.sampler != Sampler::kIndependence) {
    entry.tuning.push_back({"step_size", scale_});
    if (trajectory_ > 0) entry.tuning.push_back({"trajectory_length", trajectory_});
    for (int i = 0; i < model_.layout().shown; ++i)
      entry.tuning.push_back({"scale of " + model_.shape().parameters[i].name, scale_ * spread_.sd(i)});
  }
  if (rescued_ > 0) entry.tuning.push_back({"restarted_chains", static_cast<double>(rescued_)});
  // Some chains are slow to arrive in most runs. When so many lie elsewhere, a better mode may have been missed too.
  if (3 * rescued_ > chains_.count()) {
    entry.warnings.push_back(
        {"restarted_chains", "",
         fmt::format(
             "warm-up restarted {} of {} chains that lay far below the others in density, too far for their place to "
             "hold any mass; the posterior may have other modes (--init turns this off)",
             rescued_, chains_.count())});
  }
  if (!stable_ && plan_.rescues && phase_ != Phase::kShape && !entry.converged() && entry.acceptance > 0) {
    entry.warnings.push_back(
        {"adaptation_unsettled", "",
         "the chains' spread was still changing when warm-up had to end; the posterior may be improper or "
         "heavy-tailed, or need more --warmup",
         true});
  }
}

void WarmUp::keep(const Archive& archive) {
  archive("phase", phase_);
  archive("round", round_);
  archive("snapshot", snapshot_);
  archive("round_end", round_end_);
  archive("rescued", rescued_);
  archive("spread", spread_);
  archive("scale", scale_);
  archive("density", density_);
  archive("trajectory", trajectory_);
  archive("squared_slopes", squared_slopes_);
  archive("summed_logs", summed_logs_);
  archive("divergent_rounds", divergent_rounds_);
  archive("stable", stable_);
  fit_.keep(archive.within("fit"));
  if (archive.loading()) placed_ = {chains_.backend(), spread_};
}

}  // namespace myriad::detail
