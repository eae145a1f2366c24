// Three R-hats against warm-up length and the number of chains. Usage: massive_rhat [MOST_CHAINS]
#include <myriad/sample.hpp>

#include "example.hpp"

namespace {

void study(const char* model, int64_t chains, int64_t warmup) {
  myriad::SampleSettings settings;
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
  });
}
