// A normal pair with unit variances, means mu and correlation rho.
#pragma once

#include <myriad/model.hpp>

namespace myriad::models {

struct BivariateNormal {
  Vector mu;
  double rho, conditional_sd;

  void read(Data& data) {
    rho = data.real("rho", 0.75);
    data.require(abs(rho) < 1, "rho", "between -1 and 1, for a positive definite covariance");
    mu = data.vector("mu", 2, 0);
    conditional_sd = sqrt(1 - rho * rho);
  }

  template <class Real>
  struct Parameters {
    Real x[2];
  };

  MYRIAD_FN void declare(auto& p, auto& as) const { as.real("x", p.x); }

  MYRIAD_FN auto log_density(const auto& p) const {
    return normal_lpdf(p.x[0], mu[0], 1) + normal_lpdf(p.x[1] - mu[1], rho * (p.x[0] - mu[0]), conditional_sd);
  }

  MYRIAD_FN void initial(auto& p, auto&) const {
    for (int i = 0; i < 2; ++i) p.x[i] = mu[i] + 2 * p.x[i];
  }

  MYRIAD_FN void draw_given_other(auto& p, int i, auto& random) const {
    p.x[i] = mu[i] + random.normal(rho * (p.x[1 - i] - mu[1 - i]), conditional_sd);
  }

  MYRIAD_FN void gibbs(auto& p, auto& update) const {
    update("x[1]", [&](auto& step) { draw_given_other(p, 0, step); });
    update("x[2]", [&](auto& step) { draw_given_other(p, 1, step); });
  }

  MYRIAD_FN void direct(auto& p, auto& random) const {
    p.x[0] = random.normal(mu[0], 1);
    draw_given_other(p, 1, random);
  }
};

MYRIAD_MODEL(BivariateNormal)

}  // namespace myriad::models
