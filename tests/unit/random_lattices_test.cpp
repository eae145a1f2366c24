// Random small lattices against a plain sum over their states.
#include "myriad/ising.hpp"
#include "tests/unit/property.hpp"

namespace myriad::testing {
namespace {

std::vector<Truth> by_plain_sum(const IsingModel& model, double beta) {
  const auto rows = static_cast<int>(model.rows);
  const auto columns = static_cast<int>(model.columns);
  const int layers = std::max(1, static_cast<int>(model.layers));
  const int sites = layers * rows * columns;
  std::vector<double> energies(size_t{1} << sites);
  for (size_t state = 0; state < energies.size(); ++state) {
    const auto spin = [&](int site) { return (state >> site & 1) != 0 ? 1 : -1; };
    for (int site = 0; site < sites; ++site) {
      double field = model.site_fields.empty() ? model.field : model.site_fields[site];
      for (const auto& [stride, side] : {std::pair{1, columns}, {columns, rows}, {rows * columns, layers}}) {
        const int at = site / stride % side;
        if (at + 1 < side) field += model.coupling * spin(site + stride);
        if (at + 1 == side && side > 1 && model.boundary == Boundary::kPeriodic)
          field += model.coupling * spin(site - at * stride);
      }
      energies[state] -= spin(site) * field;
    }
  }
  const double ground = std::ranges::min(energies);
  double total = 0, energy = 0, signed_m = 0, absolute_m = 0;
  for (size_t state = 0; state < energies.size(); ++state) {
    const double weight = std::exp(-beta * (energies[state] - ground));
    const double m = 2.0 * std::popcount(state) / sites - 1;
    total += weight;
    energy += weight * energies[state];
    signed_m += weight * m;
    absolute_m += weight * std::abs(m);
  }
  // A frozen run shows no error bar, and cannot have seen states this rare.
  constexpr double kUnseen = 1e-4;
  std::vector<Truth> truths{{"energy", energy / total, kUnseen * std::abs(ground)},
                            {"abs_magnetization", absolute_m / total, kUnseen}};
  if (model.field != 0 || !model.site_fields.empty()) truths.push_back({"magnetization", signed_m / total, kUnseen});
  return truths;
}

Trial random_lattice(Dice& dice) {
  IsingSettings settings;
  IsingModel& model = settings.model;
  model.rows = dice.whole(1, 4);
  model.columns = dice.whole(2, static_cast<int>(16 / model.rows));
  model.boundary = dice.one_in(2) ? Boundary::kOpen : Boundary::kPeriodic;
  model.coupling = (dice.one_in(3) ? -1 : 1) * dice.magnitude(0.2, 3);
  const double field = dice.one_in(4) ? 0 : dice.sign() * dice.magnitude(1e-3, 5);
  if (field != 0 && dice.one_in(3)) {
    for (int i = 0; i < model.rows * model.columns; ++i) model.site_fields.push_back(field * dice.normal());
  } else {
    model.field = field;
  }
  const double beta = dice.magnitude(0.05, 4);
  settings.betas = {beta};
  // With a length, the chains are those of release 0.1.
  if (dice.one_in(3)) settings.sweeps = 4000;
  settings.backend = BackendKind::kCpu;
  settings.seed = dice.engine();
  if (model.columns % 2 == 0 && dice.one_in(2)) {
    model.layers = 2;
    model.columns /= 2;
  }
  const double strength = beta * std::abs(model.coupling);
  const bool unfrustrated = model.coupling > 0 && model.site_fields.empty();
  return {fmt::format("{}x{}x{} {}, beta {:.4g}, J {:.4g}, h {:.4g}{}{}", model.layers, model.rows, model.columns,
                      model.boundary == Boundary::kOpen ? "open" : "periodic", beta, model.coupling, field,
                      model.site_fields.empty() ? "" : " by site", settings.sweeps ? ", fixed length" : ""),
          strength < (model.layers > 0 ? 0.18 : 0.3) || (unfrustrated && !settings.sweeps),
          [settings] { return run_ising(settings); }, by_plain_sum(model, beta)};
}

TEST(Property, RandomLatticesAreRightOrInDoubt) { expect_right_or_in_doubt(40, random_lattice); }
TEST(FullProperty, RandomLatticesAreRightOrInDoubt) { expect_right_or_in_doubt(1000, random_lattice); }

}  // namespace
}  // namespace myriad::testing
