// y[t] ~ N(0, exp z[t]), z[t] ~ N(b0 + b1 z[t - 1], delta2), z[0] ~ N(mu0, eta0_sq), (b0, b1) ~ N(mu_b, Sigma_b),
// delta2 ~ inverse-Gamma(alpha, beta). A return of exactly 0 is read as |y| < resolution.
#pragma once

#include <cstdio>
#include <myriad/model.hpp>

namespace myriad::models {

struct StochasticVolatility : detail::SharesGibbsUpdates {
  static constexpr Defaults kDefaults{.chains = 64, .warmup = 5000, .iterations = 20000};
  Vector y, mu_b;
  double precision00, precision01, precision11;
  double alpha, beta, mu0, eta0_sq, resolution;

  void read(Data& data) {
    y = data.vector("y");
    data.require(y.size() >= 3, "y", "at least 3 returns");
    data.fallback("mu_b", {0, 0.8});
    data.fallback("Sigma_b", {1, 0, 0, 0.25}, 2);
    mu_b = data.vector("mu_b", 2);
    const Matrix sigma = data.matrix("Sigma_b", 2, 2);
    const double determinant = sigma(0, 0) * sigma(1, 1) - sigma(0, 1) * sigma(1, 0);
    data.require(sigma(0, 1) == sigma(1, 0) && sigma(0, 0) > 0 && determinant > 0, "Sigma_b",
                 "symmetric and positive definite");
    precision00 = sigma(1, 1) / determinant;
    precision01 = -sigma(0, 1) / determinant;
    precision11 = sigma(0, 0) / determinant;
    alpha = data.positive("alpha", 2.5);
    beta = data.positive("beta", 0.25);
    mu0 = data.real("mu0", 0);
    eta0_sq = data.positive("eta0_sq", 4);
    read_resolution(data);
  }

  void read_resolution(Data& data) {
    double smallest = kInfinity;
    int zeros = 0;
    for (const double value : y) {
      zeros += value == 0 ? 1 : 0;
      smallest = value == 0 ? smallest : std::fmin(smallest, abs(value));
    }
    data.require(zeros < y.size(), "y", "a series with a return that is not 0");
    if (zeros == 0 && !data.has("resolution")) return;
    resolution = data.positive("resolution", smallest / 2);
    char text[100];
    std::snprintf(text, sizeof text, "%d returns of exactly 0 are read as |y| < %g", zeros, resolution);
    data.note("zero_returns", std::string(text) + "; --set resolution=C changes that");
  }

  template <class Real>
  struct Parameters {
    Real b0, b1, delta2;
    Array<Real> z;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const {
    as.real("b0", p.b0);
    as.real("b1", p.b1);
    as.positive("delta2", p.delta2);
    as.latent("z", p.z, y.size() + 1, 0);
  }

  /// The path starts near a moving average of the squared returns, on the data's own scale.
  MYRIAD_FN void initial(auto& p, auto& random) const {
    double level = 0;
    for (const double value : y) level += value * value / y.size();
    p.b1 = random.uniform(0.6, 0.99);
    p.b0 = (1 - p.b1) * log(level);
    p.delta2 = random.uniform(0.02, 0.5);
    const auto shift = random.uniform(-1, 1);
    double recent = level;
    for (int t = 0; t <= y.size(); ++t) {
      if (t > 0) recent = 0.8 * recent + 0.2 * square(y[t - 1]) + 1e-3 * level;
      p.z[t] = random.normal(log(recent) + shift, sqrt(p.delta2));
    }
  }

  /// Of return t, counted from 1, up to a constant.
  MYRIAD_FN auto log_likelihood_at(int t, const auto& z) const {
    if (y[t - 1] == 0) return log(erf(0.7071067811865476 * resolution * exp(-0.5 * z)));
    return -0.5 * (z + square(y[t - 1]) * exp(-z));
  }

  MYRIAD_FN void gibbs(auto& p, auto& update) const {
    update("z[0]", [&](auto& step) {
      const auto variance = 1 / (1 / eta0_sq + p.b1 * p.b1 / p.delta2);
      p.z[0] = step.normal(variance * (mu0 / eta0_sq + p.b1 * (p.z[1] - p.b0) / p.delta2), sqrt(variance));
    });
    update("z", [&](auto& step) { update_path(p, step); });
    update("b", [&](auto& step) { draw_coefficients(p, step); });
    update("delta2", [&](auto& step) {
      const auto squares = step.sum(y.size(), [&](int t) { return square(p.z[t + 1] - p.b0 - p.b1 * p.z[t]); });
      p.delta2 = step.inverse_gamma(alpha + 0.5 * y.size(), beta + 0.5 * squares);
    });
  }

  /// Each state is proposed from its conditional given its neighbours, which leaves the ratio of its likelihoods.
  template <class Real>
  MYRIAD_FN void update_path(Parameters<Real>& p, auto& step) const {
    const Real share = 1 / (1 + p.b1 * p.b1);
    const Real inner_sd = sqrt(p.delta2 * share);
    const auto update_state = [&](int t) {
      const Real predicted = p.b0 + p.b1 * p.z[t - 1];
      const bool last = t == y.size();
      const Real proposal = step.normal(last ? predicted : share * (predicted + p.b1 * (p.z[t + 1] - p.b0)),
                                        last ? sqrt(p.delta2) : inner_sd);
      step.metropolis(p.z[t], proposal, log_likelihood_at(t, proposal) - log_likelihood_at(t, p.z[t]));
    };
    // Odd times, then even ones, which do not depend on each other. Four take three positions of the random stream.
    for (int first = 1; first <= 2; ++first) {
      step.share((y.size() - first + 8) / 8, 3, [&](int group) {
        MYRIAD_NO_UNROLL
        for (int t = first + 8 * group; t < first + 8 * group + 8 && t <= y.size(); t += 2) update_state(t);
      });
    }
  }

  /// The regression of z[t] on z[t - 1]: b1 from its marginal, then b0 given b1.
  template <class Real>
  MYRIAD_FN void draw_coefficients(Parameters<Real>& p, auto& step) const {
    const Real sum = step.sum(y.size(), [&](int t) { return p.z[t]; });
    const Real squares = step.sum(y.size(), [&](int t) { return p.z[t] * p.z[t]; });
    const Real products = step.sum(y.size(), [&](int t) { return p.z[t] * p.z[t + 1]; });
    const Real q00 = precision00 + y.size() / p.delta2;
    const Real q01 = precision01 + sum / p.delta2;
    const Real q11 = precision11 + squares / p.delta2;
    const Real r0 = precision00 * mu_b[0] + precision01 * mu_b[1] + (sum - p.z[0] + p.z[y.size()]) / p.delta2;
    const Real r1 = precision01 * mu_b[0] + precision11 * mu_b[1] + products / p.delta2;
    const Real variance = 1 / (q11 - q01 * q01 / q00);
    p.b1 = step.normal(variance * (r1 - q01 * r0 / q00), sqrt(variance));
    p.b0 = step.normal((r0 - q01 * p.b1) / q00, 1 / sqrt(q00));
  }
};

MYRIAD_MODEL(StochasticVolatility)

}  // namespace myriad::models
