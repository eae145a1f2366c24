// The energy of a large lattice beside its exact value. Usage: ising_energy [SIDE]
#include <iostream>
#include <myriad/ising.hpp>
#include <string>

int main(int count, char** words) try {
  const int64_t side = count > 1 ? std::stoll(words[1]) : 4096;
  myriad::IsingSettings settings;
  settings.model = {.rows = side, .columns = side};
  settings.betas = {0.4};
  settings.warmup = 200;
  settings.sweeps = 1000;
  settings.exact = true;
  std::cout << myriad::to_table(myriad::run_ising(settings));
} catch (const std::exception& error) {
  std::cerr << "ising_energy: " << error.what() << "\n";
  return 1;
}
