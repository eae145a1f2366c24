#include "host/ising/lattice_simulation.hpp"

#include <algorithm>
#include <cmath>

#include "host/summary/jackknife.hpp"

namespace myriad::detail {

std::vector<VariableInfo> ising_variables(const IsingModel& model) {
  return {{.name = "energy", .discrete = true},
          {.name = "energy_per_spin", .discrete = true},
          {.name = "magnetization", .judged = !has_no_field(model), .discrete = true},
          {.name = "abs_magnetization", .discrete = true},
          {.name = "squared_magnetization", .hidden = true}};
}

Start resolve_start(const IsingSettings& settings, double beta) {
  // The critical point is at 0.4407.
  constexpr double kOrderedFrom = 0.42;
  if (settings.start != Start::kAuto) return settings.start;
  return beta * std::abs(settings.model.coupling) >= kOrderedFrom ? Start::kOrdered : Start::kRandom;
}

LatticeSimulation::LatticeSimulation(Backend& backend, const IsingSettings& settings, const Plan& plan, size_t index,
                                     int64_t chunk)
    : backend_(backend),
      settings_(settings),
      plan_(plan),
      beta_(settings.betas[index]),
      grid_(grid_of(settings.model)),
      field_(settings.model),
      stride_(round_up(plan.chains, kChainTile)),
      tallies_(backend, chunk * stride_),
      values_(backend, chunk * stride_ * kIsingVariables) {
  const auto chains = static_cast<uint32_t>(plan.chains);
  const LatticeProblem problem{settings.model, beta_, {plan.seed, static_cast<uint32_t>(index) * chains, 0, chains}};
  layout_ = packs_replicas(grid_, chains) ? make_replica_layout(backend, problem) : make_row_layout(backend, problem);
}

void LatticeSimulation::start() {
  const LatticeStart random{true, {}, static_cast<uint32_t>(plan_.chains_per_start())};
  layout_->start(resolve_start(settings_, beta_) == Start::kRandom ? random : ordered_start(settings_.model));
}

int64_t LatticeSimulation::warm_up(int64_t done, int64_t limit) {
  const int64_t count = std::min(limit, plan_.warmup - done);
  if (count > 0) layout_->sweep({done, count, 1, nullptr, 0});
  return count;
}

void LatticeSimulation::sample(int64_t first_step, Window window, const Recording& recording) {
  const IsingModel& model = settings_.model;
  layout_->sweep({first_step, window.count * plan_.thin, plan_.thin, tallies_.data(), stride_});
  backend_.observe({tallies_.data(), values_.data(), window.count, stride_, grid_.sites(), grid_.bonds(),
                    model.coupling, model.field, field_.unit, field_.total});
  backend_.record(recording, {values_.data(), kIsingVariables * stride_, stride_}, window);
}

std::vector<double> LatticeSimulation::latest_draws(int64_t count) {
  return values_.download(0, count * kIsingVariables * stride_);
}

void LatticeSimulation::complete(Entry& entry, const Recorder& recorder) {
  using Figures = const std::vector<MeanAndVariance>&;
  const auto sites = static_cast<double>(grid_.sites());
  const Jackknife energy(recorder, entry, {kEnergy});
  const Jackknife order(recorder, entry, {kAbsMagnetization, kSquaredMagnetization});
  entry.beta = beta_;
  entry.derived = {
      energy.estimate("specific_heat", [&](Figures of) { return beta_ * beta_ * of[0].variance / sites; }),
      order.estimate("susceptibility", [&](Figures of) { return beta_ * sites * of[0].variance; }),
      order.estimate("binder", [](Figures of) { return 1 - (1 + of[1].variance / (of[1].mean * of[1].mean)) / 3; })};

  // Chains that all start in the same ordered state can agree with each other and all be wrong.
  const bool pinned = !settings_.model.site_fields.empty() && !has_no_field(settings_.model);
  if (pinned && resolve_start(settings_, beta_) == Start::kOrdered && grid_.sites() > 64) {
    entry.warnings.push_back({"shared_start", "",
                              "every chain began in the same ordered state, where a varying field can hold it; compare "
                              "with --start random",
                              false});
  }
}

}  // namespace myriad::detail
