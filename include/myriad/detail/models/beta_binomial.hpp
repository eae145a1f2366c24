// y ~ Binomial(n, theta), theta ~ Beta(a, b).
#pragma once

#include <myriad/model.hpp>

namespace myriad::models {

struct BetaBinomial {
  static constexpr bool kProperPrior = true;
  double y, n, a, b, log_beta, log_choices;

  void read(Data& data) {
    y = data.count("y");
    n = data.count("n");
    data.require(y <= n, "y", "at most n");
    a = data.positive("a", 1);
    b = data.positive("b", 1);
    log_beta = lbeta(a, b);
    log_choices = lchoose(n, y);
  }

  template <class Real>
  struct Parameters {
    Real theta;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const { as.bounded("theta", p.theta, 0, 1); }
  MYRIAD_FN auto log_prior(const auto& p) const {
    return (a - 1) * log(p.theta) + (b - 1) * log1p(-p.theta) - log_beta;
  }
  MYRIAD_FN auto log_likelihood(const auto& p) const {
    return log_choices + y * log(p.theta) + (n - y) * log1p(-p.theta);
  }
  MYRIAD_FN void draw_prior(auto& p, auto& random) const { p.theta = random.beta(a, b); }
  MYRIAD_FN void generate(const auto& p, auto& random, auto& out) const { out("y_rep", random.binomial(n, p.theta)); }
};

MYRIAD_MODEL(BetaBinomial)

}  // namespace myriad::models
