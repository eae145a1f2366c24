// The textbook exercise U = -0.2 sum(s s') + 0.3 sum(s) on open grids. Myriad subtracts the field term, so h = -0.3.
#include <cstdio>
#include <myriad/ising.hpp>

int main() {
  for (const auto& [rows, columns] : {std::pair{4, 5}, {20, 20}}) {
    myriad::IsingSettings settings;
    settings.seed = 1;
    settings.model = {
        .rows = rows, .columns = columns, .boundary = myriad::Boundary::kOpen, .coupling = 0.2, .field = -0.3};
    settings.betas = {1};
    settings.exact = true;
    const myriad::Entry entry = myriad::run_ising(settings).entries[0];
    const myriad::Variable& energy = entry.variable("energy");
    std::printf("%dx%d: mean energy %.5f +- %.5f; by %s, %.5f\n", rows, columns, energy.mean, energy.mcse,
                entry.exact_method.c_str(), entry.exact_value("energy"));
  }
}
