// Groups with means about mu, each seen once with unit noise. The spread tau is known, so the posterior is too.
#pragma once

#include <myriad/model.hpp>

struct Hierarchy {
  myriad::Vector y;
  double tau;

  void read(myriad::Data& data) {
    y = data.vector("y");
    tau = data.positive("tau");
  }

  template <class Real>
  struct Parameters {
    Real mu;
    myriad::Array<Real> theta;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const {
    as.real("mu", p.mu);
    as.real("theta", p.theta, y.size());
  }

  MYRIAD_FN auto log_density(const auto& p) const {
    return myriad::normal_lpdf(p.theta, p.mu, tau) + myriad::normal_lpdf(y, p.theta, 1);
  }
};
MYRIAD_MODEL(Hierarchy)
