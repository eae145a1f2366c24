#include "host/chains/chains.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace myriad::detail {
namespace {

constexpr int64_t kPooledTiles = 64;
constexpr double kLowestDensity = std::numeric_limits<double>::lowest();

int64_t pooled_spacing(int64_t chains) { return divide_up(chains, kPooledTiles * kChainTile); }

}  // namespace

Chains::Chains(const RunContext& context, const LoadedModel& model, const Evaluation& evaluation, const StateRows& rows)
    : backend_(context.backend),
      team_(context.team),
      plan_(context.plan),
      model_(model),
      evaluation_(evaluation),
      rows_(rows),
      share_(team_.share(plan_.chains, kChainTile)),
      stride_(round_up(share_.count, kChainTile)),
      placed_(evaluation.place(backend_)),
      state_(backend_, rows.count() * stride_) {}

ChainLaunch Chains::launch(int64_t first_step, int64_t steps) const {
  return {.transformed = evaluation_.transformed(),
          .seed = plan_.seed,
          .first_chain = share_.first,
          .chains = share_.count,
          .stride = stride_,
          .rows = rows_,
          .state = state_.data(),
          .programs = placed_.programs,
          .room_words = static_cast<int32_t>(evaluation_.room_words()),
          .first_step = first_step,
          .steps = steps,
          .thin = plan_.thin,
          .layout = model_.layout()};
}

void Chains::run(const ChainLaunch& launch, const DrawPipeline* pipeline) const {
  if (share_.count > 0) backend_.advance(placed_.kernels.program, launch, pipeline);
}

void Chains::start(const std::vector<double>& given) {
  const Buffer<double> starts(backend_, given);
  ChainLaunch first = launch(0, 0);
  first.kernel = StartKernel{.shared_by = static_cast<uint32_t>(plan_.chains_per_start()),
                             .given = starts.data(),
                             .given_count = given.empty() ? 0 : starts.size() / rows_.dimension,
                             .keeps_position = model_.stan() != nullptr && given.empty() && first.transformed};
  if (rows_.dimension > 0) seek_starts(first);
  if (count_above(kLowestDensity) < count()) explain_failed_start(!given.empty());
  clear_counters();
}

/// An attempt may cost as much as a step.
void Chains::seek_starts(ChainLaunch launch) const {
  auto& kernel = std::get<StartKernel>(launch.kernel);
  for (bool found = false; !found && kernel.first_attempt < kStartAttempts; ++kernel.first_attempt) {
    if (kernel.first_attempt > 0) stop_together(team_, "seeking a start for each chain");
    kernel.end_attempt = kernel.first_attempt + 1;
    run(launch);
    found = count_above(kLowestDensity) == count();
  }
  // The lanes that only pad a pack get starts too.
  kernel.end_attempt = kStartAttempts;
  if (count() % kChainTile != 0) run(launch);
}

void Chains::explain_failed_start(bool given) const {
  constexpr int kShown = 4;
  const std::vector<double> densities = state_.download(rows_.density() * stride_, share_.count);
  const int64_t own =
      std::ranges::find_if(densities, [](double density) { return !(density >= kLowestDensity); }) - densities.begin();
  std::vector<uint64_t> failed(team_.size());
  failed[team_.rank()] = own < share_.count ? share_.first + own + 1 : 0;
  team_.sum(failed);
  const auto first = std::ranges::find_if(failed, [](uint64_t chain) { return chain > 0; });
  const auto value = [&](int row) {
    double found = first - failed.begin() == team_.rank() ? state_.download(row * stride_ + own, 1)[0] : 0;
    team_.sum(std::span(&found, 1));
    return found;
  };
  const auto show = [&](int i) {
    const double found = value(i);
    return model_.shape().parameters[i].name +
           (std::isnan(found) ? ", which is undefined," : fmt::format(" = {:.6g}", found));
  };
  const auto outside = static_cast<int>(value(rows_.invalid()));
  std::string why =
      outside >= 0 ? show(outside) + " is outside its bounds" : "the log density is not finite at " + show(0);
  for (int i = 1; outside < 0 && i < std::min(kShown, rows_.dimension); ++i) why += ", " + show(i);
  std::string message =
      fmt::format("chain {} found no start: in its last try, {}{}; check the model and data{}", *first, why,
                  outside < 0 && rows_.dimension > kShown ? ", ..." : "", given ? ", and `init`" : ", or give `init`");
  // Random tries end far out, so the middle of their range tells more.
  const std::vector<double> point =
      given ? values_of({static_cast<int64_t>(*first) - 1}, 0, rows_.dimension) : std::vector<double>(rows_.dimension);
  if (!(given && outside >= 0) && model_.fails_to_factorise(point, !given))
    message = fmt::format("chain {} found no start: {}", *first, model_.factorisation_advice());
  if (model_.stan() != nullptr && outside < 0) {
    const std::vector<double> last = values_of({static_cast<int64_t>(*first) - 1}, 0, rows_.dimension);
    if (const std::optional<Explanation> fault = model_.stan()->explain(last, false))
      message = fmt::format(
          "chain {} found no start; declare any bounds that the parameters need, or give `init`. Its last try failed "
          "in {}",
          *first, fault->in_full);
  }
  if (given) throw InputError(message);
  throw RunError(message);
}

void Chains::fill(int first_row, int count, double value) const {
  if (share_.count > 0) backend_.apply(Filling{row(first_row), count * stride_, value});
}

Share Chains::own_tiles(int64_t spacing) const {
  const int64_t first = divide_up(share_.first, spacing * kChainTile);
  return {first, divide_up(share_.end(), spacing * kChainTile) - first};
}

/// Tiles are added in order on the host, so that the sums do not depend on who holds them.
std::vector<double> Chains::pool(Pooling pooling) const {
  const Share own = own_tiles(pooling.spacing);
  const int64_t items = pooling.items();
  std::vector<double> tiles(divide_up(count(), pooling.spacing * kChainTile) * items);
  if (own.count > 0) {
    const Buffer<double> sums(backend_, own.count * items);
    pooling.chains = share_.count;
    pooling.stride = stride_;
    pooling.first_tile = own.first * pooling.spacing - share_.first / kChainTile;
    pooling.tiles = own.count;
    pooling.sums = sums.data();
    backend_.apply(pooling);
    std::ranges::copy(sums.download(), tiles.begin() + own.first * items);
  }
  team_.sum(tiles);
  std::vector<double> totals(items);
  for (int64_t i = 0; i < std::ssize(tiles); ++i) totals[i % items] += tiles[i];
  return totals;
}

std::vector<double> Chains::counts() const {
  const std::vector<double> items = pool({.rows = row(rows_.counters()),
                                          .size = rows_.free() - rows_.counters(),
                                          .order = Pooling::Order::kSums,
                                          .spacing = 1});
  std::vector<double> by_row(rows_.counters());
  by_row.insert(by_row.end(), items.begin() + 1, items.end());
  return by_row;
}

int64_t Chains::count_above(double floor) const {
  return static_cast<int64_t>(
      pool({.order = Pooling::Order::kSums, .density = row(rows_.density()), .floor = floor, .spacing = 1})[0]);
}

int64_t Chains::pooled_among(int64_t chains) {
  const int64_t period = pooled_spacing(chains) * kChainTile;
  return chains / period * kChainTile + std::min<int64_t>(chains % period, kChainTile);
}

std::vector<double> Chains::pooled_values_by_chain(int row) const {
  const int64_t spacing = pooled_spacing(count());
  const Share own = own_tiles(spacing);
  std::vector<double> values(pooled_among(count()));
  for (int64_t tile = own.first; tile < own.end(); ++tile) {
    const int64_t chain = tile * spacing * kChainTile;
    std::ranges::copy(
        state_.download(row * stride_ + chain - share_.first, std::min<int64_t>(kChainTile, count() - chain)),
        values.begin() + tile * kChainTile);
  }
  team_.sum(values);
  return values;
}

std::vector<double> Chains::pooled_values(int row) const {
  std::vector<double> values = pooled_values_by_chain(row);
  std::ranges::sort(values);
  return values;
}

std::vector<int64_t> Chains::chains_where(int row, const std::function<bool(double)>& holds) const {
  const std::vector<double> values = state_.download(row * stride_, share_.count);
  std::vector<uint8_t> chosen(count());
  for (int64_t i = 0; i < share_.count; ++i) chosen[share_.first + i] = holds(values[i]) ? 1 : 0;
  team_.sum(chosen);
  std::vector<int64_t> chains;
  for (int64_t chain = 0; chain < count(); ++chain) {
    if (chosen[chain] > 0) chains.push_back(chain);
  }
  return chains;
}

std::vector<int64_t> Chains::below(double floor) const {
  return chains_where(rows_.density(), [&](double density) { return density <= floor; });
}

std::vector<int64_t> Chains::above(int row, double floor) const {
  return chains_where(row, [&](double value) { return value > floor; });
}

std::vector<double> Chains::values_of(const std::vector<int64_t>& chains, int first_row, int rows) const {
  const int64_t first = std::ranges::lower_bound(chains, share_.first) - chains.begin();
  const int64_t end = std::ranges::lower_bound(chains, share_.end()) - chains.begin();
  std::vector<double> values(chains.size() * rows);
  for (int i = 0; first < end && i < rows; ++i) {
    const std::vector<double> row = state_.download((first_row + i) * stride_, chains[end - 1] - share_.first + 1);
    for (int64_t k = first; k < end; ++k) values[k * rows + i] = row[chains[k] - share_.first];
  }
  team_.sum(values);
  return values;
}

void Chains::set_values(const std::vector<int64_t>& chains, int row, const std::vector<double>& values) const {
  std::vector<double> own = state_.download(row * stride_, share_.count);
  for (size_t k = 0; k < chains.size(); ++k) {
    if (chains[k] >= share_.first && chains[k] < share_.end()) own[chains[k] - share_.first] = values[k];
  }
  if (!own.empty()) backend_.upload(this->row(row), own.data(), own.size() * sizeof(double));
}

std::vector<double> Chains::first_chains(int first_row, int rows, int64_t few) const {
  std::vector<int64_t> chains(std::min(few, count()));
  std::iota(chains.begin(), chains.end(), 0);
  return values_of(chains, first_row, rows);
}

std::vector<double> Chains::pooled_sums(const double* rows, int density_row, Pooling::Order order,
                                        const std::vector<double>& centre, double floor) const {
  const Buffer<double> placed_centre(backend_, centre);
  return pool({.rows = rows,
               .size = rows_.dimension,
               .order = order,
               .centre = placed_centre.data(),
               .density = row(density_row),
               .floor = floor,
               .spacing = pooled_spacing(count())});
}

uint64_t Chains::hash() const {
  const HashedWords words{reinterpret_cast<const uint32_t*>(state_.data()),
                          rows_.dimension,
                          2 * share_.count,
                          2 * stride_,
                          2 * share_.first,
                          2 * count()};
  return team_.sum(share_.count > 0 ? backend_.hash(words) : 0);
}

StoredArray Chains::stored() const {
  return {"state", rows_.count(), count(), sizeof(double), {0, rows_.count()}, share_, state_.data(), stride_};
}

}  // namespace myriad::detail
