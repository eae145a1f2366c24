// Stan's Wiener first passage law.
#include "myriad/model/distributions/wiener.hpp"

#include "host/stan/library/univariate_laws.hpp"

namespace myriad::detail::stan {
namespace {

constexpr ScalarArgument kWienerArguments[] = {{"the variate", domains::kAboveZero},
                                               {"the boundary separation", domains::kPositive},
                                               {"the non-decision time", domains::kFiniteFromZero},
                                               {"the bias", domains::kInsideUnit},
                                               {"the drift rate", domains::kFinite},
                                               {"the standard deviation of the drift rate", domains::kFiniteFromZero},
                                               {"the precision", domains::kAny}};

Value run_wiener_lpdf(const Call& call) {
  ElementwiseCall each(call, kWienerArguments);
  return each.sum([&](Elements x) {
    each.check(MYRIAD_RELATION("the variate must be above the non-decision time", x[0] > x[2]));
    return formulas::wiener_lpdf(x[0], x[1], x[2], x[3], x[4], call.count() > 5 ? x[5] : 0);
  });
}

}  // namespace

void add_wiener(Library& library) {
  library.add("wiener_lpdf",
              "real(reals, reals, reals, reals, reals); real(real, real, real, real, real, real); "
              "real(real, real, real, real, real, real, real); real(vector, vector, vector, vector, vector, vector); "
              "real(vector, vector, vector, vector, vector, vector, real)",
              run_wiener_lpdf);
}

}  // namespace myriad::detail::stan
