#include "host/ising/run_ising.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/files/draw_spool.hpp"
#include "host/ising/lattice_simulation.hpp"
#include "host/ising/snapshot.hpp"
#include "host/run/identity.hpp"
#include "host/run/plan_json.hpp"
#include "host/run/resources.hpp"
#include "host/run/validate.hpp"

namespace myriad {
namespace detail {
namespace {

constexpr int64_t kMaxTemperatures = 100'000;
constexpr int64_t kMostSitesAlone = int64_t{1} << 26;

/// A dozen temperatures at most, evenly spaced.
bool is_pictured(int64_t index, size_t count) { return index % divide_up(static_cast<int64_t>(count), 12) == 0; }

/// Also resolves the update.
Plan plan_ising(IsingSettings& settings) {
  validate(settings.model);
  require_range("the number of temperatures", std::ssize(settings.betas), 1, kMaxTemperatures);
  for (const double beta : settings.betas) validate_beta(beta);
  settings.update = resolve_update(settings);
  Plan plan = make_plan(settings, settings.sweeps, ising_defaults(settings));
  if (settings.update == Update::kCluster) {
    // Each step takes the random counters of several sweeps.
    constexpr int64_t kMostSteps = kMaxSteps / 4 / ClusterSteps::kGibbsSweeps;
    require_range("with --update cluster, the number of sites", grid_of(settings.model).sites(), 1, kMaxClusterSites);
    require_range("with --update cluster, --warmup", plan.warmup, 0, kMostSteps);
    if (plan.endless) plan.steps = kMostSteps;
    require_range("with --update cluster, --sweeps", plan.steps, 1, kMostSteps);
  }
  require_range("chains times temperatures", plan.chains * std::ssize(settings.betas), 1, UINT32_MAX);
  for (size_t i = 0; Team::world().leads() && i < settings.betas.size(); ++i) {
    require_draws_file(numbered_path(settings.draws_file, i, settings.betas.size()));
    require_writable(numbered_path(settings.snapshot_file, i, settings.betas.size()), "--snapshot");
  }
  return plan;
}

RecorderShape recorder_shape(const IsingSettings& settings, const Plan& plan, BackendKind backend) {
  constexpr double kSweepsInClusterStep = 30;
  const double cost = (static_cast<double>(settings.model.rows * settings.model.columns) + 64) *
                      (settings.update == Update::kCluster ? kSweepsInClusterStep : 1);
  RecorderShape shape = plan_recorder(settings, plan, backend, cost, LatticeSimulation::kBytesPerDraw);
  shape.variables = kIsingVariables;
  shape.traced = kSquaredMagnetization;
  return shape;
}

void require_room(const Backend& backend, const IsingSettings& settings, const Plan& plan, const Team& team) {
  const bool site_fields = !settings.model.site_fields.empty();
  const BackendKind kind = backend.device().backend;
  const auto bytes = [&](const Grid& grid, int64_t chains) {
    Plan smaller = plan;
    smaller.chains = chains;
    const RecorderShape shape = recorder_shape(settings, smaller, kind);
    const int64_t own = divide_up(chains, team.size());
    const double lattices =
        settings.update == Update::kCluster
            ? row_layout_bytes(grid, site_fields, own) +
                  static_cast<double>(own) * ClusterSteps::bytes(grid, !has_no_field(settings.model))
            : (packs_replicas(grid, chains) ? replica_layout_bytes : row_layout_bytes)(grid, site_fields, chains) /
                  team.size();
    return lattices + shape.bytes({}) +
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

const char* boundary_name(Boundary boundary) { return boundary == Boundary::kOpen ? "open" : "periodic"; }

std::string settings_json(const IsingSettings& settings, const Plan& plan) {
  const IsingModel& model = settings.model;
  Json json{
      {"size", fmt::format("{}x{}", model.rows, model.columns)},
      {"boundary", boundary_name(model.boundary)},
      {"coupling", model.coupling},
      {"field", model.field},
      {"beta", settings.betas},
      {"update", name_of(settings.update)},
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
  return fmt::format("Ising {}x{} {}, J = {}, {}{}; {} chain{}, {} + {} {}, seed {}", model.rows, model.columns,
                     boundary_name(model.boundary), model.coupling,
                     model.site_fields.empty() ? fmt::format("h = {}", model.field) : "h by site",
                     settings.betas.size() == 1 ? fmt::format(", beta = {:.6g}", settings.betas[0]) : "", plan.chains,
                     plan.chains == 1 ? "" : "s", plan.warmup, plan.endless ? "open-ended" : std::to_string(plan.steps),
                     settings.update == Update::kCluster ? "cluster sweeps" : "sweeps", plan.seed);
}

void add_exact(Entry& entry, const IsingModel& model, double beta) {
  if (std::optional<ExactIsing> exact = exact_ising(model, beta)) {
    entry.exact = std::move(exact->values);
    entry.exact_method = std::move(exact->method);
    compare_with_exact(entry);
    return;
  }
  entry.warnings.push_back(
      {"no_exact_value", "",
       "exact values are known for up to 26 sites, open grids up to 20 wide, and the torus in zero "
       "field (with even sides if J < 0)",
       false});
}

Record identify_ising(IsingSettings settings, const Plan& plan) {
  settings.warmup = plan.warmup;
  if (!plan.endless) settings.sweeps = plan.steps;
  settings.snapshot_file = absolute_path(settings.snapshot_file);
  return identify("ising", std::move(settings), plan);
}

/// Runs the temperatures of `share`, after those that `result` already has.
void run_temperatures(const RunContext& context, const IsingSettings& settings, Share share, Result& result) {
  const Grid grid = grid_of(settings.model);
  const size_t all = settings.betas.size();
  RunLoop loop(context, static_cast<double>(grid.sites()), share.count, result);
  Stage stage{recorder_shape(settings, context.plan, result.device.backend), ising_variables(settings.model), ""};
  const bool gibbs = settings.update == Update::kGibbs;
  stage.remedies = {gibbs ? "run longer, or use --update cluster" : "run longer",
                    gibbs ? "use --update cluster" : "raise the temperature, or use --start ordered"};
  for (int64_t i = share.first + std::ssize(result.entries); i < share.end() && !loop.interrupted(); ++i) {
    if (loop.out_of_time()) {
      Entry& entry = loop.skip();
      entry.beta = settings.betas[i];
      entry.update = name_of(settings.update);
      continue;
    }
    stage.draws_file = numbered_path(settings.draws_file, i, all);
    LatticeSimulation simulation(context, settings, i, stage.shape.chunk);
    loop.run(simulation, stage);
    const RowSource rows = [&](int64_t first, int64_t count) { return simulation.read_rows(first, count); };
    if (!settings.snapshot_file.empty() && !loop.interrupted()) {
      write_snapshot(rows, grid, context.team.leads() ? numbered_path(settings.snapshot_file, i, all) : "");
    }
    if (is_pictured(i, all)) result.entries.back().picture = make_picture(rows, grid, all == 1 ? 512 : 192);
    if (!loop.interrupted() && !loop.out_of_time()) simulation.scout(result.entries.back());
    if (settings.exact) add_exact(result.entries.back(), settings.model, settings.betas[i]);
  }
}

/// Gives every member the entries of all, in order.
void gather_entries(const Team& team, Result& result) {
  Record record;
  Archive(record, Archive::Direction::kSave)("entries", result.entries);
  const std::vector<uint8_t> own = encode(record);
  result.entries.clear();
  std::vector<double> seconds(team.size());
  seconds[team.rank()] = result.seconds;
  team.sum(seconds);
  team.sum(std::span(&result.updates, 1));
  result.seconds = std::ranges::max(seconds);
  for (int member = 0; member < team.size(); ++member) {
    const bool mine = member == team.rank();
    std::vector<uint8_t> bytes = mine ? own : std::vector<uint8_t>();
    bytes.resize(team.sum(bytes.size()));
    team.sum(bytes);
    record = decode(bytes);
    std::vector<Entry> entries;
    Archive(record, Archive::Direction::kLoad)("entries", entries);
    result.entries.insert(result.entries.end(), entries.begin(), entries.end());
  }
}

}  // namespace

Result run_ising(IsingSettings settings, Checkpoint* resumed) {
  Plan plan = plan_ising(settings);
  adopt_layout(plan, resumed);
  const Team world = Team::world();
  const int64_t temperatures = std::ssize(settings.betas);
  const bool saving = !settings.checkpoint_file.empty();
  // A checkpoint holds one temperature in progress, and a large lattice may fit only in slabs.
  const bool by_temperature = world.size() > 1 && temperatures >= world.size() && !saving &&
                              settings.model.rows * settings.model.columns <= kMostSitesAlone;
  const Team team = by_temperature ? Team() : world;
  require(settings.update == Update::kGibbs || plan.chains > 1 || team.size() == 1,
          "--update cluster cannot cut one lattice into slabs; give each rank a chain with --chains, or use --update "
          "gibbs");
  const std::unique_ptr<Backend> backend = open_backend(settings);
  require_room(*backend, settings, plan, team);

  Result result{"ising", title(settings, plan), settings_json(settings, plan), backend->device(), world.size()};
  run_temperatures({*backend, team, settings, plan, saving ? identify_ising(settings, plan) : Record(), resumed},
                   settings, by_temperature ? world.share(temperatures) : Share{0, temperatures}, result);
  if (by_temperature) gather_entries(world, result);
  return result;
}

}  // namespace detail

Result run_ising(const IsingSettings& settings) { return detail::run_ising(settings, nullptr); }

}  // namespace myriad
