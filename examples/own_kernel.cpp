// Runs the two transitions of own_kernel.hpp. Usage: own_kernel [CHAINS [SEED]]
#include <myriad/sample.hpp>

#include "example.hpp"

int main(int count, char** words) {
  return run_example(count, words, 100000, [](int64_t chains) {
    myriad::SampleSettings settings;
    settings.seed = example_seed;
    settings.model = "CoinWalk";
    settings.chains = chains;
    settings.iterations = 1;
    std::puts("After t steps of the +-1 walk, the variance is t.\n    t   variance");
    for (const int steps : {1, 10, 100, 1000}) {
      settings.warmup = steps - 1;
      const double sd = myriad::sample(settings).entries[0].variable("x").sd;
      std::printf("%5d %10.2f\n", steps, sd * sd);
    }

    settings = {};
    settings.seed = example_seed;
    settings.model = "PoissonWalk";
    settings.iterations = 10000;
    std::printf("\nMetropolis with that step makes Poisson(4): mean 4, sd 2.\n%s",
                myriad::to_table(myriad::sample(settings)).c_str());
  });
}
