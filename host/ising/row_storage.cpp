#include <map>
#include <tuple>

#include "host/ising/storage.hpp"
#include "kernels/cpu/parallel.hpp"

namespace myriad::detail {
namespace {

constexpr int64_t kTileRuleWords = int64_t{kRuleWords} * kTileWords;

/// Room for a halo row and a vector's overrun on either side; planes start on a 128-byte line.
int64_t lead_words(int64_t width) { return round_up(width + 1, 32); }
int64_t plane_words(int64_t rows, int64_t width) {
  return lead_words(width) + round_up((rows + 1) * width + kTileWords + 1, 32);
}

class RowStorage final : public SpinStorage {
 public:
  RowStorage(Backend& backend, const LatticeProblem& problem) : backend_(backend), problem_(problem) {
    const IsingModel& model = problem.model;
    lattice_.grid = grid_of(model);
    lattice_.chains = problem.chains;
    const Share slab = problem.slabs.share(lattice_.grid.rows);
    lattice_.first_row = slab.first;
    lattice_.rows = slab.count;
    lattice_.width = row_width(lattice_.grid);
    lattice_.lead = lead_words(lattice_.width);
    lattice_.plane_stride = plane_words(lattice_.rows, lattice_.width);
    spins_ = {backend, lattice_.plane_stride * 2 * problem.chains.count};
    lattice_.spins = spins_.data();

    std::vector<uint32_t> bulk(kRuleWords);
    slice_rule(site_rule(problem.beta, model.coupling, 4, model.field), bulk.data());
    bulk_rule_ = {backend, bulk};
    lattice_.bulk_rule = bulk_rule_.data();
    lattice_.symmetric = model.field == 0;
    if (!model.site_fields.empty() || !lattice_.grid.wrap_rows || !lattice_.grid.wrap_columns) make_tile_rules();
    if (!model.site_fields.empty()) make_field_units();
  }

  void start(const LatticeStart& start) override {
    backend_.start(lattice_, start);
    if (in_slabs()) refresh();
  }

  void sweep(const Sweeps& sweeps) override {
    backend_.sweep(lattice_, sweeps, in_slabs() ? [this](int plane) { exchange_halos(plane); } : HaloExchange());
  }

  [[nodiscard]] const RowLattice* rows() const override { return &lattice_; }

  StoredArray stored(int64_t all_chains) override {
    const int64_t width = lattice_.width;
    return {"spins",
            2 * all_chains,
            lattice_.grid.rows * width,
            4,
            {int64_t{2} * lattice_.chains.first, int64_t{2} * lattice_.chains.count},
            {lattice_.first_row * width, lattice_.words()},
            lattice_.plane_of(0, 0),
            lattice_.plane_stride};
  }

  void refresh() override {
    for (const int plane : {0, 1}) exchange_halos(plane);
  }

  uint64_t hash() override {
    const int64_t whole_plane = int64_t{lattice_.grid.rows} * lattice_.width;
    const int64_t first_place = whole_plane * 2 * lattice_.chains.first + int64_t{lattice_.first_row} * lattice_.width;
    return backend_.hash({lattice_.plane_of(0, 0), int64_t{2} * lattice_.chains.count, lattice_.words(),
                          lattice_.plane_stride, first_place, whole_plane});
  }

  std::vector<uint8_t> read_rows(uint32_t chain, int64_t first, int64_t count) override {
    const int64_t columns = lattice_.grid.columns;
    std::vector<uint8_t> spins(count * columns);
    const int64_t begin = std::max<int64_t>(0, first - lattice_.first_row);
    const int64_t end = std::min<int64_t>(lattice_.rows, first + count - lattice_.first_row);
    for (int plane = 0; plane < 2 && begin < end; ++plane) {
      const std::vector<uint32_t> words =
          spins_.download(place_of(chain, plane, begin), (end - begin) * lattice_.width);
      for (int64_t row = begin; row < end; ++row) {
        const uint32_t* from = &words[(row - begin) * lattice_.width];
        uint8_t* to = &spins[(lattice_.first_row + row - first) * columns];
        for (int64_t column = lattice_.offset(plane, row); column < columns; column += 2)
          to[column] = from[column / 64] >> (column / 2 % 32) & 1;
      }
    }
    return spins;
  }

 private:
  struct Tile {
    int plane;
    uint32_t first_word;
  };

  [[nodiscard]] bool in_slabs() const { return problem_.slabs.size() > 1; }

  [[nodiscard]] int64_t place_of(uint32_t chain, int plane, int64_t row) const {
    return lattice_.plane_of(chain, plane) - lattice_.spins + row * lattice_.width;
  }

  /// Sends the slab's first row up and its last row down. A whole lattice is its own neighbour.
  void exchange_halos(int plane) {
    const Team& team = problem_.slabs;
    const auto neighbour = [&](int step) {
      const int rank = team.rank() + step;
      return rank >= 0 && rank < team.size() ? rank
                                             : (lattice_.grid.wrap_rows ? (rank + team.size()) % team.size() : -1);
    };
    for (uint32_t chain = 0; chain < lattice_.chains.count; ++chain) {
      for (const int step : {-1, 1}) {
        const std::vector<uint32_t> edge =
            spins_.download(place_of(chain, plane, step < 0 ? 0 : lattice_.rows - 1), lattice_.width);
        const std::vector<uint32_t> halo = team.pass(edge, neighbour(step), neighbour(-step));
        const bool across_wrap = neighbour(-step) != team.rank() - step;
        spins_.upload(halo, place_of(chain, across_wrap ? lattice_.plane_across_wrap(plane) : plane,
                                     step < 0 ? int64_t{lattice_.rows} : -1));
      }
    }
  }

  /// Calls `visit(bit, row, column)` for each site of a word.
  template <class Visit>
  void for_each_site(int plane, uint32_t word, const Visit& visit) const {
    const uint32_t row = word / lattice_.width;
    uint32_t column = word % lattice_.width * 64 + lattice_.offset(plane, row);
    for (int bit = 0; bit < 32 && column < lattice_.grid.columns; ++bit, column += 2) {
      visit(bit, lattice_.first_row + row, column);
    }
  }

  /// In a uniform field, tiles differ only in where they cross the edges, so few need a rule of their own.
  void make_tile_rules() {
    const Grid& grid = lattice_.grid;
    const uint32_t width = lattice_.width;
    std::vector<uint32_t> tile_rule;
    std::vector<Tile> examples;
    std::map<std::tuple<uint32_t, uint32_t, int, int>, uint32_t> known;
    tile_rule.reserve(size_t{2} * lattice_.tiles());
    for (int plane = 0; plane < 2; ++plane) {
      for (uint32_t word = 0; word < lattice_.words(); word += kTileWords) {
        auto rule = static_cast<uint32_t>(examples.size());
        if (problem_.model.site_fields.empty()) {
          const uint32_t w = word % width;
          const int64_t place = int64_t{lattice_.first_row} * width + word;
          const auto before = [&](int64_t end) {
            return static_cast<int>(std::clamp<int64_t>(end - place, 0, kTileWords));
          };
          const int on_top = grid.wrap_rows ? 0 : before(width);
          const int above_bottom = grid.wrap_rows ? kTileWords : before(int64_t{grid.rows - 1} * width);
          const bool on_side = !grid.wrap_columns && (w == 0 || w + kTileWords >= width);
          const std::tuple key{on_side ? w : width, lattice_.offset(plane, word / width), on_top, above_bottom};
          rule =
              on_side || on_top > 0 || above_bottom < kTileWords ? known.emplace(key, rule).first->second : kBulkRule;
        }
        if (rule == examples.size()) examples.push_back({plane, word});
        tile_rule.push_back(rule);
      }
    }
    tile_rule_ = {backend_, tile_rule};
    lattice_.tile_rule = tile_rule_.data();
    fill(rules_, std::ssize(examples), kTileRuleWords,
         [&](int64_t i, uint32_t* terms) { slice_tile(examples[i], terms); });
    lattice_.rules = rules_.data();
  }

  void slice_tile(Tile tile, uint32_t* terms) const {
    const IsingModel& model = problem_.model;
    for (uint32_t i = 0; i < kTileWords && tile.first_word + i < lattice_.words(); ++i) {
      std::array<SiteRule, 32> sites{};
      for_each_site(tile.plane, tile.first_word + i, [&](int bit, uint32_t row, uint32_t column) {
        sites[bit] = site_rule(problem_.beta, model.coupling, lattice_.grid.degree(row, column),
                               field_at(model, row * model.columns + column));
      });
      slice_rules(sites, terms + i, kTileWords);
    }
  }

  void make_field_units() {
    const IsingModel& model = problem_.model;
    const FixedPointField fixed(model);
    fill(field_units_, int64_t{2} * lattice_.words(), 32, [&](int64_t i, int64_t* units) {
      for_each_site(static_cast<int>(i / lattice_.words()), i % lattice_.words(),
                    [&](int bit, uint32_t row, uint32_t column) {
                      units[bit] = fixed.units(model.site_fields[row * model.columns + column]);
                    });
    });
    lattice_.field_units = field_units_.data();
  }

  /// Builds `count` items of `size` values a few megabytes at a time, so that the host holds no second copy.
  template <class T, class Make>
  void fill(Buffer<T>& buffer, int64_t count, int64_t size, const Make& make) {
    buffer = {backend_, count * size};
    const Device device = backend_.device();
    const int64_t at_once = (int64_t{1} << 19) / size;
    for (int64_t first = 0; first < count; first += at_once) {
      std::vector<T> values(std::min(at_once, count - first) * size);
      parallel_for(device.backend == BackendKind::kCpu ? device.threads : default_threads(), std::ssize(values) / size,
                   [&](int64_t i, int) { make(first + i, &values[i * size]); });
      buffer.upload(values, first * size);
    }
  }

  Backend& backend_;
  LatticeProblem problem_;
  RowLattice lattice_{};
  Buffer<uint32_t> spins_, bulk_rule_, tile_rule_, rules_;
  Buffer<int64_t> field_units_;
};

}  // namespace

std::unique_ptr<SpinStorage> make_row_storage(Backend& backend, const LatticeProblem& problem) {
  return std::make_unique<RowStorage>(backend, problem);
}

double row_storage_bytes(const Grid& grid, bool site_fields, int64_t chains) {
  const double words = 2 * static_cast<double>(plane_words(grid.rows, row_width(grid)));
  const double tile_index = site_fields || !grid.wrap_rows || !grid.wrap_columns ? 2.0 / kTileWords : 0;
  return 4 * words * (static_cast<double>(chains) + tile_index + (site_fields ? kRuleWords + 64 : 0));
}

}  // namespace myriad::detail
