#include "host/summary/recorder.hpp"

#include <algorithm>

namespace myriad::detail {
namespace {

/// Bounds on what grows with neither the run nor, beyond a floor, the number of chains.
constexpr int64_t kBlockBudget = int64_t{1} << 23;
constexpr int64_t kBlocksOverChains = int64_t{1} << 15;
constexpr int64_t kKeptPerVariable = int64_t{1} << 16;
constexpr int64_t kKeptInAll = int64_t{1} << 21;
constexpr int64_t kMostKeptInAll = int64_t{1} << 25;
constexpr int64_t kTraceBudget = int64_t{5} << 23;
constexpr int64_t kCrowdedBelow = 4096;
constexpr int64_t kSumsPerFetch = int64_t{1} << 19;

int block_capacity(const RecorderShape& shape) {
  const int64_t affordable = kBlockBudget / (shape.chains * shape.variables);
  const int64_t useful =
      shape.exhaustive ? shape.draws + 1 : std::clamp<int64_t>(kBlocksOverChains / shape.chains, 16, 4096);
  // Arrays are padded to a tile of chains, so a few chains cost as much as 64.
  const int64_t padded = kBlockBudget / (int64_t{kChainTile} * shape.variables);
  return static_cast<int>(round_up(std::max<int64_t>(4, std::min({affordable, padded, useful, shape.draws + 1})), 2));
}

KeptDraws layout_kept(const RecorderShape& shape, int64_t variables, int64_t watched) {
  int64_t kept = shape.exhaustive ? 0 : std::min(kKeptPerVariable, kKeptInAll / std::max<int64_t>(1, variables));
  // Just after it has dropped every other draw, a series is half full.
  if (shape.keeps_enough && 2 * kEnoughKept * variables <= kMostKeptInAll) kept = std::max(kept, 2 * kEnoughKept);
  if (shape.is_final) kept = std::min(kept, 2 * shape.draws * watched);
  // Just over the budget, so that a run of exactly that many draws keeps them all.
  const int64_t capacity = round_up(std::max<int64_t>(2, kept / watched + 1), 2);
  return {capacity, spacing_after(shape.draws, 1, capacity), nullptr};
}

Traces layout_traces(const RecorderShape& shape, Share share) {
  Traces traces{};
  const int64_t last_lag = shape.is_final ? std::min<int64_t>(shape.max_lag, shape.draws) : shape.max_lag;
  traces.lags = static_cast<int>(round_up(last_lag + 1, 32));
  int64_t wanted = shape.exhaustive ? shape.chains : std::clamp<int64_t>(shape.chains / 64, 64, 1024);
  // A series has three arrays of lags.
  if (shape.limits_traces)
    wanted = std::clamp<int64_t>(kTraceBudget / (int64_t{3} * traces.lags * shape.traced), 1, wanted);
  traces.spacing = divide_up(shape.chains, wanted);
  traces.first_watched = divide_up(share.first, traces.spacing);
  traces.watched = divide_up(share.end(), traces.spacing) - traces.first_watched;
  traces.variables = shape.traced;
  traces.line = traces.lags + shape.chunk;
  const int64_t watched = divide_up(shape.chains, traces.spacing);
  traces.kept = layout_kept(shape, shape.traced, watched);
  const KeptDraws alone = layout_kept(shape, std::ssize(shape.parameters), watched);
  RecorderShape without_floor = shape;
  without_floor.keeps_enough = without_floor.is_final = false;
  const bool crowded = layout_kept(without_floor, shape.traced, watched).capacity * watched < kCrowdedBelow;
  if (crowded && !shape.parameters.empty() && alone.capacity > traces.kept.capacity) traces.kept_parameters = alone;
  traces.records = shape.has_records ? static_cast<int>(std::size(kSamplerRecords)) : 0;
  traces.kept_records = traces.kept;
  return traces;
}

/// Group boundaries, and those of tiles, so that the order of floating sums is fixed.
std::vector<int64_t> piece_edges(Share share, int64_t group_size) {
  std::vector<int64_t> edges{share.first};
  while (edges.back() < share.end()) {
    const int64_t next = edges.back() + 1;
    edges.push_back(std::min({share.end(), round_up(next, group_size), round_up(next, kChainTile)}));
  }
  return edges;
}

}  // namespace

std::vector<std::string> visible_names(const std::vector<VariableInfo>& variables) {
  std::vector<std::string> names;
  for (const VariableInfo& variable : variables) {
    if (!variable.hidden) names.push_back(variable.name);
  }
  return names;
}

Recording RecorderShape::layout(Share share) const {
  Accumulators sums{};
  sums.first_chain = share.first;
  sums.chains = share.count;
  sums.stride = round_up(share.count, kChainTile);
  sums.variables = variables;
  sums.blocks = block_capacity(*this);
  sums.block_length = spacing_after(draws, 1, sums.blocks);
  sums.first_half_end = draws / 2;
  sums.second_half_start = draws - draws / 2;
  sums.batch_size = batch_size;
  return {sums, layout_traces(*this, share)};
}

double RecorderShape::bytes(const Team& team) const {
  const auto [sums, traces] = layout({0, divide_up(chains, team.size())});
  const double per_chain = 1.0 + 2.0 * (kFirstBlockMark + sums.blocks + 1);
  const auto per_series = static_cast<double>(traces.line + int64_t{2} * traces.lags + 1 + traces.kept.capacity);
  const auto of_parameters =
      static_cast<double>(std::ssize(parameters) * traces.watched * traces.kept_parameters.capacity +
                          traces.records * traces.watched * traces.kept.capacity);
  return sizeof(double) * (per_chain * variables * static_cast<double>(sums.stride) +
                           per_series * static_cast<double>(traces.series()) + of_parameters);
}

double Moments::between() const {
  const double squares = sums.squared_means - sums.means * mean();
  return (squares < 0 ? 0 : squares) / (count - 1);
}

Recorder::Recorder(Backend& backend, const RecorderShape& shape, const Team& team)
    : backend_(backend), team_(team), shape_(shape), recording_(shape.layout(team.share(shape.chains, kChainTile))) {
  const auto allocate = [&](Buffer<double>& buffer, int64_t size) { return (buffer = {backend, size}).data(); };
  auto& [sums, traces] = recording_;
  sums.shifts = allocate(shifts_, sums.variables * sums.stride);
  sums.marks = allocate(marks_, shifts_.size() * 2 * (kFirstBlockMark + sums.blocks + 1));
  traces.recent = allocate(recent_, traces.series() * traces.line);
  traces.heads = allocate(heads_, traces.series() * traces.lags);
  traces.products = allocate(products_, traces.series() * traces.lags);
  traces.totals = allocate(totals_, traces.series());
  traces.kept.values = allocate(kept_, traces.series() * traces.kept.capacity);
  traces.kept_records.values = allocate(kept_records_, traces.records * traces.watched * traces.kept.capacity);
  if (traces.kept_parameters.capacity == 0) return;
  traces.kept_parameters.values =
      allocate(kept_parameters_, std::ssize(shape.parameters) * traces.watched * traces.kept_parameters.capacity);
  std::vector<int> places(shape.traced, -1);
  for (size_t place = 0; place < shape.parameters.size(); ++place)
    places[shape.parameters[place]] = static_cast<int>(place);
  traces.parameter_places = (parameter_places_ = {backend, places}).data();
}

int64_t Recorder::block_length() const {
  return spacing_after(draws_, recording_.sums.block_length, recording_.sums.blocks);
}

Segments Recorder::whole(int variable, double centre) const {
  return {variable, kFirstBlockMark, kTotalMark, 0, 1, static_cast<double>(draws_), centre};
}

Segments Recorder::in_blocks(int variable, double centre, int first, int length, int count) const {
  const int from = kFirstBlockMark + first;
  return {variable, from, from + length, length, count, static_cast<double>(length * block_length()), centre};
}

std::vector<Segments> Recorder::halves(int variable, double centre) const {
  if (draws_ == shape_.draws) {
    const int64_t length = draws_ / 2;
    const auto half = static_cast<double>(length);
    return {{variable, kFirstBlockMark, kFirstHalfEnd, 0, 1, half, centre},
            {variable, kSecondHalfStart, kTotalMark, 0, 1, half, centre}};
  }
  const int count = blocks() / 2;
  // A run that stopped this early has no halves.
  if (count == 0 && draws_ > 1) return {whole(variable, centre), whole(variable, centre)};
  return {in_blocks(variable, centre, 0, count, 1), in_blocks(variable, centre, blocks() - count, count, 1)};
}

std::vector<SegmentSums> Recorder::by_group(const std::vector<Segments>& requests, int64_t group_size) const {
  if (requests.empty()) return {};
  const std::vector<int64_t> edges = piece_edges({0, shape_.chains}, group_size);
  const int64_t pieces = std::ssize(edges) - 1;
  const Share share{recording_.sums.first_chain, recording_.sums.chains};
  std::vector<SegmentSums> sums(requests.size() * pieces);
  if (share.count > 0) {
    std::vector<int64_t> own_edges = piece_edges(share, group_size);
    for (int64_t& edge : own_edges) edge -= share.first;
    const int64_t own_pieces = std::ssize(own_edges) - 1;
    const Buffer<int64_t> device_edges(backend_, own_edges);
    const Buffer<Segments> device_requests(backend_, requests);
    const Buffer<SegmentSums> device_sums(backend_, std::ssize(requests) * own_pieces);
    backend_.reduce(recording_.sums, {device_requests.data(), std::ssize(requests), device_edges.data(), own_pieces,
                                      device_sums.data()});
    const std::vector<SegmentSums> own = device_sums.download();
    const int64_t first_piece = std::ranges::lower_bound(edges, share.first) - edges.begin();
    for (int64_t i = 0; i < std::ssize(requests); ++i)
      std::copy_n(&own[i * own_pieces], own_pieces, &sums[i * pieces + first_piece]);
  }
  team_.sum(std::span(&sums[0].means, sums.size() * sizeof(SegmentSums) / sizeof(double)));

  const int64_t groups = divide_up(shape_.chains, group_size);
  std::vector<SegmentSums> result(requests.size() * groups);
  for (int64_t i = 0; i < std::ssize(sums); ++i) {
    SegmentSums& group = result[i / pieces * groups + edges[i % pieces] / group_size];
    group = group + sums[i];
  }
  return result;
}

std::vector<Moments> Recorder::moments(const std::vector<Segments>& requests, int64_t group_size) const {
  const int64_t groups = divide_up(shape_.chains, group_size);
  const int64_t per_fetch = std::max<int64_t>(1, kSumsPerFetch / (groups + shape_.chains / kChainTile));
  std::vector<Moments> result(requests.size());
  for (int64_t first = 0; first < std::ssize(requests); first += per_fetch) {
    const int64_t end = std::min(first + per_fetch, std::ssize(requests));
    const std::vector<SegmentSums> sums = by_group({requests.begin() + first, requests.begin() + end}, group_size);
    for (int64_t i = 0; i < std::ssize(sums); ++i) {
      const int count = requests[first + i / groups].count;
      const double group_mean = sums[i].means / static_cast<double>(group_size * count);
      Moments& moments = result[first + i / groups];
      moments.sums = moments.sums + sums[i];
      moments.count = static_cast<double>(shape_.chains * count);
      moments.squared_groups += group_mean * group_mean;
    }
  }
  return result;
}

std::vector<double> Recorder::lagged_products(const std::function<double(int, int64_t)>& centre, int lags) const {
  if (shape_.traced == 0) return {};
  const Traces& traces = recording_.traces;
  std::vector<double> centres(traces.series());
  for (int64_t series = 0; series < traces.series(); ++series)
    centres[series] = centre(static_cast<int>(series / traces.watched),
                             (traces.first_watched + series % traces.watched) * traces.spacing);
  const Buffer<double> device_centres(backend_, centres);
  const Buffer<double> sums(backend_, int64_t{shape_.traced} * lags);
  backend_.reduce(recording_.traces, {draws_, lags, device_centres.data(), sums.data()});
  std::vector<double> products = sums.download();
  team_.sum(products);
  return products;
}

Draws Recorder::fetch(const KeptDraws& kept, const Buffer<double>& buffer, std::vector<std::string> names,
                      int64_t thin) const {
  const Traces& traces = recording_.traces;
  const int64_t gap = kept.spacing(draws_);
  Draws draws{std::move(names), watched_chains(), draws_ / gap, gap * thin, {}};
  draws.values.resize(draws.names.size() * draws.chains * draws.length);
  const std::vector<double> own = buffer.download();
  for (int64_t series = 0; series < std::ssize(draws.names) * traces.watched; ++series) {
    const int64_t place = series / traces.watched * draws.chains + traces.first_watched + series % traces.watched;
    std::copy_n(&own[series * kept.capacity], draws.length, draws.values.data() + place * draws.length);
  }
  team_.sum(draws.values);
  return draws;
}

Draws Recorder::kept_draws(const std::vector<VariableInfo>& variables, int64_t thin) const {
  std::vector<std::string> names(shape_.traced);
  for (int v = 0; v < shape_.traced; ++v) names[v] = variables[v].name;
  return fetch(recording_.traces.kept, kept_, std::move(names), thin);
}

Draws Recorder::kept_parameters(const std::vector<VariableInfo>& variables, int64_t thin) const {
  if (recording_.traces.parameter_places == nullptr) return {};
  std::vector<std::string> names;
  names.reserve(shape_.parameters.size());
  for (const int v : shape_.parameters) names.push_back(variables[v].name);
  return fetch(recording_.traces.kept_parameters, kept_parameters_, std::move(names), thin);
}

Draws Recorder::kept_records(int64_t thin) const {
  if (!shape_.has_records) return {};
  return fetch(recording_.traces.kept_records, kept_records_, {std::begin(kSamplerRecords), std::end(kSamplerRecords)},
               thin);
}

std::vector<StoredArray> Recorder::arrays() {
  const Accumulators& sums = recording_.sums;
  const Traces& traces = recording_.traces;
  const auto by_chain = [&](const char* name, int64_t rows, double* data) {
    return StoredArray{name, rows, shape_.chains, 8, {0, rows}, {sums.first_chain, sums.chains}, data, sums.stride};
  };
  std::vector arrays{by_chain("shifts", sums.variables, sums.shifts),
                     by_chain("marks", int64_t{sums.variables} * 2 * (kFirstBlockMark + sums.blocks + 1), sums.marks)};
  const auto add_series = [&](const std::string& name, int v, double* data, int64_t length, int64_t stride) {
    arrays.push_back({name + std::to_string(v),
                      watched_chains(),
                      length,
                      8,
                      {traces.first_watched, traces.watched},
                      {0, length},
                      data + v * traces.watched * stride,
                      stride});
  };
  for (int v = 0; v < traces.variables; ++v) {
    add_series("recent", v, traces.recent, traces.lags, traces.line);
    add_series("heads", v, traces.heads, traces.lags, traces.lags);
    add_series("products", v, traces.products, traces.lags, traces.lags);
    add_series("totals", v, traces.totals, 1, 1);
    add_series("kept", v, traces.kept.values, traces.kept.capacity, traces.kept.capacity);
  }
  for (int record = 0; record < traces.records; ++record)
    add_series("kept_records", record, traces.kept_records.values, traces.kept.capacity, traces.kept.capacity);
  const KeptDraws& more = traces.kept_parameters;
  for (int place = 0; more.capacity > 0 && place < std::ssize(shape_.parameters); ++place)
    add_series("kept_parameters", place, more.values, more.capacity, more.capacity);
  return arrays;
}

}  // namespace myriad::detail
