// y ~ N(mu, sigma2), with the improper prior 1 / sigma2.
#pragma once

#include <myriad/detail/models/normal_sample.hpp>

namespace myriad::models {

struct NormalFlat {
  NormalSample y;

  void read(Data& data) {
    y = NormalSample::of(data.vector("y"));
    data.require(y.squares > 0, "y", "at least 2 observations that differ, for a proper posterior");
    if (y.n < 6) data.note("heavy_tails", "with under 6 observations sigma2 has no finite sd; read its quantiles");
  }

  template <class Real>
  struct Parameters {
    Real mu, sigma2;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const {
    as.real("mu", p.mu);
    as.positive("sigma2", p.sigma2);
  }

  MYRIAD_FN auto log_prior(const auto& p) const { return -log(p.sigma2); }
  MYRIAD_FN auto log_likelihood(const auto& p) const { return y.log_likelihood(p.mu, 1 / p.sigma2); }

  MYRIAD_FN void initial(auto& p, auto&) const {
    p.mu = y.mean + sqrt(y.squares / y.n) * p.mu;
    p.sigma2 *= y.squares / y.n;
  }

  MYRIAD_FN void draw_mu(auto& p, auto& random) const { p.mu = random.normal(y.mean, sqrt(p.sigma2 / y.n)); }

  MYRIAD_FN void gibbs(auto& p, auto& update) const {
    update("mu", [&](auto& step) { draw_mu(p, step); });
    update("sigma2", [&](auto& step) { p.sigma2 = step.inverse_gamma(y.n / 2, 0.5 * y.squares_about(p.mu)); });
  }

  MYRIAD_FN void direct(auto& p, auto& random) const {
    p.sigma2 = random.inverse_gamma((y.n - 1) / 2, y.squares / 2);
    draw_mu(p, random);
  }
};

MYRIAD_MODEL(NormalFlat)

}  // namespace myriad::models
