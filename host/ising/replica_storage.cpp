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

  [[nodiscard]] uint16_t index_at(int64_t row, int64_t column) const {
    const Grid& grid = lattice_.grid;
    const bool off_grid = (!grid.wrap_rows && (row < 0 || row >= grid.rows)) ||
                          (!grid.wrap_columns && (column < 0 || column >= grid.columns));
    if (off_grid) return lattice_.site_count;
    return index_[(row + grid.rows) % grid.rows * grid.columns + (column + grid.columns) % grid.columns];
  }

  /// In a uniform field, rule k is for sites that lack k neighbours; otherwise each site has its own.
  void make_sites() {
    const Grid& grid = lattice_.grid;
    std::vector<ReplicaSite> sites(lattice_.site_count);
    for (uint32_t position = 0; position < lattice_.site_count; ++position) {
      const int64_t row = position / grid.columns;
      const int64_t column = position % grid.columns;
      const uint32_t rule = problem_.model.site_fields.empty() ? 4 - grid.degree(row, column) : position;
      sites[index_[position]] = {index_at(row - 1, column),
                                 index_at(row + 1, column),
                                 index_at(row, column - 1),
                                 index_at(row, column + 1),
                                 rule,
                                 position};
    }
    sites_ = {backend_, sites};
    lattice_.sites = sites_.data();
  }

  void make_rules() {
    const IsingModel& model = problem_.model;
    const bool uniform = model.site_fields.empty();
    const int count = uniform ? 5 : static_cast<int>(lattice_.site_count);
    std::vector<uint32_t> rules(size_t{kRuleWords} * count);
    for (int i = 0; i < count; ++i) {
      const int degree = uniform ? 4 - i : lattice_.grid.degree(i / model.columns, i % model.columns);
      slice_rule(site_rule(problem_.beta, model.coupling, degree, field_at(model, i)), &rules[size_t{kRuleWords} * i]);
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
  return 4 * static_cast<double>(grid.sites() * (divide_up(chains, 32) + 4 + (site_fields ? kRuleWords + 2 : 0)));
}

}  // namespace myriad::detail
