// Recovers the volatility of simulated returns. Usage: volatility [RETURNS [SEED]]
#include <cmath>
#include <myriad/sample.hpp>
#include <random>

#include "example.hpp"

int main(int count, char** words) {
  return run_example(count, words, 500, [](int64_t returns) {
    std::mt19937_64 engine(std::random_device{}());
    std::normal_distribution<double> normal;
    myriad::SampleSettings settings;
    settings.seed = example_seed;
    settings.model = "stochastic-volatility";
    std::vector<double> path{0};
    for (int64_t t = 1; t <= returns; ++t) {
      path.push_back(-0.05 + 0.9 * path.back() + 0.4 * normal(engine));
      settings.data["y"].values.push_back(std::exp(path.back() / 2) * normal(engine));
    }
    const myriad::Result result = myriad::sample(settings);
    double inside = 0;
    for (int64_t t = 1; t <= returns; ++t) {
      const myriad::Variable& z = result.entries[0].variable("z[" + std::to_string(t) + "]");
      inside += std::abs(z.mean - path[t]) < 2 * z.sd ? 1 : 0;
    }
    std::printf("%s\nTruth: b0 -0.05, b1 0.9, delta2 0.16. %.0f%% of the true path lies within 2 sd of its estimate.\n",
                myriad::to_table(result).c_str(), 100 * inside / static_cast<double>(returns));
  });
}
