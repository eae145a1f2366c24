// y[i] ~ Poisson(lambda[i] t[i]), lambda[i] ~ Gamma(alpha, beta), beta ~ Gamma(gamma, delta).
#pragma once

#include <myriad/model.hpp>

namespace myriad::models {

struct Pumps {
  static constexpr bool kProperPrior = true;
  Vector y, t;
  double alpha, gamma, delta, prior_constant, likelihood_constant;

  void read(Data& data) {
    y = data.counts("y");
    t = data.positives("t", y.size());
    alpha = data.positive("alpha", 1.8);
    gamma = data.positive("gamma", 0.01);
    delta = data.positive("delta", 1);
    prior_constant = gamma * log(delta) - lgamma(gamma) - y.size() * lgamma(alpha);
    for (int i = 0; i < y.size(); ++i) likelihood_constant += y[i] * log(t[i]) - lgamma(y[i] + 1);
  }

  template <class Real>
  struct Parameters {
    Array<Real> lambda;
    Real beta;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const {
    as.positive("lambda", p.lambda, y.size());
    as.positive("beta", p.beta);
  }

  MYRIAD_FN auto log_prior(const auto& p) const {
    auto total = prior_constant + (gamma - 1 + y.size() * alpha) * log(p.beta) - delta * p.beta;
    for (int i = 0; i < y.size(); ++i) total += (alpha - 1) * log(p.lambda[i]) - p.beta * p.lambda[i];
    return total;
  }

  template <class Real>
  MYRIAD_FN Real log_likelihood(const Parameters<Real>& p) const {
    Real total = likelihood_constant;
    for (int i = 0; i < y.size(); ++i) total += y[i] * log(p.lambda[i]) - t[i] * p.lambda[i];
    return total;
  }

  MYRIAD_FN void draw_prior(auto& p, auto& random) const {
    p.beta = random.gamma(gamma, delta);
    for (int i = 0; i < y.size(); ++i) p.lambda[i] = random.gamma(alpha, p.beta);
  }

  MYRIAD_FN void gibbs(auto& p, auto& update) const {
    update("lambda", [&](auto& step) {
      for (int i = 0; i < y.size(); ++i) p.lambda[i] = step.gamma(y[i] + alpha, t[i] + p.beta);
    });
    update("beta", [&](auto& step) {
      auto rate = delta + p.lambda[0];
      for (int i = 1; i < y.size(); ++i) rate += p.lambda[i];
      p.beta = step.gamma(gamma + y.size() * alpha, rate);
    });
  }
};

MYRIAD_MODEL(Pumps)

}  // namespace myriad::models
