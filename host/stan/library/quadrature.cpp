// integrate_1d, by the double exponential rules of Takahasi and Mori (1974). Each level halves the spacing.
#include <algorithm>

#include "host/stan/library/solver_arguments.hpp"

namespace myriad::detail::stan {
namespace {

struct QuadratureNode {
  Number x, to_nearer_limit, weight;
};

bool is_infinite(const Number& limit) { return limit.is_constant() && std::isinf(limit.offset); }

class Quadrature {
 public:
  Quadrature(const Call& call, double tolerance)
      : call_(call),
        tolerance_(tolerance),
        passed_(call.arguments.subspan(3, 3)),
        function_(
            passed_.trace(call, 2, 1, [](std::span<const Number> own) { return std::vector<Value>{own[0], own[1]}; })),
        slopes_(call.context.needs_slopes() ? static_cast<int>(passed_.varying().size()) : 0) {
    if (slopes_ > 0) function_ = function_.with_jacobian();
  }

  [[nodiscard]] Number integrate(const Number& low, const Number& high) const {
    const Numbers& parameters = passed_.varying();
    const int carried = kHead + 3 * (1 + slopes_);
    WhileLoop loop(carried + 2 + static_cast<int>(parameters.size()), [&](std::span<const Number> given) {
      return advance(given.first(carried), is_infinite(low) ? low : given[carried],
                     is_infinite(high) ? high : given[carried + 1], given.subspan(carried + 2));
    });
    Numbers state(carried);
    state[kLive] = (low < high && call_.context.running()).truth;
    state[kSpacing] = kFirstSpacing;
    state[kConverged] = (low == high).truth;
    state = loop.run(joined({state, Numbers{low, high}, parameters}));
    call_.require(state[kConverged] > 0, [] { return "the integral does not converge to the tolerance"; });
    Number integral = state[kHead + kEstimate];
    for (int k = 0; k < slopes_; ++k)
      integral = integral.with_slope(parameters[k], state[kHead + 3 * (k + 1) + kEstimate]);
    for (const auto& [limit, sign] : {std::pair{low, -1}, {high, 1}}) {
      if (!limit.is_constant() && call_.context.needs_slopes())
        integral = integral.with_slope(limit, sign * function_(joined({Numbers{limit, 0}, parameters}))[0]);
    }
    return integral;
  }

 private:
  /// The state begins with these. The sums follow, for the integrand and for each of its slopes.
  enum Head : uint8_t { kLive, kPlace, kSpacing, kConverged, kHead };
  static constexpr int kTerms = 0, kSizes = 1, kEstimate = 2;
  static constexpr double kFirstSpacing = 0.125, kLeastSpacing = 0x1p-12;
  /// Beyond the first, the weights are below 1e-270; beyond the second, rounding may put a node on a pole.
  static constexpr double kFarthest = 6, kTail = 2.9;

  static QuadratureNode node_at(const Number& place, int side, const Number& low, const Number& high) {
    const Number inner = kPi / 4 * (exp(place) - exp(-place));
    const Number slope = kPi / 4 * (exp(place) + exp(-place));
    if (is_infinite(low) || is_infinite(high)) {
      const Number distance = exp(side * inner);
      return {is_infinite(low) ? high - distance : low + distance, kNotANumber, slope * distance};
    }
    const Number gap = (high - low) * inv_logit(-2 * inner);
    return {side < 0 ? low + gap : high - gap, side * gap, 2 * slope * gap * inv_logit(2 * inner)};
  }

  /// Adds a pair of nodes, and after a level's last compares its estimate with the one before.
  [[nodiscard]] Numbers advance(std::span<const Number> state, const Number& low, const Number& high,
                                std::span<const Number> parameters) const {
    const Number& place = state[kPlace];
    const Number& spacing = state[kSpacing];
    Numbers next(state.begin(), state.end());
    for (const int side : {-1, 1}) {
      const QuadratureNode node = node_at(place, side, low, high);
      const Numbers found = function_(joined({Numbers{node.x, node.to_nearer_limit}, parameters}));
      for (int k = 0; k <= slopes_; ++k) {
        Number term = select(place == 0, 0.5, 1) * node.weight * found[k == 0 ? 0 : 2 + k];
        term = select(abs(term) < kInfinity || place < kTail, term, 0);
        next[kHead + 3 * k + kTerms] += term;
        next[kHead + 3 * k + kSizes] += abs(term);
      }
    }
    const Number onward = place + select(spacing == kFirstSpacing, 1, 2) * spacing;
    const TracedMask ends_level = onward > kFarthest;
    TracedMask converged = ends_level && spacing < kFirstSpacing;
    for (int k = 0; k <= slopes_; ++k) {
      Number* sums = &next[kHead + 3 * k];
      const Number estimate = spacing * sums[kTerms];
      converged = converged && abs(estimate - sums[kEstimate]) <= tolerance_ * spacing * sums[kSizes];
      sums[kEstimate] = select(ends_level, estimate, sums[kEstimate]);
    }
    next[kConverged] = converged.truth;
    next[kSpacing] = select(ends_level, 0.5 * spacing, spacing);
    next[kPlace] = select(ends_level, 0.5 * spacing, onward);
    next[kLive] = (!converged && next[kSpacing] >= kLeastSpacing && next[kHead + kSizes] < kInfinity).truth;
    return next;
  }

  const Call& call_;
  double tolerance_;
  PassedArguments passed_;
  TracedFunction function_;
  int slopes_;
};

Value integrate_1d(const Call& call) {
  const double tolerance = call.count() > 6 ? control_argument(call, 6, "the relative tolerance") : 0x1p-26;
  require_attainable(call, tolerance, std::ranges::all_of(call.arguments, &Value::is_constant));
  const Number& low = call[1].number();
  const Number& high = call[2].number();
  call.require(low <= high, [] { return "the lower limit must not be above the upper"; });
  const Quadrature quadrature(call, tolerance);
  // As in Stan, an interval is parted at 0, where integrands often have a kink or a pole.
  if (!(low < 0 && high > 0).may_hold()) return quadrature.integrate(low, high);
  const Number middle = min(max(Number(0), low), high);
  return quadrature.integrate(low, middle) + quadrature.integrate(middle, high);
}

}  // namespace

void add_quadrature(Library& library) { library.add("integrate_1d", "", integrate_1d); }

}  // namespace myriad::detail::stan
