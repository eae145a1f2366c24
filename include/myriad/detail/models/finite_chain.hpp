// A Markov chain on finitely many states, for `myriad markov --simulate`. Both inputs hold cumulative probabilities.
#pragma once

#include <myriad/model.hpp>

namespace myriad::models {

struct FiniteChain {
  Vector start;
  Matrix rows;

  void read(Data& data) {
    start = data.vector("start");
    rows = data.matrix("rows", start.size(), start.size());
  }

  template <class Real>
  struct Parameters {
    Real state;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const { as.integer("state", p.state, 0, start.size() - 1); }

  /// By bisection, the number of entries from `first` on that are below a uniform.
  template <class Real>
  MYRIAD_FN Real invert(const Vector& cumulative, const Real& first, const Real& uniform) const {
    Real state = 0;
    for (int span = start.size(); span > 1; span -= span / 2) {
      const int half = span / 2;
      state += select(lookup(cumulative, first + state + (half - 1)) < uniform, half, 0);
    }
    return state;
  }

  template <class Real>
  MYRIAD_FN void initial(Parameters<Real>& p, auto& random) const {
    p.state = invert(start, Real(0), random.uniform());
  }

  MYRIAD_FN void gibbs(auto& p, auto& update) const {
    const Vector all(rows.row(0).begin(), start.size() * start.size());
    update("state", [&](auto& step) { p.state = invert(all, p.state * start.size(), step.uniform()); });
  }

  MYRIAD_FN void generate(const auto& p, auto&, auto& out) const {
    for (int i = 0; i < start.size(); ++i) out("visits", i, select(p.state == i, 1, 0));
  }
};

MYRIAD_MODEL(FiniteChain)

}  // namespace myriad::models
