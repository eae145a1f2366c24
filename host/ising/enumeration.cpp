#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "host/ising/bonds.hpp"
#include "host/ising/exact_methods.hpp"

namespace myriad::detail {
namespace {

constexpr int kMostSites = 27;
constexpr int kHalf = (kMostSites + 1) / 2;

/// The energy of a state whose bit i is the spin at position i.
class StateEnergy {
 public:
  explicit StateEnergy(const IsingModel& model) : bonds_(model) {
    add_axis(1, 1);
    add_axis(2, grid_.columns);
    add_axis(0, grid_.columns * grid_.layer_rows);
    for (int half = 0; half < 2; ++half) {
      fields_[half].assign(size_t{1} << kHalf, 0);
      for (int site = half * kHalf; site < std::min<int64_t>(grid_.sites(), half * kHalf + kHalf); ++site) {
        for (uint32_t bits = 0; bits < 1U << kHalf; ++bits) {
          fields_[half][bits] += (bits >> site % kHalf & 1) != 0 ? field_at(model, site) : -field_at(model, site);
        }
      }
    }
  }

  double operator()(uint32_t state) const {
    int broken = 0;
    for (const Pairs& pairs : pairs_)
      broken += std::popcount((state ^ state >> pairs.distance ^ pairs.negative) & pairs.sites);
    return -bonds_.coupling() * static_cast<double>(bonds_.count() - int64_t{2} * broken) -
           fields_[0][state % (1U << kHalf)] - fields_[1][state >> kHalf];
  }

 private:
  /// From each of `sites` to the one `distance` on.
  struct Pairs {
    uint32_t sites, negative, distance;
  };

  void add_axis(int axis, uint32_t stride) {
    Pairs inner{0, 0, stride};
    Pairs round{};
    for (int64_t site = 0; site < grid_.sites(); ++site) {
      if (bonds_.sign(site, axis) == 0) continue;
      const int64_t next = grid_.neighbour(site, axis, 1);
      Pairs& pairs = next > site ? inner : round;
      pairs.distance = std::abs(next - site);
      pairs.sites |= 1U << std::min(site, next);
      pairs.negative |= uint32_t{bonds_.sign(site, axis) < 0} << std::min(site, next);
    }
    for (const Pairs& pairs : {inner, round}) {
      if (pairs.sites != 0) pairs_.push_back(pairs);
    }
  }

  Bonds bonds_;
  Grid grid_ = bonds_.grid();
  std::vector<Pairs> pairs_;
  std::array<std::vector<double>, 2> fields_;
};

}  // namespace

std::optional<ExactIsing> by_enumeration(const IsingModel& model, double beta) {
  if (grid_of(model).sites() > kMostSites) return std::nullopt;
  const auto sites = static_cast<int>(grid_of(model).sites());
  const StateEnergy energy(model);
  double ground = std::numeric_limits<double>::infinity();
  for (uint32_t state = 0; state < 1U << sites; ++state) ground = std::min(ground, energy(state));

  std::vector<double> weight_by_up(sites + 1);
  double excess = 0;
  double excess_squared = 0;
  for (uint32_t state = 0; state < 1U << sites; ++state) {
    const double above = energy(state) - ground;
    const double weight = std::exp(-beta * above);
    weight_by_up[std::popcount(state)] += weight;
    excess += weight * above;
    excess_squared += weight * above * above;
  }
  const auto sum = [&](const auto& of_magnetization) {
    double total = 0;
    for (int up = 0; up <= sites; ++up) total += weight_by_up[up] * of_magnetization((2.0 * up - sites) / sites);
    return total;
  };
  const double z = sum([](double) { return 1.0; });
  const double absolute = sum([](double m) { return std::abs(m); }) / z;
  const double second = sum([](double m) { return m * m; }) / z;
  const double fourth = sum([](double m) { return m * m * m * m; }) / z;
  ExactIsing exact =
      from_moments("enumeration", model, beta,
                   {std::log(z) - beta * ground, ground + excess / z, excess_squared / z - (excess / z) * (excess / z),
                    sum([](double m) { return m; }) / z});
  exact.values.insert(exact.values.end(), {{"abs_magnetization", absolute},
                                           {"susceptibility", beta * sites * (second - absolute * absolute)},
                                           {"binder", 1 - fourth / (3 * second * second)}});
  return exact;
}

}  // namespace myriad::detail
