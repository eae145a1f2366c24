#include <fmt/core.h>

#include <algorithm>

#include "host/files/draw_spool.hpp"
#include "host/ising/lattice_simulation.hpp"
#include "host/ising/snapshot.hpp"
#include "host/run/plan_json.hpp"
#include "host/run/resources.hpp"
#include "host/run/validate.hpp"

namespace myriad {
namespace detail {
namespace {

constexpr int64_t kMaxTemperatures = 100'000;

/// About a second of a laptop's work on lattices up to a million sites.
PlanDefaults ising_defaults(const IsingSettings& settings) {
  const int64_t sites = settings.model.rows * settings.model.columns;
  const int64_t chains = sites <= 1024 ? 256 : (sites <= (int64_t{1} << 22) ? 4 : 1);
  const int64_t used = std::clamp<int64_t>(settings.chains.value_or(chains), 1, kMaxChains);
  const int64_t sweeps =
      std::clamp<int64_t>((int64_t{1} << 31) / sites / used / 1000, 2, sites <= 1024 ? 20 : 100) * 1000;
  return {chains, sweeps / 4, settings.sweeps.value_or(sweeps), "--sweeps"};
}

Plan plan_ising(const IsingSettings& settings) {
  validate(settings.model);
  require_range("the number of temperatures", std::ssize(settings.betas), 1, kMaxTemperatures);
  for (const double beta : settings.betas) validate_beta(beta);
  const Plan plan = make_plan(settings, ising_defaults(settings));
  require_range("chains times temperatures", plan.chains * std::ssize(settings.betas), 1, UINT32_MAX);
  for (size_t i = 0; i < settings.betas.size(); ++i) {
    require_draws_file(numbered_path(settings.draws_file, i, settings.betas.size()));
    require_writable(numbered_path(settings.snapshot_file, i, settings.betas.size()), "--snapshot");
  }
  return plan;
}

RecorderShape recorder_shape(const IsingSettings& settings, const Plan& plan, BackendKind backend) {
  const double cost = static_cast<double>(settings.model.rows * settings.model.columns) + 64;
  return {.chains = plan.chains,
          .draws = plan.draws(),
          .variables = kIsingVariables,
          .traced = kSquaredMagnetization,
          .max_lag = plan.summary.max_lag,
          .batch_size = plan.summary.batch_size.value_or(0),
          .chunk = choose_chunk(settings, plan, backend, cost, LatticeSimulation::kBytesPerDraw)};
}

void require_room(const Backend& backend, const IsingSettings& settings, const Plan& plan) {
  const bool site_fields = !settings.model.site_fields.empty();
  const BackendKind kind = backend.device().backend;
  const auto bytes = [&](const Grid& grid, int64_t chains) {
    Plan smaller = plan;
    smaller.chains = chains;
    const RecorderShape shape = recorder_shape(settings, smaller, kind);
    return (packs_replicas(grid, chains) ? replica_layout_bytes : row_layout_bytes)(grid, site_fields, chains) +
           shape.bytes() +
           LatticeSimulation::kBytesPerDraw * static_cast<double>(shape.chunk * round_up(chains, kChainTile));
  };
  const Grid grid = grid_of(settings.model);
  const auto square = [&](int64_t side) {
    return bytes({static_cast<uint32_t>(side), static_cast<uint32_t>(side), grid.wrap_rows, grid.wrap_columns}, 1);
  };
  require_memory(backend, settings,
                 {{plan.chains, [&](int64_t chains) { return bytes(grid, chains); },
                   [](int64_t chains) { return fmt::format("--chains {}", chains); }},
                  {std::max(grid.rows, grid.columns), square,
                   [](int64_t side) { return fmt::format("one chain of --size {0}x{0}", side); }}});
  require(grid.rows * row_width(grid) <= kMaxPlaneWords,
          "--size: rows times columns, rounded up to a multiple of 64, may be at most 2^37");
}

const char* name_of(Boundary boundary) { return boundary == Boundary::kOpen ? "open" : "periodic"; }

std::string settings_json(const IsingSettings& settings, const Plan& plan) {
  const IsingModel& model = settings.model;
  Json json{
      {"size", fmt::format("{}x{}", model.rows, model.columns)},
      {"boundary", name_of(model.boundary)},
      {"coupling", model.coupling},
      {"field", model.field},
      {"beta", settings.betas},
      {"start", settings.start == Start::kAuto ? "auto" : (settings.start == Start::kRandom ? "random" : "ordered")}};
  if (!model.site_fields.empty()) {
    // A large grid would swamp the result; its file's name stands for it.
    constexpr size_t kListedSites = 4096;
    json["field"] = model.site_fields.size() <= kListedSites ? Json::array() : Json();
    for (auto row = model.site_fields.begin(); json["field"].is_array() && row != model.site_fields.end();
         row += model.columns) {
      json["field"].push_back(std::vector(row, row + model.columns));
    }
    json["field_file"] = settings.field_source;
  }
  add_settings(json, plan, "sweeps");
  return dump(json);
}

std::string title(const IsingSettings& settings, const Plan& plan) {
  const IsingModel& model = settings.model;
  return fmt::format("Ising {}x{} {}, J = {}, {}{}; {} chain{}, {} + {} sweeps, seed {}", model.rows, model.columns,
                     name_of(model.boundary), model.coupling,
                     model.site_fields.empty() ? fmt::format("h = {}", model.field) : "h by site",
                     settings.betas.size() == 1 ? fmt::format(", beta = {:.6g}", settings.betas[0]) : "", plan.chains,
                     plan.chains == 1 ? "" : "s", plan.warmup, plan.steps, plan.seed);
}

void add_exact(Entry& entry, const IsingModel& model, double beta) {
  if (std::optional<ExactIsing> exact = exact_ising(model, beta)) {
    entry.exact = std::move(exact->values);
    entry.exact_method = std::move(exact->method);
    return;
  }
  entry.warnings.push_back(
      {"no_exact_value", "",
       "exact values are known for up to 26 sites, open grids up to 20 wide, and the torus in zero "
       "field (with even sides if J < 0)",
       false});
}

}  // namespace
}  // namespace detail

Result run_ising(const IsingSettings& settings) {
  using namespace detail;
  const Plan plan = plan_ising(settings);
  const std::unique_ptr<Backend> backend = open_backend(settings);
  require_room(*backend, settings, plan);

  Result result;
  result.command = "ising";
  result.title = title(settings, plan);
  result.settings_json = settings_json(settings, plan);
  result.device = backend->device();
  const Grid grid = grid_of(settings.model);
  const size_t stages = settings.betas.size();
  RunLoop loop(*backend, settings, plan, static_cast<double>(grid.sites()), stages);
  Stage stage{recorder_shape(settings, plan, result.device.backend), ising_variables(settings.model), ""};
  for (size_t i = 0; i < stages; ++i) {
    stage.draws_file = numbered_path(settings.draws_file, i, stages);
    LatticeSimulation simulation(*backend, settings, plan, i, stage.shape.chunk);
    loop.run(simulation, stage, result);
    if (!settings.snapshot_file.empty()) {
      write_snapshot(simulation.layout(), grid, numbered_path(settings.snapshot_file, i, stages));
    }
    if (settings.exact) add_exact(result.entries.back(), settings.model, settings.betas[i]);
  }
  return result;
}

}  // namespace myriad
