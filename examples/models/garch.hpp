// GARCH(1, 1): a recursion over time, and a bound that depends on another parameter.
#include <myriad/model.hpp>
using namespace myriad;

struct Garch {
  Vector y;
  double sigma1;
  void read(Data& data) {
    y = data.vector("y");
    sigma1 = data.positive("sigma1");
  }

  template <class Real>
  struct Parameters {
    Real mu, alpha0, alpha1, beta1;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const {
    as.real("mu", p.mu);
    as.positive("alpha0", p.alpha0);
    as.bounded("alpha1", p.alpha1, 0, 1);
    as.bounded("beta1", p.beta1, 0, 1 - p.alpha1);
  }

  template <class Real>
  MYRIAD_FN Real log_density(const Parameters<Real>& p) const {
    Real variance = sigma1 * sigma1;
    Real total = 0;
    for (const double value : y) {
      const Real shock = square(value - p.mu);
      total -= 0.5 * (log(variance) + shock / variance);
      variance = p.alpha0 + p.alpha1 * shock + p.beta1 * variance;
    }
    return total;
  }
};
MYRIAD_MODEL(Garch)
