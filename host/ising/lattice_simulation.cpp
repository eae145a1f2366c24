#include "host/ising/lattice_simulation.hpp"

#include <algorithm>
#include <cmath>

#include "host/summary/jackknife.hpp"

namespace myriad::detail {

std::vector<VariableInfo> ising_variables(const IsingModel& model) {
  return {{.name = "energy", .discrete = true, .extensive = true},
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

bool divides_into_slabs(const Grid& grid, int64_t chains, int members) {
  const bool chains_divide_well = chains % members == 0 || chains >= int64_t{8} * members;
  return !packs_replicas(grid, chains) && !chains_divide_well && grid.rows >= static_cast<uint32_t>(members);
}

LatticeSimulation::LatticeSimulation(const RunContext& context, const IsingSettings& settings, size_t index,
                                     int64_t chunk)
    : backend_(context.backend),
      team_(context.team),
      settings_(settings),
      plan_(context.plan),
      beta_(settings.betas[index]),
      grid_(grid_of(settings.model)),
      field_(settings.model),
      stride_(round_up(plan_.chains, kChainTile)),
      tallies_(backend_, chunk * stride_),
      values_(backend_, chunk * stride_ * kIsingVariables) {
  const bool packed = packs_replicas(grid_, plan_.chains);
  const bool slabs = divides_into_slabs(grid_, plan_.chains, team_.size());
  chains_ = slabs ? Share{0, plan_.chains} : team_.share(plan_.chains, packed ? 32 : 1);
  if (chains_.count == 0) return;
  const LatticeChains chains{plan_.seed, static_cast<uint32_t>(index * plan_.chains),
                             static_cast<uint32_t>(chains_.first), static_cast<uint32_t>(chains_.count)};
  layout_ = (packed ? make_replica_layout : make_row_layout)(backend_,
                                                             {settings.model, beta_, chains, slabs ? team_ : Team()});
}

std::vector<StoredArray> LatticeSimulation::arrays() {
  if (layout_) return {layout_->stored(plan_.chains)};
  // The array's size still places those after it.
  if (packs_replicas(grid_, plan_.chains))
    return {{"spins", divide_up(plan_.chains, 32), grid_.sites(), 4, {}, {}, nullptr, 0}};
  return {{"spins", 2 * plan_.chains, grid_.rows * row_width(grid_), 4, {}, {}, nullptr, 0}};
}

void LatticeSimulation::keep(const Archive& archive) {
  if (archive.loading() && layout_) layout_->refresh();
}

std::vector<uint8_t> LatticeSimulation::read_rows(int64_t first, int64_t count) {
  const bool held = layout_ && chains_.first == 0;
  std::vector<uint8_t> spins = held ? layout_->read_rows(0, first, count) : std::vector<uint8_t>(count * grid_.columns);
  team_.sum(spins);
  return spins;
}

void LatticeSimulation::start() {
  const LatticeStart random{true, {}, static_cast<uint32_t>(plan_.chains_per_start())};
  if (layout_)
    layout_->start(resolve_start(settings_, beta_) == Start::kRandom ? random : ordered_start(settings_.model));
}

int64_t LatticeSimulation::warm_up(int64_t done, int64_t limit) {
  const int64_t count = std::min(limit, plan_.warmup - done);
  if (count > 0 && layout_) layout_->sweep({done, count, 1, nullptr, 0});
  return count;
}

void LatticeSimulation::sample(int64_t first_step, Window window, const Recording& recording) {
  const IsingModel& model = settings_.model;
  if (layout_)
    layout_->sweep({first_step, window.count * plan_.thin, plan_.thin, tallies_.data() + chains_.first, stride_});
  if (team_.size() > 1) {
    std::vector<Tally> tallies = tallies_.download(0, window.count * stride_);
    team_.sum(
        std::span(reinterpret_cast<uint64_t*>(tallies.data()), tallies.size() * sizeof(Tally) / sizeof(uint64_t)));
    tallies_.upload(tallies);
  }
  backend_.observe({tallies_.data(), values_.data(), window.count, stride_, grid_.sites(), grid_.bonds(),
                    model.coupling, model.field, field_.unit, field_.total});
  backend_.record(recording, {values_.data(), kIsingVariables * stride_, stride_}, window);
}

std::vector<double> LatticeSimulation::latest_draws(int64_t count) {
  return values_.download(0, count * kIsingVariables * stride_);
}

void LatticeSimulation::complete(Entry& entry, const Recorder& recorder) {
  entry.beta = beta_;
  if (entry.draws == 0) return;
  using Figures = const std::vector<MeanAndVariance>&;
  const auto sites = static_cast<double>(grid_.sites());
  const Jackknife energy(recorder, entry, {kEnergy});
  const Jackknife order(recorder, entry, {kAbsMagnetization, kSquaredMagnetization});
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
