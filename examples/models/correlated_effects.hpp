// Each group has an intercept and a slope, which are correlated. They are written in the non-centred form.
#include <myriad/model.hpp>
using namespace myriad;

struct CorrelatedEffects {
  int groups;
  Indices group;
  Vector x, y;

  void read(Data& data) {
    groups = data.count("J");
    y = data.vector("y");
    x = data.vector("x", y.size());
    group = data.indices("group", y.size(), groups);
  }

  template <class Real>
  struct Parameters {
    Real mu[2], tau[2], sigma;
    MatrixOf<Real> lower, omega, z;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const {
    as.real("mu", p.mu);
    as.positive("tau", p.tau);
    as.positive("sigma", p.sigma);
    as.cholesky_factor_corr("L", p.lower, 2);
    as.derived("Omega", p.omega, multiply_lower_tri_self_transpose(p.lower));
    as.real("z", p.z, 2, groups);
  }

  MYRIAD_FN auto log_density(const auto& p) const {
    const auto effects = diag_pre_multiply(p.tau, p.lower) * p.z;
    const auto row = [&](int i) {
      return normal_lpdf(y[i], p.mu[0] + effects(0, group[i]) + (p.mu[1] + effects(1, group[i])) * x[i], p.sigma);
    };
    return normal_lpdf(p.mu, 0, 5) + exponential_lpdf(p.tau, 1) + exponential_lpdf(p.sigma, 1) +
           lkj_corr_cholesky_lpdf(p.lower, 2) + std_normal_lpdf(p.z) + sum_over(y.size(), row);
  }
};
MYRIAD_MODEL(CorrelatedEffects)
