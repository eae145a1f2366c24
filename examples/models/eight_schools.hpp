// Rubin's (1981) hierarchical model of coaching effects, in its non-centred form.
#include <myriad/model.hpp>
using namespace myriad;

struct EightSchools {
  Vector y, sigma;
  void read(Data& data) {
    y = data.vector("y");
    sigma = data.positives("sigma", y.size());
  }

  template <class Real>
  struct Parameters {
    Real mu, tau;
    Array<Real> eta;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const {
    as.real("mu", p.mu);
    as.positive("tau", p.tau);
    as.real("eta", p.eta, y.size());
  }

  MYRIAD_FN auto log_density(const auto& p) const {
    auto total = normal_lpdf(p.mu, 0, 5) + cauchy_lpdf(p.tau, 0, 5);
    for (int j = 0; j < y.size(); ++j)
      total -= 0.5 * (square(p.eta[j]) + square((y[j] - p.mu - p.tau * p.eta[j]) * (1 / sigma[j])));
    return total;
  }

  // Optional: it spares HMC the three passes of automatic differentiation.
  MYRIAD_FN auto gradient(const auto& p, auto& slope) const {
    slope.mu = -p.mu / 25;
    slope.tau = -2 * p.tau / (25 + square(p.tau));
    for (int j = 0; j < y.size(); ++j) {
      const auto pull = (y[j] - p.mu - p.tau * p.eta[j]) * (1 / square(sigma[j]));
      slope.mu += pull;
      slope.tau += pull * p.eta[j];
      slope.eta[j] = pull * p.tau - p.eta[j];
    }
    return log_density(p);
  }

  MYRIAD_FN void generate(const auto& p, auto&, auto& out) const {
    for (int j = 0; j < y.size(); ++j) out("theta", j, p.mu + p.tau * p.eta[j]);
  }
};
MYRIAD_MODEL(EightSchools)
