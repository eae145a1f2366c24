// y ~ N(mu, 1 / h), mu ~ N(mu0, 1 / h0), h ~ Gamma(alpha0 / 2, delta0 / 2).
#pragma once

#include <myriad/detail/models/normal_sample.hpp>

namespace myriad::models {

struct Normal {
  static constexpr bool kProperPrior = true;
  NormalSample y;
  double mu0, h0, shape, rate, log_constant;

  void read(Data& data) {
    y = NormalSample::of(data.vector("y"));
    mu0 = data.real("mu0", 0);
    h0 = data.positive("h0", 0.01);
    shape = data.positive("alpha0", 2) / 2;
    rate = data.positive("delta0", 2) / 2;
    log_constant = 0.5 * log(h0) - kLogRootTwoPi + shape * log(rate) - lgamma(shape);
  }

  template <class Real>
  struct Parameters {
    Real mu, h;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const {
    as.real("mu", p.mu);
    as.positive("h", p.h);
  }

  MYRIAD_FN auto log_prior(const auto& p) const {
    return log_constant - 0.5 * h0 * square(p.mu - mu0) + (shape - 1) * log(p.h) - rate * p.h;
  }

  MYRIAD_FN auto log_likelihood(const auto& p) const { return y.log_likelihood(p.mu, p.h); }

  MYRIAD_FN void draw_prior(auto& p, auto& random) const {
    p.mu = random.normal(mu0, 1 / sqrt(h0));
    p.h = random.gamma(shape, rate);
  }

  MYRIAD_FN void initial(auto& p, auto&) const {
    const double variance = (2 * rate + y.squares) / (2 * shape + y.n);
    p.mu = y.mean + sqrt(variance) * p.mu;
    p.h /= variance;
  }

  MYRIAD_FN void gibbs(auto& p, auto& update) const {
    update("mu", [&](auto& step) {
      const auto variance = 1 / (h0 + y.n * p.h);
      p.mu = step.normal(y.mean + h0 * (mu0 - y.mean) * variance, sqrt(variance));
    });
    update("h", [&](auto& step) { p.h = step.gamma(shape + y.n / 2, rate + 0.5 * y.squares_about(p.mu)); });
  }
};

MYRIAD_MODEL(Normal)

}  // namespace myriad::models
