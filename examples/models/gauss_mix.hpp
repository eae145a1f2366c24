// A mixture of two normals. Ordering the means keeps the components from swapping labels.
#include <myriad/model.hpp>
using namespace myriad;

struct GaussMix {
  Vector y;
  void read(Data& data) { y = data.vector("y"); }

  template <class Real>
  struct Parameters {
    Real mu[2], sigma[2], theta;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const {
    as.ordered("mu", p.mu);
    as.positive("sigma", p.sigma);
    as.bounded("theta", p.theta, 0, 1);
  }

  template <class Real>
  MYRIAD_FN Real log_density(const Parameters<Real>& p) const {
    Real total = beta_lpdf(p.theta, 5, 5);
    for (int k = 0; k < 2; ++k) total += normal_lpdf(p.mu[k], 0, 2) + normal_lpdf(p.sigma[k], 0, 2);
    const Real height[2] = {log(p.theta / p.sigma[0]), log((1 - p.theta) / p.sigma[1])};
    const Real curvature[2] = {0.5 / square(p.sigma[0]), 0.5 / square(p.sigma[1])};
    for (const double value : y) {
      total += log_sum_exp(height[0] - curvature[0] * square(value - p.mu[0]),
                           height[1] - curvature[1] * square(value - p.mu[1]));
    }
    return total;
  }
};
MYRIAD_MODEL(GaussMix)
