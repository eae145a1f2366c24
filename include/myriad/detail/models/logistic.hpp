// y ~ Binomial(trials, inv_logit(beta[1] + x beta[2...])), with a flat prior.
#pragma once

#include <myriad/model.hpp>

namespace myriad::models {

struct Logistic {
  Matrix x;
  Vector y, trials;
  Vector reach;  ///< the greatest size of each predictor, or 1 if that is 0
  double log_choices;

  void read(Data& data) {
    y = data.counts("y");
    x = data.matrix("x", y.size());
    trials = data.counts("trials", y.size(), 1);
    for (int i = 0; i < y.size(); ++i) {
      data.require(y[i] <= trials[i], "y", i, "at most trials");
      log_choices += lchoose(trials[i], y[i]);
    }
    std::vector<double> largest(x.columns());
    for (int j = 0; j < x.columns(); ++j) {
      for (int i = 0; i < x.rows(); ++i) largest[j] = fmax(largest[j], abs(x(i, j)));
      if (largest[j] == 0) largest[j] = 1;
    }
    reach = data.keep(largest);
  }

  template <class Real>
  struct Parameters {
    Array<Real> beta;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const { as.real("beta", p.beta, 1 + x.columns()); }
  MYRIAD_FN double log_prior(const auto&) const { return 0; }

  template <class Real>
  MYRIAD_FN Real log_likelihood(const Parameters<Real>& p) const {
    Real total = log_choices;
    // log1p_exp(x) is max(x, 0) + log(1 + exp(-|x|)). Rows with equal trials share the logarithm, up to 64 of them
    // so that a float holds the product.
    Real product = 1;
    for (int i = 0; i < y.size(); ++i) {
      Real log_odds = p.beta[0];
      for (int j = 0; j < x.columns(); ++j) log_odds += x(i, j) * p.beta[j + 1];
      if constexpr (detail::Recorded<Real>) {
        // Rows that share nothing can go to different threads.
        total += y[i] * log_odds - trials[i] * log1p_exp(log_odds);
        continue;
      }
      total += y[i] * log_odds - trials[i] * max(log_odds, 0);
      product += product * exp(-abs(log_odds));
      if (i + 1 < y.size() && trials[i + 1] == trials[i] && i % 64 != 63) continue;
      total -= trials[i] * log(product);
      product = 1;
    }
    return total;
  }

  /// Dispersed on the scale of each predictor, so that no start lies where the likelihood is flat.
  MYRIAD_FN void initial(auto& p, auto&) const {
    for (int j = 0; j < x.columns(); ++j) p.beta[j + 1] /= reach[j];
  }
};

MYRIAD_MODEL(Logistic)

}  // namespace myriad::models
