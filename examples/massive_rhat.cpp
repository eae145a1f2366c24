// Three R-hats against warm-up length and the number of chains. Usage: massive_rhat [MOST_CHAINS [SEED]]
#include <cmath>
#include <myriad/sample.hpp>
#include <numeric>
#include <random>

#include "example.hpp"

namespace {

void study(const char* model, int64_t chains, int64_t warmup) {
  myriad::SampleSettings settings;
  settings.seed = example_seed;
  settings.model = model;
  settings.chains = chains;
  settings.superchains = 16;
  settings.warmup = warmup;
  settings.iterations = 20;
  settings.scale = {2.5};
  const myriad::Entry entry = myriad::sample(settings).entries[0];
  const myriad::Variable& x = entry.variable("x");
  std::printf("%-8s %8ld %7ld %8.3f %8.3f %8.4f  %s\n", model, static_cast<long>(chains), static_cast<long>(warmup),
              x.rhat_classic, x.rhat_basic, x.rhat_nested,
              entry.has_warning("not_converged") ? "not converged" : "passes");
}

/// A Stan program: 2048 chains of 201 parameters, with one draw each. Errors are in posterior variances, averaged over
/// parameters.
void study_hierarchy() {
  constexpr int kGroups = 200, kChains = 2048;
  constexpr double kTau = 0.3;
  myriad::SampleSettings settings;
  settings.seed = example_seed;
  settings.model = EXAMPLE_MODELS "/hierarchy.stan";
  settings.chains = kChains;
  settings.superchains = 16;
  settings.iterations = 1;
  settings.data["J"].values = {kGroups};
  settings.data["tau"].values = {kTau};
  std::vector<double>& y = settings.data["y"].values;
  std::mt19937 random(1);
  std::normal_distribution<double> observation(3, std::hypot(1, kTau));
  for (int j = 0; j < kGroups; ++j) y.push_back(observation(random));

  const double centre = std::accumulate(y.begin(), y.end(), 0.0) / kGroups;
  const double own_share = kTau * kTau / (1 + kTau * kTau);
  const double mu_variance = (1 + kTau * kTau) / kGroups;
  std::puts("\nhierarchy  warmup  nested R-hat^2 - 1  squared error  verdict");
  for (const int64_t warmup : {8, 12, 16, 24, 40, 80}) {
    settings.warmup = warmup;
    const myriad::Entry entry = myriad::sample(settings).entries[0];
    double excess = 0;
    double error = 0;
    for (int i = 0; i <= kGroups; ++i) {
      const double mean = i == 0 ? centre : centre + own_share * (y[i - 1] - centre);
      const double variance = i == 0 ? mu_variance : own_share + std::pow(1 - own_share, 2) * mu_variance;
      excess += (std::pow(entry.variables[i].rhat_nested, 2) - 1) / (kGroups + 1);
      error += std::pow(entry.variables[i].mean - mean, 2) / variance / (kGroups + 1);
    }
    std::printf("%-9s %7ld %19.5f %14.5f  %s\n", "hierarchy", static_cast<long>(warmup), excess, error,
                entry.converged() ? "passes" : "not converged");
  }
  std::printf("\nBoth fall together, toward 1 / 128 = %.5f and 1 / 2048 = %.5f, which perfect draws would give.\n",
              16.0 / kChains, 1.0 / kChains);
}

}  // namespace

int main(int count, char** words) {
  return run_example(count, words, 1 << 20, [](int64_t most_chains) {
    std::puts("target     chains  warmup  classic    split   nested  verdict");
    for (const char* model : {"laplace", "Bimodal"}) {
      for (int64_t chains = 256; chains <= most_chains; chains *= 16) {
        for (const int64_t warmup : {0, 10, 100, 400}) study(model, chains, warmup);
      }
    }
    std::puts(
        "\nWith 20 draws a chain, classic and split R-hat stay high however long the warm-up.\n"
        "Nested R-hat falls to 1 once the 16 superchains forget their starts, which on Bimodal they never do.");
    study_hierarchy();
  });
}
