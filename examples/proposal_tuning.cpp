// What the choice of proposal does to a chain. Usage: proposal_tuning [ITERATIONS [SEED]]
#include <myriad/sample.hpp>

#include "example.hpp"

int main(int count, char** words) {
  return run_example(count, words, 10000, [](int64_t iterations) {
    const auto trial = [&](const char* model, const char* label, const std::string& proposal,
                           const std::vector<double>& scale) {
      myriad::SampleSettings settings;
      settings.seed = example_seed;
      settings.model = model;
      settings.proposal = proposal;
      settings.scale = scale;
      settings.warmup = settings.iterations = iterations;
      const myriad::Result result = myriad::sample(settings);
      const myriad::Entry& entry = result.entries[0];
      const double ess = entry.variables[0].ess;
      std::printf("%-9s %-22s %10.3f %10.0f %12.0f  %s\n", model, label, entry.acceptance.value_or(0), ess,
                  ess / result.seconds, entry.converged() ? "" : "not converged");
    };
    std::puts("model     proposal               acceptance        ESS      ESS / s");
    trial("laplace", "walk, sd 0.1", "", {0.1});
    trial("laplace", "walk, sd 2.5", "", {2.5});
    trial("laplace", "walk, sd 50", "", {50});
    trial("mixture", "Beta(1, 1)", "beta(1,1)", {});
    trial("mixture", "Beta(2, 10)", "beta(2,10)", {});
    trial("logistic", "independent steps", "", {0.6, 0.01});
    // The posterior covariance, times 2.38^2 / 2.
    trial("logistic", "correlated steps", "", {34.5, -0.5305, -0.5305, 0.00828});
  });
}
