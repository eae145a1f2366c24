// The order and neighbours of the sites, for the storages whose words hold 32 chains.
#pragma once

#include <functional>
#include <vector>

#include "kernels/buffer.hpp"

namespace myriad::detail {

class SiteTable {
 public:
  /// Whether the bond from a position to the next along an axis is there.
  using Bonded = std::function<bool(int64_t position, int axis)>;

  /// Rule k is for sites that lack k neighbours; or with `rule_by_site`, each site's rule is its position.
  SiteTable(Backend& backend, const Grid& grid, bool rule_by_site, const Bonded& bonded = {});

  [[nodiscard]] const PackedSites& sites() const { return view_; }
  [[nodiscard]] uint16_t index(int64_t position) const { return index_[position]; }

 private:
  PackedSites view_{};
  std::vector<uint16_t> index_;
  Buffer<ReplicaSite> sites_;
};

}  // namespace myriad::detail
