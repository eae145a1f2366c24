// A gamma density.
#pragma once

#include <myriad/model.hpp>

namespace myriad::models {

struct Gamma {
  double shape, rate, log_constant;

  void read(Data& data) {
    shape = data.positive("shape", 4.4);
    rate = data.positive("rate", 1.7);
    log_constant = shape * log(rate) - lgamma(shape);
  }

  template <class Real>
  struct Parameters {
    Real x;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const { as.positive("x", p.x); }
  MYRIAD_FN auto log_density(const auto& p) const { return log_constant + (shape - 1) * log(p.x) - rate * p.x; }
};

MYRIAD_MODEL(Gamma)

}  // namespace myriad::models
