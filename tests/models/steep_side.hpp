// A normal with an sd of 1 below 0, and of 0.04 above.
#include <myriad/model.hpp>
using namespace myriad;

struct SteepSide {
  template <class Real>
  struct Parameters {
    Real x;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const { as.real("x", p.x); }
  MYRIAD_FN auto log_density(const auto& p) const { return -0.5 * square(select(p.x > 0, p.x / 0.04, p.x)); }
};
MYRIAD_MODEL(SteepSide)
