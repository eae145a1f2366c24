// The energy of a large lattice beside its exact value. Usage: ising_energy [SIDE [SEED]]
#include <myriad/ising.hpp>

#include "example.hpp"

int main(int count, char** words) {
  return run_example(count, words, 4096, [](int64_t side) {
    myriad::IsingSettings settings;
    settings.seed = example_seed;
    settings.model = {.rows = side, .columns = side};
    settings.betas = {0.4};
    settings.warmup = 200;
    settings.sweeps = 1000;
    settings.exact = true;
    std::fputs(myriad::to_table(myriad::run_ising(settings)).c_str(), stdout);
  });
}
