#include "host/ising/lattice_simulation.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/ising/critical_point.hpp"
#include "host/ising/observables.hpp"
#include "host/ising/reweighting.hpp"
#include "host/summary/jackknife.hpp"

namespace myriad::detail {

bool packs_chains(const IsingSettings& settings, const Grid& grid, int64_t chains) {
  return kind_of(settings.update).local && !settings.correlation && packs_replicas(grid, chains);
}

LatticeSimulation::LatticeSimulation(const RunContext& context, const IsingSettings& settings, size_t index,
                                     int64_t chunk)
    : backend_(context.backend),
      team_(context.team),
      settings_(settings),
      plan_(context.plan),
      update_(kind_of(settings.update)),
      beta_(settings.betas[index % settings.betas.size()]),
      grid_(grid_of(settings.model)),
      field_(settings.model),
      wave_(settings.correlation ? Wave(grid_) : Wave()),
      stride_(round_up(plan_.chains, kChainTile)),
      packed_(packs_chains(settings, grid_, plan_.chains)),
      tallies_(backend_, chunk * stride_),
      values_(backend_, chunk * stride_ * kIsingVariables) {
  if (!settings.reweight.empty() || finds_crossings(settings)) histogram_.emplace(plan_.chains, plan_.first_draws);
  const int members = team_.size();
  const bool chains_divide_well = plan_.chains % members == 0 || plan_.chains >= int64_t{8} * members;
  const bool slabs = update_.local && !packed_ && !chains_divide_well && grid_.layers >= static_cast<uint32_t>(members);
  chains_ = slabs ? Share{0, plan_.chains} : team_.share(plan_.chains, packed_ ? 32 : 1);
  if (chains_.count == 0) return;
  const LatticeChains chains{plan_.seed, static_cast<uint32_t>(index * plan_.chains),
                             static_cast<uint32_t>(chains_.first), static_cast<uint32_t>(chains_.count)};
  storage_ = (packed_ ? make_replica_storage : make_row_storage)(
      backend_, {settings.model, beta_, chains, slabs ? team_ : Team(), settings.correlation ? &wave_ : nullptr});
  steps_ = update_.prepare(backend_, *storage_, settings.model, beta_);
}

void LatticeSimulation::advance(const Sweeps& sweeps) {
  if (storage_) steps_(sweeps);
}

std::vector<StoredArray> LatticeSimulation::arrays() {
  if (storage_) return {storage_->stored(plan_.chains)};
  if (packed_) return {{"spins", divide_up(plan_.chains, 32), grid_.sites(), 4, {}, {}, nullptr, 0}};
  return {rows_held_elsewhere(grid_, plan_.chains)};
}

void LatticeSimulation::serialize(const Archive& archive) {
  if (archive.loading() && storage_) storage_->refresh();
  if (histogram_) histogram_->serialize(archive.within("histogram"));
}

std::vector<uint8_t> LatticeSimulation::read_rows(int64_t first, int64_t count) {
  const bool held = storage_ && chains_.first == 0;
  std::vector<uint8_t> spins =
      held ? storage_->read_rows(0, first, count) : std::vector<uint8_t>(count * grid_.columns);
  team_.sum(spins);
  return spins;
}

void LatticeSimulation::start() {
  const LatticeStart random{true, {}, static_cast<uint32_t>(plan_.chains_per_start())};
  if (storage_)
    storage_->start(resolve_start(settings_, beta_) == Start::kRandom ? random : ordered_start(settings_.model));
}

int64_t LatticeSimulation::warm_up(int64_t done, int64_t limit) {
  const int64_t count = std::min(limit, plan_.warmup - done);
  if (count > 0) advance({done, count, 1, nullptr, 0});
  return count;
}

void LatticeSimulation::tally(int64_t first_step, int64_t draws, int64_t thin) {
  advance({first_step, draws * thin, thin, tallies_.data() + chains_.first, stride_});
}

void LatticeSimulation::observe(int64_t draws) {
  const IsingModel& model = settings_.model;
  gather_tallies(team_, tallies_, draws * stride_);
  const double wave_unit = settings_.correlation ? 1 / (kWaveScale * static_cast<double>(grid_.sites())) : 0;
  backend_.observe({tallies_.data(),
                    values_.data(),
                    draws,
                    plan_.chains,
                    stride_,
                    {grid_.sites(), grid_.bonds(), model.coupling, model.field, field_.unit, field_.total},
                    wave_unit,
                    wave_.cosine_total,
                    wave_.sine_total});
}

void LatticeSimulation::record(Window window, const Recording& recording) {
  observe(window.count);
  backend_.record(recording, {values_.data(), kIsingVariables * stride_, stride_}, window);
  if (histogram_) histogram_->add(latest_draws(window.count), window.first, stride_);
}

std::vector<double> LatticeSimulation::latest_draws(int64_t count) {
  return values_.download(0, count * kIsingVariables * stride_);
}

void LatticeSimulation::complete(Entry& entry, const Recorder& recorder, const Draws& kept) {
  entry.beta = beta_;
  entry.update = update_.name;
  if (entry.draws == 0) return;
  if (histogram_) entry.histogram = histogram_->bins();
  entry.derived = response_figures(recorder, entry, grid_.sites(), kSquaredMagnetization);
  if (settings_.correlation) {
    const Jackknife waves(recorder, entry, {kAbsMagnetization, kSquaredMagnetization, kSquaredWave});
    entry.derived.push_back(waves.estimate("correlation_length", [&](Jackknife::Figures of) {
      return correlation_length(of[1].mean, of[2].mean, grid_.layers);
    }));
  }
  check_reversed_states(entry, kept, settings_.model, beta_, "use --update cluster");
  check_unseen_walls(entry, settings_.model, beta_);
}

Scouts LatticeSimulation::run_scouts(const LatticeStart& start, int64_t& step, int64_t settling, int64_t draws) {
  if (storage_) storage_->start(start);
  advance({step, settling, 1, nullptr, 0});
  step += settling;
  Scouts scouts{draws, std::vector<double>(plan_.chains), std::vector<double>(plan_.chains)};
  const int64_t chunk = tallies_.size() / stride_;
  for (int64_t done = 0; done < draws; done += chunk) {
    const int64_t count = std::min(chunk, draws - done);
    tally(std::exchange(step, step + count * plan_.thin), count, plan_.thin);
    observe(count);
    const std::vector<double> values = latest_draws(count);
    for (int64_t i = 0; i < count * plan_.chains; ++i) {
      const double* draw = &values[i / plan_.chains * kIsingVariables * stride_ + i % plan_.chains];
      scouts.energies[i % plan_.chains] += draw[kEnergy * stride_] / static_cast<double>(draws);
      scouts.magnetizations[i % plan_.chains] += draw[kMagnetization * stride_] / static_cast<double>(draws);
    }
  }
  return scouts;
}

void LatticeSimulation::scout(Entry& entry) {
  // Scouts run as long as the chains did, but for no more than some seconds.
  constexpr int64_t kMostUpdates = int64_t{1} << 31;
  constexpr int64_t kFewestSteps = 100;
  if (!entry.converged() || resolve_start(settings_, beta_) != Start::kOrdered ||
      !may_have_rival_states(settings_.model))
    return;
  const int64_t affordable = std::max(kFewestSteps, kMostUpdates / grid_.sites() / plan_.chains);
  const int64_t settling = std::clamp(entry.warmup, kFewestSteps, affordable);
  const int64_t draws = std::min(entry.draws, divide_up(affordable, plan_.thin));
  int64_t step = entry.warmup + entry.draws * plan_.thin;
  check_scouts(entry, run_scouts({true, {}}, step, settling, draws), settings_.model, beta_);
  // A few random starts may all miss the reversed state, which a cluster update reaches by itself.
  if (!entry.converged() || !update_.local) return;
  const LatticeStart ordered = ordered_start(settings_.model);
  Scouts reversed = run_scouts({false, {!ordered.up[0], !ordered.up[1]}}, step, settling, divide_up(draws, 4));
  reversed.random = false;
  check_scouts(entry, reversed, settings_.model, beta_);
}

}  // namespace myriad::detail
