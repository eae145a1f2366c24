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
                                               {"the range of the bias", domains::kFiniteFromZero},
                                               {"the range of the non-decision time", domains::kFiniteFromZero},
                                               {"the precision", domains::kAny}};

/// The density, if there is no tail. A last argument that sets the precision of Stan's own series is passed over.
Value run_wiener(const Call& call, std::optional<formulas::Tail> tail) {
  const bool has_ranges = call.count() >= 8;
  const bool has_drift_sd = has_ranges || (!tail && call.count() > 5);
  ElementwiseCall each(call, kWienerArguments);
  return each.sum([&](Elements x) {
    const TracedMask late = each.check(MYRIAD_RELATION("the variate must be above the non-decision time", x[0] > x[2]));
    if (has_ranges)
      each.check(
          MYRIAD_RELATION("the range of the bias must lie between 0 and 1", x[6] < 2 * x[3] && x[6] < 2 - 2 * x[3]));
    const Number drift_sd = has_drift_sd ? x[5] : 0;
    const Number bias_range = has_ranges ? x[6] : 0;
    const Number delay_range = has_ranges ? x[7] : 0;
    if (!tail) return formulas::wiener_lpdf(x[0], x[1], x[2], x[3], x[4], drift_sd, bias_range, delay_range);
    return formulas::wiener_tail(*tail, x[0], x[1], x[2], x[3], x[4], drift_sd, bias_range, delay_range) +
           formulas::nan_unless<Number>(late);
  });
}

/// For so many reals or so many vectors, with and without a precision.
std::string wiener_signatures(int count) {
  std::string signatures;
  for (const std::string type : {"real", "vector"}) {
    std::string list = type;
    for (int k = 1; k < count; ++k) list += ", " + type;
    signatures += "real(" + list + "); real(" + list + ", real)" + (type == "real" ? "; " : "");
  }
  return signatures;
}

}  // namespace

void add_wiener(Library& library) {
  using formulas::Tail;
  library.add("wiener_lpdf",
              "real(reals, reals, reals, reals, reals); " + wiener_signatures(6) + "; " + wiener_signatures(8),
              [](const Call& call) { return run_wiener(call, {}); });
  const std::string of_tails = wiener_signatures(5) + "; " + wiener_signatures(8);
  library.add("wiener_lcdf_unnorm", of_tails, [](const Call& call) { return run_wiener(call, Tail::kLower); });
  library.add("wiener_lccdf_unnorm", of_tails, [](const Call& call) { return run_wiener(call, Tail::kUpper); });
}

}  // namespace myriad::detail::stan
