// Half the mass in a narrow mode at -1, and half in a wide one at 1, whose density is lower by a factor of 10^12.
#include <myriad/model.hpp>

struct Spike {
  static constexpr bool kDifferentiable = false;

  template <class Real>
  struct Parameters {
    Real x[4];
  };

  MYRIAD_FN void declare(auto& p, auto& as) const { as.real("x", p.x); }

  MYRIAD_FN void initial(auto& p, auto& random) const {
    const auto narrow = random.uniform() < 0.7;
    for (auto& value : p.x) value = myriad::select(narrow, -1 + 1e-4 * value, 1 + 0.1 * value);
  }

  template <class Real>
  MYRIAD_FN Real log_density(const Parameters<Real>& p) const {
    Real narrow = 0;
    Real wide = 0;
    for (const Real& value : p.x) {
      narrow += myriad::normal_lpdf(value, -1, 1e-4);
      wide += myriad::normal_lpdf(value, 1, 0.1);
    }
    return myriad::log_mix(0.5, narrow, wide);
  }
};
MYRIAD_MODEL(Spike)
