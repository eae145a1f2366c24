// Two-parameter logistic item response, of items by people.
#include <myriad/model.hpp>
using namespace myriad;

struct ItemResponse {
  Matrix y;

  void read(Data& data) { y = data.matrix("y", data.count("I"), data.count("J")); }

  template <class Real>
  struct Parameters {
    Real sigma_theta, sigma_a, mu_b, sigma_b;
    Array<Real> theta, a, b;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const {
    as.positive("sigma_theta", p.sigma_theta);
    as.real("theta", p.theta, y.columns());
    as.positive("sigma_a", p.sigma_a);
    as.positive("a", p.a, y.rows());
    as.real("mu_b", p.mu_b);
    as.positive("sigma_b", p.sigma_b);
    as.real("b", p.b, y.rows());
  }

  MYRIAD_FN auto log_density(const auto& p) const {
    return cauchy_lpdf(p.sigma_theta, 0, 2) + cauchy_lpdf(p.sigma_a, 0, 2) + cauchy_lpdf(p.sigma_b, 0, 2) +
           normal_lpdf(p.mu_b, 0, 5) + normal_lpdf(p.theta, 0, p.sigma_theta) + lognormal_lpdf(p.a, 0, p.sigma_a) +
           normal_lpdf(p.b, p.mu_b, p.sigma_b) +
           sum_over(y.rows(), [&](int i) { return bernoulli_logit_lpmf(y.row(i), p.a[i] * (p.theta - p.b[i])); });
  }
};
MYRIAD_MODEL(ItemResponse)
