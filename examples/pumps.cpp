// Failure rates of ten pumps by Gibbs sampling, with the evidence and one probability. Usage: pumps [CHAINS [SEED]]
#include <myriad/sample.hpp>

#include "example.hpp"

int main(int count, char** words) {
  return run_example(count, words, 1024, [](int64_t chains) {
    myriad::SampleSettings settings;
    settings.seed = example_seed;
    settings.model = "pumps";
    settings.chains = chains;
    settings.evidence = myriad::Evidence::kImportance;
    settings.probabilities = {"lambda[10] > lambda[9]"};
    std::fputs(myriad::to_table(myriad::sample(settings)).c_str(), stdout);
  });
}
