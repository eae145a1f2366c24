// A beta density.
#pragma once

#include <myriad/model.hpp>

namespace myriad::models {

struct Beta {
  double a, b, log_constant;

  void read(Data& data) {
    a = data.positive("a", 2.7);
    b = data.positive("b", 6.3);
    log_constant = -lbeta(a, b);
  }

  template <class Real>
  struct Parameters {
    Real x;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const { as.bounded("x", p.x, 0, 1); }
  MYRIAD_FN auto log_density(const auto& p) const { return log_constant + (a - 1) * log(p.x) + (b - 1) * log1p(-p.x); }
};

MYRIAD_MODEL(Beta)

}  // namespace myriad::models
