#include <algorithm>
#include <numeric>

#include "host/ising/storage.hpp"

namespace myriad::detail {
namespace {

class ReplicaStorage final : public SpinStorage {
 public:
  ReplicaStorage(Backend& backend, const LatticeProblem& problem) : backend_(backend), problem_(problem) {
    lattice_.grid = grid_of(problem.model);
    lattice_.chains = problem.chains;
    lattice_.site_count = lattice_.grid.sites();
    spins_ = {backend, int64_t{lattice_.groups()} * lattice_.site_count};
    lattice_.spins = spins_.data();
    order_sites();
    make_sites();
    make_rules();
  }

  void start(const LatticeStart& start) override { backend_.start(lattice_, start); }
  void sweep(const Sweeps& sweeps) override { backend_.sweep(lattice_, sweeps); }

  uint64_t hash() override {
    const int64_t sites = lattice_.site_count;
    return backend_.hash({lattice_.spins, lattice_.groups(), sites, sites, lattice_.chains.first / 32 * sites, sites});
  }

  StoredArray stored(int64_t all_chains) override {
    const int64_t sites = lattice_.site_count;
    return {"spins",
            divide_up(all_chains, 32),
            sites,
            4,
            {lattice_.chains.first / 32, lattice_.groups()},
            {0, sites},
            lattice_.spins,
            sites};
  }

  std::vector<uint8_t> read_rows(uint32_t chain, int64_t first, int64_t count) override {
    const std::vector<uint32_t> words = spins_.download(int64_t{chain / 32} * lattice_.site_count, lattice_.site_count);
    std::vector<uint8_t> spins(count * lattice_.grid.columns);
    for (size_t i = 0; i < spins.size(); ++i)
      spins[i] = words[index_[first * lattice_.grid.columns + i]] >> chain % 32 & 1;
    return spins;
  }

 private:
  void order_sites() {
    const Grid& grid = lattice_.grid;
    index_.resize(lattice_.site_count);
    uint16_t next = 0;
    for (int colour = 0; colour < 4; ++colour) {
      for (uint32_t position = 0; position < lattice_.site_count; ++position) {
        if (grid.colour(position / grid.columns, position % grid.columns) == colour) index_[position] = next++;
      }
      lattice_.colour_end[colour] = next;
    }
  }

  /// The site a step away along the axis whose sites lie `stride` apart.
  [[nodiscard]] uint16_t neighbour(int64_t position, int64_t stride, int64_t side, bool wraps, int step) const {
    const int64_t at = position / stride % side;
    if (!wraps && (at + step < 0 || at + step >= side)) return lattice_.site_count;
    return index_[position + ((at + step + side) % side - at) * stride];
  }

  /// In a uniform field, rule k is for sites that lack k neighbours; otherwise each site has its own.
  void make_sites() {
    const Grid& grid = lattice_.grid;
    std::vector<ReplicaSite> sites(lattice_.site_count);
    for (uint32_t position = 0; position < lattice_.site_count; ++position) {
      const auto in_column = [&](int step) {
        return neighbour(position, grid.sites() / grid.layers, grid.layers, grid.wrap_layers, step);
      };
      const auto in_layer = [&](int step) {
        return neighbour(position, grid.columns, grid.layer_rows, grid.wrap_rows, step);
      };
      const auto in_row = [&](int step) { return neighbour(position, 1, grid.columns, grid.wrap_columns, step); };
      const int lacking = 2 * grid.axes() - grid.degree(position / grid.columns, position % grid.columns);
      sites[index_[position]] = {in_column(-1),
                                 in_column(1),
                                 in_row(-1),
                                 in_row(1),
                                 in_layer(-1),
                                 in_layer(1),
                                 static_cast<uint16_t>(problem_.model.site_fields.empty() ? lacking : position),
                                 static_cast<uint16_t>(position)};
    }
    sites_ = {backend_, sites};
    lattice_.sites = sites_.data();
  }

  void make_rules() {
    const IsingModel& model = problem_.model;
    const bool uniform = model.site_fields.empty();
    const int axes = lattice_.grid.axes();
    const size_t words = rule_words(axes);
    const int count = uniform ? 2 * axes + 1 : static_cast<int>(lattice_.site_count);
    std::vector<uint32_t> rules(words * count);
    for (int i = 0; i < count; ++i) {
      const int degree = uniform ? 2 * axes - i : lattice_.grid.degree(i / model.columns, i % model.columns);
      slice_rule(axes, site_rule(problem_.beta, model.coupling, degree, field_at(model, i)), &rules[words * i]);
    }
    rules_ = {backend_, rules};
    lattice_.rules = rules_.data();
    lattice_.symmetric = uniform && model.field == 0;
    if (uniform) return;
    const FixedPointField fixed(model);
    std::vector<int64_t> units(round_up(count, 32));
    for (int i = 0; i < count; ++i) units[index_[i]] = fixed.units(model.site_fields[i]);
    field_units_ = {backend_, units};
    lattice_.field_units = field_units_.data();
  }

  Backend& backend_;
  LatticeProblem problem_;
  ReplicaLattice lattice_{};
  std::vector<uint16_t> index_;  ///< by position
  Buffer<uint32_t> spins_, rules_;
  Buffer<ReplicaSite> sites_;
  Buffer<int64_t> field_units_;
};

}  // namespace

std::unique_ptr<SpinStorage> make_replica_storage(Backend& backend, const LatticeProblem& problem) {
  return std::make_unique<ReplicaStorage>(backend, problem);
}

double replica_storage_bytes(const Grid& grid, bool site_fields, int64_t chains) {
  return 4 * static_cast<double>(grid.sites() *
                                 (divide_up(chains, 32) + 4 + (site_fields ? rule_words(grid.axes()) + 2 : 0)));
}

}  // namespace myriad::detail
