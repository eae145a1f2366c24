// Each Gibbs update against its model's joint density. From one state, an update is made to reach two others; the
// ratio of the densities with which it proposed and accepted them must be the ratio of their joint densities.
#include <gtest/gtest.h>

#include <random>

#include "tests/unit/plain_model.hpp"
// clang-format off
#include "myriad/detail/models/bivariate_normal.hpp"
#include "myriad/detail/models/normal.hpp"
#include "myriad/detail/models/normal_flat.hpp"
#include "myriad/detail/models/pumps.hpp"
#include "myriad/detail/models/stochastic_volatility.hpp"
// clang-format on

namespace myriad {
namespace {

/// Returns values of its own choosing, and sums their log densities under the laws that it is asked for.
struct ScriptedStep {
  std::mt19937 engine;
  double log_density = 0;
  int moved_site = -1, site = 0;
  double mean = 0, sd = 0;

  double pick() { return std::uniform_real_distribution(0.2, 1.5)(engine); }
  double note(double value, double density) { return log_density += density, value; }

  double normal(double new_mean, double new_sd) {
    const double x = pick();
    mean = new_mean;
    sd = new_sd;
    return note(x, -0.5 * std::pow((x - mean) / sd, 2) - std::log(sd));
  }

  double gamma(double shape, double rate) {
    const double x = pick();
    return note(x, shape * std::log(rate) - std::lgamma(shape) + (shape - 1) * std::log(x) - rate * x);
  }

  double inverse_gamma(double shape, double scale) {
    const double x = pick();
    return note(x, shape * std::log(scale) - std::lgamma(shape) - (shape + 1) * std::log(x) - scale / x);
  }

  static void share(int count, int, const auto& update) {
    for (int i = 0; i < count; ++i) update(i);
  }

  static double sum(int count, const auto& term) { return sum_over(count, term); }

  /// Accepts at one site alone. The proposal's density times the ratio stands for the conditional's.
  void metropolis(double& value, double proposal, double log_ratio) {
    if (site++ != moved_site) {
      log_density += 0.5 * std::pow((proposal - mean) / sd, 2) + std::log(sd);
      return;
    }
    log_density += log_ratio;
    value = proposal;
  }
};

template <class Model, class Joint>
void check_conditionals(const std::string& json, const Joint& joint, int site = 0) {
  const testing::PlainModel<Model> plain(json);
  const auto size = static_cast<int>(plain.shape.parameters.size());
  for (const std::string& name : plain.shape.updates) {
    const auto mismatch = [&](unsigned seed) {
      std::vector<double> storage(size);
      typename Model::template Parameters<double> p;
      detail::for_each_element(plain.model, p, Array(storage.data(), size, 1),
                               [](int i, double& value, const auto&) { value = 0.7 + 0.3 * std::sin(i); });
      ScriptedStep step{std::mt19937(seed), 0, site};
      const auto only_one = [&](const char* listed, const auto& update) {
        if (listed == name) update(step);
      };
      plain.model.gibbs(p, only_one);
      return joint(plain.model, p) - step.log_density;
    };
    for (const unsigned seed : {2, 3, 4}) EXPECT_NEAR(mismatch(seed), mismatch(1), 1e-9) << name << " at site " << site;
  }
}

TEST(Conditionals, AgreeWithTheModelsOwnJointDensities) {
  const auto posterior = [](const auto& model, const auto& p) { return model.log_prior(p) + model.log_likelihood(p); };
  check_conditionals<models::Normal>(R"({"y": [1, 4, 2.5], "mu0": 3, "h0": 0.7, "alpha0": 5, "delta0": 3})", posterior);
  check_conditionals<models::NormalFlat>(testing::example_of("normal-flat"), posterior);
  check_conditionals<models::Pumps>(testing::example_of("pumps"), posterior);
  check_conditionals<models::BivariateNormal>(R"({"rho": -0.6, "mu": [2, -1]})",
                                              [](const auto& model, const auto& p) { return model.log_density(p); });
}

TEST(Conditionals, AgreeWithTheVolatilityModelAsDefined) {
  const std::vector y{0.5, -1.2, 0.0, 2.0};
  const auto joint = [&](const auto&, const auto& p) {
    const double u = p.b0 - 0.1;
    const double v = p.b1 - 0.8;
    double total = -0.5 * (0.5 * u * u - 0.6 * u * v + 2 * v * v) / 0.91 - 4 * std::log(p.delta2) - 0.4 / p.delta2 -
                   std::pow(p.z[0] + 1, 2) / 6;
    for (int t = 1; t <= 4; ++t) {
      const double sd = std::exp(p.z[t] / 2);
      total -= 0.5 * (std::log(p.delta2) + std::pow(p.z[t] - p.b0 - p.b1 * p.z[t - 1], 2) / p.delta2);
      total += y[t - 1] == 0 ? std::log(std::erf(0.3 / sd / std::sqrt(2)))
                             : -std::log(sd) - 0.5 * std::pow(y[t - 1] / sd, 2);
    }
    return total;
  };
  for (int site = 0; site < 4; ++site) {
    check_conditionals<models::StochasticVolatility>(
        R"({"y": [0.5, -1.2, 0, 2], "mu_b": [0.1, 0.8], "Sigma_b": [[2, 0.3], [0.3, 0.5]],
        "alpha": 3, "beta": 0.4, "mu0": -1, "eta0_sq": 3, "resolution": 0.3})",
        joint, site);
  }
}

}  // namespace
}  // namespace myriad
