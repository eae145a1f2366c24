#include "host/chains/warm_up.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/base/cancellation.hpp"
#include "host/base/warning_code.hpp"
#include "host/chains/strays.hpp"

namespace myriad::detail {
namespace {

/// Chains whose own steps are below this share of the ideal have hardly moved, so a steady fit proves nothing.
constexpr double kLeastRelativeStep = 0.05;
/// After so many rounds such chains are taken to lie in modes far apart, which no round will mend.
constexpr int64_t kRoundsOfPatience = 10;
/// A new round's step is at most this many times the chains' own in the last.
constexpr double kMostStepGrowth = 2;

std::vector<Point> positions_of(const Chains& chains, const std::vector<int64_t>& numbers) {
  const int size = chains.rows().dimension;
  const std::vector<double> values = chains.values_of(numbers, 0, size);
  std::vector<Point> points;
  for (auto first = values.begin(); first != values.end(); first += size) points.emplace_back(first, first + size);
  return points;
}

}  // namespace

WarmUp::WarmUp(Chains& chains, const LoadedModel& model, const Method& method, const WarmUpPlan& plan)
    : chains_(chains),
      model_(model),
      method_(method),
      tuner_(*method.tuner),
      plan_(plan),
      metric_(chains, model.shape(), plan, method.covariance) {}

void WarmUp::start() {
  tuner_.set_scale(chains_, method_.adapts ? tuner_.ideal_scale() : 1);
  enter(Phase::kFit, 0);
}

void WarmUp::enter(Phase phase, int64_t done) {
  if (phase == Phase::kFit && plan_.most_rounds == 0) phase = Phase::kTune;
  if (phase == Phase::kTune && plan_.tune_rounds == 0) phase = Phase::kSettle;
  phase_ = phase;
  round_ = 0;
  round_end_ = phase == Phase::kSettle ? plan_.total.value_or(done + plan_.settle_steps)
                                       : done + (phase == Phase::kFit ? plan_.interval : plan_.tune_steps);
  chains_.clear_counters();
}

ChainLaunch WarmUp::launch(int64_t first_step, int64_t steps) const {
  ChainLaunch launch = chains_.launch(first_step, steps);
  launch.covariance = metric_.placed().get();
  tuner_.configure(launch, phase_);
  if (auto* kernel = std::get_if<HamiltonianKernel>(&launch.kernel); kernel != nullptr && phase_ == Phase::kFit)
    kernel->last_force = metric_.forces();
  return launch;
}

int64_t WarmUp::advance(int64_t done, int64_t limit) {
  if (rescue_due_) {
    // Time ran out here before, and might do so for ever.
    const Untimed to_the_end;
    rescue();
    if (rescue_due_) throw Interrupted();
  }
  const int64_t steps = std::min(limit, round_end_ - done);
  if (steps == 0) return 0;
  chains_.run(launch(done, steps));
  if (done + steps < round_end_) return steps;
  if (phase_ == Phase::kFit) {
    end_interval(round_end_);
  } else if (phase_ == Phase::kTune) {
    end_tuning_round(round_end_);
  } else {
    chains_.clear_counters();
  }
  return steps;
}

void WarmUp::end_interval(int64_t done) {
  metric_.add_snapshot();
  round_end_ = done + plan_.interval;
  if (++snapshot_ < plan_.snapshots) return;
  snapshot_ = 0;
  stable_ = refit();
  if (++round_ < plan_.most_rounds && (!stable_ || round_ < WarmUpPlan::kFewestRounds)) return;
  if (plan_.rescues && stable_) rescue();
  enter(Phase::kTune, done);
}

/// Returns whether the fit changed by no more than its own noise.
bool WarmUp::refit() {
  const double ideal = tuner_.ideal_scale();
  const double relative_step = sorted_quantile(chains_.pooled_values(chains_.rows().scale(0)), 0.5) / ideal;
  const MetricAdaptation::Change change = metric_.refit(relative_step);
  tuner_.set_scale(chains_, ideal * std::min(1.0, kMostStepGrowth * relative_step * change.metric_ratio));
  const bool moving = relative_step > kLeastRelativeStep || round_ >= kRoundsOfPatience;
  return round_ > 0 && moving && change.is_noise;
}

std::vector<uint8_t> WarmUp::weigh(const std::vector<int64_t>& strays) const {
  constexpr size_t kBulkPoints = 3;
  std::vector<int64_t> others;
  for (int64_t chain = 0; chain < chains_.count() && others.size() < kBulkPoints; ++chain) {
    if (!std::ranges::binary_search(strays, chain)) others.push_back(chain);
  }
  const Bulk bulk{positions_of(chains_, others), covariance(), floor_};
  const std::vector<Point> points = positions_of(chains_, strays);
  const Densities densities = [&](const std::vector<double>& positions) {
    return chains_.evaluation().densities(positions);
  };
  // One member decides, since hosts may round differently.
  std::vector<uint8_t> heavy(strays.size());
  uint64_t stopped = 0;
  try {
    if (chains_.team().leads()) heavy = may_hold_mass(densities, bulk, points);
  } catch (const Interrupted&) {
    stopped = 1;
  } catch (const OutOfTime&) {
    stopped = 1;
  }
  if (chains_.team().sum(stopped) > 0) return {};
  chains_.team().sum(heavy);
  return heavy;
}

/// A mode of low density can still be heavy, if it is wide. Chains in such a mode must stay.
void WarmUp::rescue() {
  floor_ = straggler_floor(chains_.pooled_values(chains_.rows().density()), model_.dimension());
  const std::vector<int64_t> strays = chains_.below(floor_);
  const std::vector<uint8_t> heavy = strays.empty() ? std::vector<uint8_t>() : weigh(strays);
  // A run that stops here does this first when it goes on.
  rescue_due_ = heavy.size() < strays.size();
  if (heavy.empty()) return;
  for (size_t k = 0; k < strays.size(); ++k) {
    if (heavy[k] > 0) spared_.push_back(strays[k]);
  }
  // The kernel restarts whatever lies below the floor.
  const std::vector<double> densities = chains_.values_of(spared_, chains_.rows().density(), 1);
  chains_.set_values(spared_, chains_.rows().density(), std::vector(spared_.size(), kInfinity));
  ChainLaunch restart = launch(0, 0);
  restart.kernel = StartKernel{.rescue = true, .density_floor = floor_};
  chains_.run(restart);
  chains_.set_values(spared_, chains_.rows().density(), densities);
  rescued_ = std::ssize(strays) - std::ssize(chains_.below(floor_));
}

/// R-hat can miss a few chains among many, or a wide mode about a narrow one.
void WarmUp::report_spared(Entry& entry) const {
  if (spared_.empty()) return;
  const std::vector<int64_t> low = chains_.below(floor_);
  const int64_t stayed =
      std::ranges::count_if(low, [&](int64_t chain) { return std::ranges::binary_search(spared_, chain); });
  // Chains that come and go weigh the place rightly. Then the spared are there no more often than the rest.
  const int64_t others = chains_.count() - std::ssize(spared_);
  if (stayed == 0 || 4 * (std::ssize(low) - stayed) * std::ssize(spared_) > stayed * others) return;
  entry.warnings.push_back(
      {codes::kNotConverged, "",
       fmt::format(
           "{} of {} chains stay in a separate mode, of lower density but wide enough to hold mass, so warm-up "
           "did not restart them and the figures weigh the modes wrongly; sample each mode from its own --init, "
           "or change the model so that it has one",
           stayed, chains_.count()),
       true});
}

bool WarmUp::was_cut_short() const {
  return plan_.total &&
         *plan_.total - plan_.tune_rounds * plan_.tune_steps - plan_.settle_steps <
             (plan_.most_rounds + 1) * plan_.snapshots * plan_.interval &&
         plan_.most_rounds < WarmUpPlan::kMostRounds;
}

void WarmUp::end_tuning_round(int64_t done) {
  tuner_.end_round(chains_, ++round_, plan_.tune_rounds);
  if (round_ == plan_.tune_rounds) return enter(Phase::kSettle, done);
  round_end_ = done + plan_.tune_steps;
  chains_.clear_counters();
}

void WarmUp::complete(Entry& entry) const {
  if (method_.adapts) entry.tuning = tuner_.tuned();
  for (int i = 0; !entry.tuning.empty() && i < model_.layout().shown; ++i) {
    entry.tuning.push_back({"scale of " + model_.shape().parameters[i].name, tuner_.scale() * metric().sd(i)});
  }
  if (rescued_ > 0) entry.tuning.push_back({codes::kRestartedChains, static_cast<double>(rescued_)});
  // Some chains are slow to arrive in most runs. When so many lie elsewhere, a better mode may have been missed too.
  if (3 * rescued_ > chains_.count()) {
    entry.warnings.push_back(
        {codes::kRestartedChains, "",
         fmt::format(
             "warm-up restarted {} of {} chains that lay far below the others in density, too far for their place to "
             "hold any mass; the posterior may have other modes (--init turns this off)",
             rescued_, chains_.count())});
  }
  report_spared(entry);
  if (!stable_ && plan_.rescues && phase_ != Phase::kFit && !entry.converged() && entry.acceptance > 0) {
    entry.warnings.push_back(
        {codes::kAdaptationUnsettled, "",
         std::string("the chains' spread was still changing when warm-up had to end; the posterior may be improper or "
                     "heavy-tailed, or ") +
             (was_cut_short() ? "need more --warmup"
                              : "lie along a narrow ridge, which centring and scaling the data would widen"),
         true});
  }
}

void WarmUp::serialize(const Archive& archive) {
  archive("phase", phase_);
  archive("round", round_);
  archive("snapshot", snapshot_);
  archive("round_end", round_end_);
  archive("rescued", rescued_);
  archive("stable", stable_);
  archive("rescue_due", rescue_due_);
  archive("floor", floor_);
  archive("spared", spared_);
  tuner_.serialize(archive);
  metric_.serialize(archive);
}

}  // namespace myriad::detail
