// y ~ N(mu, 1 / h), mu ~ N(mu0, 1 / h0), h ~ Gamma(alpha0 / 2, delta0 / 2).
#pragma once

#include <myriad/detail/models/normal_sample.hpp>

namespace myriad::models {

struct Normal {
  static constexpr bool kProperPrior = true;
  NormalSample y;
  double mu0, h0, shape, rate, log_constant;
  /// Data that contradict the prior can give mu two modes: near their mean, and near mu0 with a large variance. These
  /// are the same if only one matters.
  double modes[2];

  void read(Data& data) {
    y = NormalSample::of(data.vector("y"));
    const bool own_mean = data.has("mu0") || data.has("h0");
    mu0 = data.real("mu0", 0);
    const bool own_spread = data.has("delta0");
    h0 = data.positive("h0", 0.01);
    shape = data.positive("alpha0", 2) / 2;
    rate = data.positive("delta0", 2) / 2;
    log_constant = 0.5 * log(h0) - kLogRootTwoPi + shape * log(rate) - lgamma(shape);
    find_modes();
    if (square(y.mean - mu0) > 25 * (1 / h0 + 1 / (y.n * precision_at(y.mean)))) {
      data.note("prior_conflict",
                std::string("the data contradict the ") + (own_mean ? "" : "default ") +
                    "prior of mu: their mean is over 5 sds from mu0; set mu0 and h0 to suit their scale");
    }
    if (!own_spread && y.n > 2 && y.squares > 0 && rate > 10 * y.squares) {
      data.note("prior_conflict",
                "the data vary far less than the default prior of h allows; set delta0 to suit their scale");
    }
  }

  /// The mean of h given mu.
  template <class Number>
  [[nodiscard]] MYRIAD_FN Number precision_at(const Number& mu) const {
    return (shape + y.n / 2) / (rate + 0.5 * y.squares_about(mu));
  }

  void find_modes() {
    constexpr int kClimbs = 1000;
    constexpr double kNegligible = 1e-4;
    double log_mass[2];
    double variance[2];
    for (int i = 0; i < 2; ++i) {
      // The EM algorithm climbs to the nearest mode, and Laplace's method weighs it.
      double& mu = modes[i] = i == 0 ? y.mean : mu0;
      for (int climb = 0; climb < kClimbs; ++climb) mu = y.mean + (mu0 - y.mean) * (h0 / (h0 + y.n * precision_at(mu)));
      variance[i] = 1 / (h0 + y.n * precision_at(mu));
      log_mass[i] = (shape + y.n / 2) * log(precision_at(mu)) - 0.5 * h0 * square(mu - mu0) + 0.5 * log(variance[i]);
    }
    // A light mode still matters if it is far enough away to move a mean or a variance.
    const int heavy = log_mass[0] >= log_mass[1] ? 0 : 1;
    const double reach = 1 + square(modes[0] - modes[1]) / std::fmin(variance[0], variance[1]);
    if (log_mass[1 - heavy] - log_mass[heavy] + log(reach) < log(kNegligible)) modes[1 - heavy] = modes[heavy];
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

  /// Half the chains start about each mode, so that they disagree unless they cross between them.
  MYRIAD_FN void initial(auto& p, auto& random) const {
    const auto mode = select(random.uniform() < 0.5, modes[0], modes[1]);
    const auto h = precision_at(mode);
    p.mu = mode + 2 * p.mu / sqrt(h0 + y.n * h);
    p.h = h * pow(p.h, fmin(1.0, 2 / sqrt(shape + y.n / 2)));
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
