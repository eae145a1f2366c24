#include "host/ising/observables.hpp"

#include "host/ising/physics.hpp"

namespace myriad::detail {

std::vector<VariableInfo> ising_variables(const IsingSettings& settings, bool overlap) {
  const bool in_field = !has_no_field(settings.model);
  std::vector<VariableInfo> variables{{.name = "energy", .discrete = true, .extensive = true},
                                      {.name = "energy_per_spin", .discrete = true},
                                      {.name = "magnetization", .judged = in_field, .discrete = true},
                                      {.name = "abs_magnetization", .discrete = true}};
  if (overlap) {
    variables.push_back({.name = "overlap", .judged = in_field, .discrete = true, .of_pairs = true});
    variables.push_back({.name = "overlap_squared", .discrete = true, .of_pairs = true});
  }
  variables.push_back({.name = "squared_magnetization", .hidden = true});
  if (settings.correlation) variables.push_back({.name = "squared_wave", .hidden = true});
  return variables;
}

void gather_tallies(const Team& team, Buffer<Tally>& tallies, int64_t count) {
  if (team.size() == 1) return;
  std::vector<Tally> sums = tallies.download(0, count);
  team.sum(std::span(reinterpret_cast<uint64_t*>(sums.data()), sums.size() * sizeof(Tally) / sizeof(uint64_t)));
  tallies.upload(sums);
}

std::vector<Derived> response_figures(const Recorder& recorder, const Entry& entry, int64_t sites,
                                      int squared_magnetization) {
  const double beta = entry.beta.value_or(0);
  const auto size = static_cast<double>(sites);
  const Jackknife energy(recorder, entry, {kEnergy});
  const Jackknife order(recorder, entry, {kAbsMagnetization, squared_magnetization});
  return {energy.estimate("specific_heat",
                          [&](Jackknife::Figures of) { return beta * beta * of[0].thermal_variance / size; }),
          order.estimate("susceptibility", [&](Jackknife::Figures of) { return beta * size * of[0].thermal_variance; }),
          order.estimate("binder", [](Jackknife::Figures of) { return binder_cumulant(of[1]); })};
}

}  // namespace myriad::detail
