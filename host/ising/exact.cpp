#include "host/ising/bonds.hpp"
#include "host/ising/exact_methods.hpp"

namespace myriad {

ExactIsing detail::from_moments(const char* method, const IsingModel& model, double beta,
                                const EnergyMoments& moments) {
  const auto sites = static_cast<double>(grid_of(model).sites());
  return {method,
          {{"energy", moments.mean},
           {"energy_per_spin", moments.mean / sites},
           {"magnetization", has_no_field(model) ? 0 : moments.magnetization},
           {"specific_heat", beta * beta * (moments.variance < 0 ? 0 : moments.variance) / sites},
           {"log_z", moments.log_z}}};
}

std::optional<ExactIsing> exact_ising(const IsingModel& model, double beta) {
  detail::validate(model);
  detail::validate_beta(beta);
  if (!model.bonds.empty()) static_cast<void>(detail::Bonds(model));
  // The others are for square lattices.
  if (model.layers > 0) return detail::by_enumeration(model, beta);
  for (const auto method : {detail::by_enumeration, detail::by_kaufman, detail::by_transfer_matrix}) {
    if (method == detail::by_kaufman && !model.bonds.empty()) continue;
    if (auto exact = method(model, beta)) return exact;
  }
  return std::nullopt;
}

}  // namespace myriad
