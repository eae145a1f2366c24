#include "host/ising/site_table.hpp"

namespace myriad::detail {

SiteTable::SiteTable(Backend& backend, const Grid& grid, bool rule_by_site, const Bonded& bonded)
    : index_(grid.sites()) {
  view_.grid = grid;
  view_.site_count = grid.sites();
  uint16_t next = 0;
  for (int colour = 0; colour < 4; ++colour) {
    for (uint32_t position = 0; position < view_.site_count; ++position) {
      if (grid.colour(position / grid.columns, position % grid.columns) == colour) index_[position] = next++;
    }
    view_.colour_end[colour] = next;
  }
  std::vector<ReplicaSite> sites(view_.site_count);
  for (uint32_t position = 0; position < view_.site_count; ++position) {
    int degree = 0;
    const auto toward = [&](int axis, int step) -> uint16_t {
      const int64_t other = grid.neighbour(position, axis, step);
      if (other < 0 || (bonded && !bonded(step > 0 ? position : other, axis))) return view_.site_count;
      ++degree;
      return index_[other];
    };
    ReplicaSite& site = sites[index_[position]];
    site = {toward(0, -1), toward(0, 1), toward(1, -1), toward(1, 1), toward(2, -1), toward(2, 1)};
    site.rule = rule_by_site ? position : 2 * grid.axes() - degree;
    site.position = position;
  }
  view_.sites = (sites_ = {backend, sites}).data();
}

}  // namespace myriad::detail
