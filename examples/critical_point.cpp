// The critical point of the cubic lattice, 0.2216546, from crossings of sizes 8, 16 and 32. Usage: critical_point
// [SWEEPS [SEED]]
#include <myriad/ising.hpp>

#include "example.hpp"

int main(int count, char** words) {
  return run_example(count, words, 20000, [](int64_t sweeps) {
    // A rough scan of two small cubes finds the neighbourhood.
    myriad::IsingSettings settings;
    settings.seed = example_seed;
    settings.sizes = {{8, 8, 8}, {16, 16, 16}};
    settings.betas = {0.21, 0.215, 0.22, 0.225, 0.23};
    settings.update = myriad::Update::kCluster;
    settings.sweeps = 2000;
    const myriad::Result scan = myriad::run_ising(settings);
    if (scan.crossings.empty()) throw myriad::RunError("the scan found no crossing");

    // One long run of each size there; reweighting does the rest.
    settings.sizes.push_back({32, 32, 32});
    settings.betas = {scan.crossings.back().beta};
    settings.sweeps = sweeps;
    const myriad::Result result = myriad::run_ising(settings);
    std::fputs(myriad::to_table(result).c_str(), stdout);
    if (result.crossings.empty()) throw myriad::RunError("the sizes did not cross");
    std::printf("\nbeta_c = %.6f +- %.6f\n", result.crossings.back().beta, result.crossings.back().mcse);
  });
}
