// The standard Laplace density, exp(-|x|) / 2.
#pragma once

#include <myriad/model.hpp>

namespace myriad::models {

struct Laplace {
  template <class Real>
  struct Parameters {
    Real x;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const { as.real("x", p.x); }
  MYRIAD_FN auto log_density(const auto& p) const { return laplace_lpdf(p.x, 0, 1); }
};

MYRIAD_MODEL(Laplace)

}  // namespace myriad::models
