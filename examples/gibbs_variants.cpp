// Three ways to sample a normal pair as its correlation grows. Usage: gibbs_variants [ITERATIONS [SEED]]
#include <myriad/sample.hpp>

#include "example.hpp"

int main(int count, char** words) {
  return run_example(count, words, 10000, [](int64_t iterations) {
    using myriad::Sampler, myriad::Scan;
    std::puts("ESS of x[1] for each draw\n  rho  fixed scan    (exact)  random scan  one block");
    for (const double rho : {0.0, 0.5, 0.75, 0.9, 0.99}) {
      const auto efficiency = [&](Sampler sampler, Scan scan) {
        myriad::SampleSettings settings;
        settings.seed = example_seed;
        settings.model = "bivariate-normal";
        settings.data["rho"] = {{rho}};
        settings.sampler = sampler;
        settings.scan = scan;
        settings.iterations = iterations;
        settings.max_lag = 500;
        return 1 / myriad::sample(settings).entries[0].variables[0].tau;
      };
      std::printf("%5.2f %11.4f %10.4f %12.4f %10.4f\n", rho, efficiency(Sampler::kGibbs, Scan::kFixed),
                  (1 - rho * rho) / (1 + rho * rho), efficiency(Sampler::kGibbs, Scan::kRandom),
                  efficiency(Sampler::kDirect, Scan::kFixed));
    }
  });
}
