#include "host/ising/cluster_steps.hpp"

#include <algorithm>
#include <cmath>

namespace myriad::detail {

ClusterSteps::ClusterSteps(Backend& backend, const RowLattice& lattice, const IsingModel& model, double beta)
    : backend_(backend),
      lattice_(lattice),
      bonds_(backend, int64_t{lattice.chains.count} * kBondAxes * lattice.words()),
      labels_(backend, lattice.chains.count * lattice.grid.sites()),
      fields_(backend, has_no_field(model) ? 0 : labels_.size()),
      update_{.gibbs_sweeps = kGibbsSweeps,
              .break_threshold = static_cast<uint32_t>(
                  std::min(0x1p32 - 1, std::round(0x1p32 * std::exp(-2 * beta * std::abs(model.coupling))))),
              .antiferromagnet = model.coupling < 0,
              .field_scale = 2 * beta * (model.site_fields.empty() ? model.field : FixedPointField(model).unit),
              .bonds = bonds_.data(),
              .labels = labels_.data(),
              .fields = fields_.data()} {}

double ClusterSteps::bytes(const Grid& grid, bool field) {
  return static_cast<double>(grid.sites()) * (field ? 12 : 4) +
         8.0 * kBondAxes * static_cast<double>(grid.rows * row_width(grid));
}

}  // namespace myriad::detail
