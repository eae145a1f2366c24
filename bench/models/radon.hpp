// Log radon, with a non-centred intercept for each county.
#include <myriad/model.hpp>
using namespace myriad;

struct Radon {
  int counties;
  Indices county;
  Vector uranium, basement, y;

  void read(Data& data) {
    counties = data.count("J");
    y = data.vector("log_radon", data.count("N"));
    county = data.indices("county_idx", y.size(), counties);
    uranium = data.vector("log_uppm", y.size());
    basement = data.vector("floor_measure", y.size());
  }

  template <class Real>
  struct Parameters {
    Array<Real> raw;
    Real beta[2], mu, sigma_alpha, sigma_y;
    VectorOf<Real> alpha;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const {
    as.real("alpha_raw", p.raw, counties);
    as.real("beta", p.beta);
    as.real("mu_alpha", p.mu);
    as.positive("sigma_alpha", p.sigma_alpha);
    as.positive("sigma_y", p.sigma_y);
    as.derived("alpha", p.alpha, p.mu + p.sigma_alpha * p.raw);
  }

  MYRIAD_FN auto log_density(const auto& p) const {
    return std_normal_lpdf(p.raw) + normal_lpdf(p.beta, 0, 10) + normal_lpdf(p.mu, 0, 10) +
           std_normal_lpdf(p.sigma_alpha) + std_normal_lpdf(p.sigma_y) +
           normal_lpdf(y, p.alpha[county] + uranium * p.beta[0] + basement * p.beta[1], p.sigma_y);
  }
};
MYRIAD_MODEL(Radon)
