#include "host/ising/run_ising.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/base/validate.hpp"
#include "host/base/warning_code.hpp"
#include "host/files/draw_spool.hpp"
#include "host/ising/ising_settings.hpp"
#include "host/ising/lattice_simulation.hpp"
#include "host/ising/snapshot.hpp"
#include "host/run/identity.hpp"
#include "host/run/resources.hpp"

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
  const UpdateKind& update = kind_of(settings.update);
  const int64_t sites = grid_of(settings.model).sites();
  Plan plan = make_plan(settings, settings.sweeps, update.defaults(sites, settings.chains));
  if (plan.endless) plan.steps = std::min(plan.steps, update.most_steps);
  const std::string with = fmt::format("with `update` {}, ", update.name);
  require_range(with + "the number of sites", sites, 1, update.most_sites);
  require_range(with + "`warmup`", plan.warmup, 0, update.most_steps);
  require_range(with + "`sweeps`", plan.steps, 1, update.most_steps);
  require_range("chains times temperatures", plan.chains * std::ssize(settings.betas), 1, UINT32_MAX);
  for (size_t i = 0; Team::world().leads() && i < settings.betas.size(); ++i) {
    require_draws_file(numbered_path(settings.draws_file, i, settings.betas.size()));
    require_writable(numbered_path(settings.snapshot_file, i, settings.betas.size()), "`snapshot_file`");
  }
  return plan;
}

RecorderShape recorder_shape(const IsingSettings& settings, const Plan& plan, BackendKind backend) {
  const double cost =
      (static_cast<double>(settings.model.rows * settings.model.columns) + 64) * kind_of(settings.update).cost;
  RecorderShape shape = plan_recorder(settings, plan, backend, cost, LatticeSimulation::kBytesPerDraw);
  shape.variables = kIsingVariables;
  shape.traced = kSquaredMagnetization;
  return shape;
}

void require_room(const Backend& backend, const IsingSettings& settings, const Plan& plan, const Team& team) {
  const UpdateKind& update = kind_of(settings.update);
  const bool site_fields = !settings.model.site_fields.empty();
  const BackendKind kind = backend.device().backend;
  const auto bytes = [&](const Grid& grid, int64_t chains) {
    Plan smaller = plan;
    smaller.chains = chains;
    const RecorderShape shape = recorder_shape(settings, smaller, kind);
    const bool packed = update.local && packs_replicas(grid, chains);
    const double own = static_cast<double>(update.local ? chains : round_up(chains, team.size())) / team.size();
    const double lattices =
        (packed ? replica_storage_bytes : row_storage_bytes)(grid, site_fields, chains) / team.size() +
        own * update.bytes(grid, settings.model);
    return lattices + shape.bytes({}) +
           LatticeSimulation::kBytesPerDraw * static_cast<double>(shape.chunk * round_up(chains, kChainTile));
  };
  const Grid grid = grid_of(settings.model);
  const auto square = [&](int64_t side) {
    return bytes({static_cast<uint32_t>(side), static_cast<uint32_t>(side), grid.wrap_rows, grid.wrap_columns}, 1);
  };
  require_memory(backend, settings,
                 {{plan.chains, [&](int64_t chains) { return bytes(grid, chains); },
                   [](int64_t chains) { return fmt::format("`chains` {}", chains); }},
                  {std::max(grid.rows, grid.columns), square,
                   [](int64_t side) { return fmt::format("one chain of `size` {0}x{0}", side); }}});
  require(grid.rows * row_width(grid) <= kMaxPlaneWords,
          "`size`: rows times columns, rounded up to a multiple of 64, may be at most 2^37");
}

const char* boundary_name(Boundary boundary) { return boundary == Boundary::kOpen ? "open" : "periodic"; }

std::string settings_json(IsingSettings settings, const Plan& plan) {
  show_plan(settings, settings.sweeps, plan);
  return dump(table_of(settings).json());
}

std::string title(const IsingSettings& settings, const Plan& plan) {
  const IsingModel& model = settings.model;
  return fmt::format("Ising {}x{} {}, J = {}, {}{}; {} chain{}, {} + {} {}, seed {}", model.rows, model.columns,
                     boundary_name(model.boundary), model.coupling,
                     model.site_fields.empty() ? fmt::format("h = {}", model.field) : "h by site",
                     settings.betas.size() == 1 ? fmt::format(", beta = {:.6g}", settings.betas[0]) : "", plan.chains,
                     plan.chains == 1 ? "" : "s", plan.warmup, plan.endless ? "open-ended" : std::to_string(plan.steps),
                     kind_of(settings.update).steps_name, plan.seed);
}

void add_exact(Entry& entry, const IsingModel& model, double beta) {
  if (std::optional<ExactIsing> exact = exact_ising(model, beta)) {
    entry.exact = std::move(exact->values);
    entry.exact_method = std::move(exact->method);
    compare_with_exact(entry);
    return;
  }
  entry.warnings.push_back(
      {codes::kNoExactValue, "",
       "exact values are known for up to 26 sites, open grids up to 20 wide, and the torus in zero "
       "field (with even sides if J < 0)",
       false});
}

Record identify_ising(IsingSettings settings, const Plan& plan) {
  settings.warmup = plan.warmup;
  if (!plan.endless) settings.sweeps = plan.steps;
  settings.snapshot_file = absolute_path(settings.snapshot_file);
  return identify("ising", std::move(settings), plan, table_of);
}

/// Runs the temperatures of `share`, after those that `result` already has.
void run_temperatures(const RunContext& context, const IsingSettings& settings, Share share, Result& result) {
  const Grid grid = grid_of(settings.model);
  const size_t all = settings.betas.size();
  RunLoop loop(context, static_cast<double>(grid.sites()), share.count, result);
  Stage stage{recorder_shape(settings, context.plan, result.device.backend), ising_variables(settings.model)};
  stage.remedies = kind_of(settings.update).remedies;
  for (int64_t i = share.first + std::ssize(result.entries); i < share.end() && !loop.interrupted(); ++i) {
    if (loop.out_of_time()) {
      Entry& entry = loop.skip();
      entry.beta = settings.betas[i];
      entry.update = kind_of(settings.update).name;
      continue;
    }
    stage.draws_files = {numbered_path(settings.draws_file, i, all)};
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
  require(kind_of(settings.update).local || plan.chains > 1 || team.size() == 1,
          "`update` cluster cannot cut one lattice into slabs; give each rank a chain with `chains`, or use `update` "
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
