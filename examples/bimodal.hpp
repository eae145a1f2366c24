#pragma once

#include <myriad/model.hpp>

/// An even mixture of unit normals at -10 and 10. A walk with short steps never crosses between them.
struct Bimodal {
  template <class Real>
  struct Parameters {
    Real x;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const { as.real("x", p.x); }
  MYRIAD_FN auto log_density(const auto& p) const {
    return myriad::log_mix(0.5, myriad::normal_lpdf(p.x, -10, 1), myriad::normal_lpdf(p.x, 10, 1));
  }
};

MYRIAD_MODEL(Bimodal)
