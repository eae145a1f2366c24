#pragma once

#include <myriad/model.hpp>

/// A transition with no target: up or down by 1, from 0.
struct CoinWalk {
  template <class Real>
  struct Parameters {
    Real x;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const { as.real("x", p.x); }
  MYRIAD_FN void initial(auto& p, auto&) const { p.x = 0; }
  MYRIAD_FN void gibbs(auto& p, auto& update) const {
    update("x", [&](auto& step) { p.x += 2 * step.bernoulli(0.5) - 1; });
  }
};

MYRIAD_MODEL(CoinWalk)

/// The same step as the proposal for a Poisson target.
struct PoissonWalk {
  double rate;
  void read(myriad::Data& data) { rate = data.positive("rate", 4); }

  template <class Real>
  struct Parameters {
    Real k;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const { as.integer("k", p.k, 0, myriad::kInfinity); }
  MYRIAD_FN auto log_density(const auto& p) const { return myriad::poisson_lpmf(p.k, rate); }

  /// Returns log q(from | to) - log q(to | from).
  MYRIAD_FN double propose(const auto& from, auto& to, auto& random) const {
    to.k = from.k + 2 * random.bernoulli(0.5) - 1;
    return 0;
  }
};

MYRIAD_MODEL(PoissonWalk)
