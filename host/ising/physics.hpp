// What the host works out about an Ising model for the kernels: integer thresholds, and a field in fixed point.
#pragma once

#include <array>
#include <cstdint>

#include "myriad/detail/lattice/heat_bath.hpp"
#include "myriad/detail/lattice/lattice.hpp"
#include "myriad/ising.hpp"

namespace myriad::detail {

void validate(const IsingModel& model);
void validate_beta(double beta);

Grid grid_of(const IsingModel& model);
bool has_no_field(const IsingModel& model);

inline double field_at(const IsingModel& model, int64_t position) {
  return model.site_fields.empty() ? model.field : model.site_fields[position];
}

/// For each number of up neighbours: the chance, times 2^32, of going against the local field, and its direction.
struct SiteRule {
  std::array<uint32_t, kRuleTerms> threshold{};
  std::array<uint32_t, kRuleTerms> up{};
};

SiteRule site_rule(double beta, double coupling, int degree, double field);

/// Writes the kRuleWords words of a rule, `stride` apart, for a word whose bit i is a site with rule `sites[i]`.
void slice_rules(const std::array<SiteRule, 32>& sites, uint32_t* terms, int stride);
/// The same for a word of like sites.
void slice_rule(const SiteRule& site, uint32_t* terms);

/// Per-site fields as multiples of a power of two, so small that their sum just fits 62 bits.
struct FixedPointField {
  double unit = 0;
  int64_t total = 0;

  explicit FixedPointField(const IsingModel& model);
  [[nodiscard]] int64_t units(double field) const;
};

/// The better of the two uniform and the two staggered states.
LatticeStart ordered_start(const IsingModel& model);

}  // namespace myriad::detail
