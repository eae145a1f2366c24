// y ~ delta N(mean1, sd^2) + (1 - delta) N(mean2, sd^2), with delta uniform.
#pragma once

#include <myriad/model.hpp>

namespace myriad::models {

struct Mixture {
  static constexpr bool kProperPrior = true;
  /// Each observation's two densities over the larger of them, and the sum of the logs of the larger.
  Vector first, second;
  double log_constant;

  void read(Data& data) {
    const Vector y = data.vector("y");
    const double mean1 = data.real("mean1", 7);
    const double mean2 = data.real("mean2", 10);
    const double sd = data.positive("sd", 0.5);
    std::vector<double> firsts;
    std::vector<double> seconds;
    for (const double value : y) {
      const double larger = std::fmax(normal_lpdf(value, mean1, sd), normal_lpdf(value, mean2, sd));
      firsts.push_back(exp(normal_lpdf(value, mean1, sd) - larger));
      seconds.push_back(exp(normal_lpdf(value, mean2, sd) - larger));
      log_constant += larger;
    }
    first = data.keep(firsts);
    second = data.keep(seconds);
  }

  template <class Real>
  struct Parameters {
    Real delta;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const { as.bounded("delta", p.delta, 0, 1); }
  MYRIAD_FN auto log_prior(const auto& p) const { return uniform_lpdf(p.delta, 0, 1); }
  MYRIAD_FN void draw_prior(auto& p, auto& random) const { p.delta = random.uniform(); }

  template <class Real>
  MYRIAD_FN Real log_likelihood(const Parameters<Real>& p) const {
    // Four factors share a logarithm; no more, or a float could underflow.
    Real total = log_constant;
    for (int i = 0; i < first.size();) {
      Real product = 1;
      for (const int end = i + 4; i < end && i < first.size(); ++i)
        product *= p.delta * first[i] + (1 - p.delta) * second[i];
      total += log(product);
    }
    return total;
  }
};

MYRIAD_MODEL(Mixture)

}  // namespace myriad::models
