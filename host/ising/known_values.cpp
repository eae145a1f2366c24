#include "host/ising/known_values.hpp"

#include <cmath>

#include "host/base/warning_code.hpp"
#include "host/ising/bonds.hpp"
#include "host/summary/verdict.hpp"

namespace myriad::detail {
namespace {

/// Where tanh(beta J) = 1 - 2P, a bond's energy averaged over disorder is -J tanh(beta J) (Nishimori 1981).
std::optional<ExactIsing> on_nishimori_line(const IsingModel& model, double disorder, double beta) {
  constexpr double kRoundingOfInput = 1e-5;
  const double mean = std::tanh(beta * std::abs(model.coupling));
  if (model.field != 0 || std::abs(mean - std::abs(1 - 2 * disorder)) > kRoundingOfInput) return std::nullopt;
  // With mostly negative bonds, only a lattice of two colours can be turned into one with mostly positive ones.
  const Grid grid = grid_of(model);
  if (model.coupling * (1 - 2 * disorder) < 0 && grid.colours() == 4) return std::nullopt;
  const double energy = -std::abs(model.coupling) * mean * static_cast<double>(grid.bonds());
  return ExactIsing{"the Nishimori line",
                    {{"energy", energy}, {"energy_per_spin", energy / static_cast<double>(grid.sites())}}};
}

std::optional<ExactIsing> find_exact(const IsingSettings& settings, uint64_t seed, double beta) {
  if (!settings.disorder) return exact_ising(settings.model, beta);
  if (settings.samples.value_or(1) > 1) return on_nishimori_line(settings.model, *settings.disorder, beta);
  // Larger lattices have no exact method.
  constexpr int64_t kMostSites = int64_t{1} << 20;
  if (grid_of(settings.model).sites() > kMostSites) return std::nullopt;
  IsingModel sample = settings.model;
  sample.bonds = Bonds(settings.model).drawn(*settings.disorder, seed, 0).listed();
  sample.coupling = 1;
  return exact_ising(sample, beta);
}

}  // namespace

void add_exact(Entry& entry, const IsingSettings& settings, uint64_t seed) {
  if (std::optional<ExactIsing> exact = find_exact(settings, seed, entry.beta.value_or(0))) {
    entry.exact = std::move(exact->values);
    entry.exact_method = std::move(exact->method);
    compare_with_exact(entry);
    return;
  }
  entry.warnings.push_back(
      {codes::kNoExactValue, "",
       settings.samples.value_or(1) > 1
           ? "an average over samples is known exactly only in zero field, where tanh(beta J) = 1 - 2P"
           : "exact values are known for up to 27 sites, and in two dimensions for open grids up to 20 wide and the "
             "torus with like bonds in zero field (with even sides if J < 0)",
       false});
}

}  // namespace myriad::detail
