// What the functions of this folder share. Each is written once, in detail::formulas, for arguments of one type X: a
// double, lanes, a dual or a traced number. The macros at the end give it a public name that takes any mixture.
#pragma once

#include "myriad/detail/special/incomplete.hpp"
#include "myriad/model/regression_densities.hpp"

// NOLINTBEGIN(performance-unnecessary-value-param): as in densities.hpp
namespace myriad::detail::formulas {
inline namespace MYRIAD_TARGET {

using namespace special;

MYRIAD_CONSTANT double kLogTwo = 0.6931471805599453;
MYRIAD_CONSTANT double kLogPi = 1.1447298858494002;
MYRIAD_CONSTANT double kRootHalf = 0.7071067811865476;

/// X without its slopes.
template <class X>
using Plain = decltype(without_slopes(std::declval<X>()));

/// 0 where it holds, and NaN elsewhere. Added to a density, it is recorded once for all that share the parameters.
template <class X, class Condition>
MYRIAD_INLINE X nan_unless(const Condition& holds) {
  return select(holds, X(0), kNotANumber);
}

/// Whether a loop must go on for any chain. A trace cannot tell that of a parameter, and gives up.
template <class Condition>
MYRIAD_INLINE bool goes_on(const Condition& condition) {
  if constexpr (Scalar<Condition>) {
    return condition;
  } else {
    return any(condition);
  }
}

/// `value`, with `slope` added to its slope in `variable`.
template <class X>
MYRIAD_INLINE X with_slope(X value, const X& variable, const Plain<X>& slope) {
  if constexpr (Recorded<X>) {
    return value.with_slope(variable, slope);
  } else if constexpr (requires { value.slope; }) {
    return value + variable.chain_at_edges(0, slope);
  } else {
    return value;
  }
}

template <class X>
MYRIAD_INLINE X lesser(X a, X b) {
  return select(b < a, b, a);
}

template <class X>
MYRIAD_INLINE X greater(X a, X b) {
  return select(a < b, b, a);
}

/// Which side of a law is wanted: P(Y <= y), or P(Y > y). A function that ends in `_tail` gives its log.
enum class Tail : uint8_t { kLower, kUpper };

MYRIAD_INLINE constexpr Tail opposite(Tail tail) { return tail == Tail::kLower ? Tail::kUpper : Tail::kLower; }

/// 1 for the lower tail, and -1 for the upper.
MYRIAD_INLINE constexpr double sign_of(Tail tail) { return tail == Tail::kLower ? 1 : -1; }

template <class X>
MYRIAD_INLINE X tail_from_odds(Tail tail, X log_odds) {
  return -log1p_exp(-sign_of(tail) * log_odds);
}

template <class X>
MYRIAD_INLINE X tail_from_upper(Tail tail, X log_upper) {
  return tail == Tail::kUpper ? log_upper : newer::log1m_exp(log_upper);
}

/// Where the upper tail is exp(-exp(log_hazard)).
template <class X>
MYRIAD_INLINE X tail_from_hazard(Tail tail, X log_hazard) {
  if (tail == Tail::kUpper) return -exp(log_hazard);
  return select(log_hazard < -40, log_hazard, newer::log1m_exp(-exp(log_hazard)));
}

/// From the tail that lies beyond z, as seen from 0.
template <class X>
MYRIAD_INLINE X tail_from_outer(Tail tail, X z, X log_outer) {
  const X log_inner = newer::log1m_exp(log_outer);
  return tail == Tail::kLower ? select(z < 0, log_outer, log_inner) : select(z < 0, log_inner, log_outer);
}

/// From whichever is the smaller, and so the more precise.
template <class X>
MYRIAD_INLINE X tail_from_both(Tail tail, X log_lower, X log_upper) {
  const X wanted = tail == Tail::kLower ? log_lower : log_upper;
  const X other = tail == Tail::kLower ? log_upper : log_lower;
  return select(other < wanted, newer::log1m_exp(other), wanted);
}

/// Minus infinity from 0 down.
template <class X>
MYRIAD_INLINE X log_of_positive(X x) {
  return select(x <= 0, -kInfinity, log(x));
}

struct QuadratureNode {
  double place, weight;
};

/// The positive half of the Gauss-Legendre rule of 40 points.
MYRIAD_CONSTANT QuadratureNode kGaussLegendre[] = {
    {0.03877241750605082, 0.0775059479784248},  {0.11608407067525521, 0.07703981816424797},
    {0.1926975807013711, 0.07611036190062624},  {0.2681521850072537, 0.07472316905796826},
    {0.3419940908257585, 0.07288658239580406},  {0.413779204371605, 0.07061164739128678},
    {0.4830758016861787, 0.0679120458152339},   {0.5494671250951282, 0.06480401345660104},
    {0.6125538896679802, 0.06130624249292894},  {0.6719566846141796, 0.05743976909939155},
    {0.7273182551899271, 0.05322784698393682},  {0.7783056514265194, 0.04869580763507223},
    {0.8246122308333117, 0.04387090818567327},  {0.8659595032122595, 0.038782167974472016},
    {0.9020988069688743, 0.033460195282547844}, {0.9328128082786765, 0.0279370069800234},
    {0.9579168192137917, 0.02224584919416696},  {0.9772599499837743, 0.01642105838190789},
    {0.990726238699457, 0.010498284531152813},  {0.9982377097105593, 0.004521277098533191}};

/// From 0 to `end`, of an even function.
template <class X, class Function>
MYRIAD_INLINE X integrate_even(const X& end, const Function& function) {
  X sum = 0;
  MYRIAD_NO_UNROLL
  for (const QuadratureNode& node : kGaussLegendre) sum += node.weight * function(node.place * end);
  return sum * end;
}

/// From 0 to `end`.
template <class X, class Function>
MYRIAD_INLINE X integrate(const X& end, const Function& function) {
  const X half = 0.5 * end;
  return integrate_even(half, [&](const X& step) { return function(half - step) + function(half + step); });
}

template <class>
using AsDouble = double;

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail::formulas
// NOLINTEND(performance-unnecessary-value-param)

/// Defines `name` for single numbers of any types, and through `combine` for vectors and matrices. The rest are the
/// formula's first arguments, each with its comma. The first number stands apart so that this overload is preferred to
/// one of the same name in namespace myriad.
#define MYRIAD_PUBLIC_FORMULA(combine, name, formula, ...)                                                             \
  template <class First, class... Rest>                                                                                \
    requires requires(detail::formulas::AsDouble<Rest>... rest) {                                                      \
      detail::formulas::formula<double>(__VA_ARGS__ 0.0, rest...);                                                     \
    }                                                                                                                  \
  MYRIAD_INLINE auto name(const First& first, const Rest&... rest) {                                                   \
    if constexpr ((detail::Container<First> || ... || detail::Container<Rest>)) {                                      \
      return detail::combine(#name, [](const auto&... each) { return distributions::name(each...); }, first, rest...); \
    } else {                                                                                                           \
      return detail::formulas::formula<detail::Promoted<First, Rest...>>(__VA_ARGS__ first, rest...);                  \
    }                                                                                                                  \
  }

#define MYRIAD_PUBLIC_FUNCTION(name) MYRIAD_PUBLIC_FORMULA(map_elements, name, name, )
#define MYRIAD_PUBLIC_DENSITY(name) MYRIAD_PUBLIC_FORMULA(sum_elements, name, name, )

/// Of containers, the product.
#define MYRIAD_PUBLIC_CDF(law)                                                                               \
  template <class First, class... Rest>                                                                      \
    requires requires(detail::formulas::AsDouble<Rest>... rest) { distributions::law##_lcdf(0.0, rest...); } \
  MYRIAD_INLINE auto law##_cdf(const First& first, const Rest&... rest) {                                    \
    return exp(distributions::law##_lcdf(first, rest...));                                                   \
  }

#define MYRIAD_PUBLIC_TAILS(law)                                                                 \
  MYRIAD_PUBLIC_FORMULA(sum_elements, law##_lcdf, law##_tail, detail::formulas::Tail::kLower, )  \
  MYRIAD_PUBLIC_FORMULA(sum_elements, law##_lccdf, law##_tail, detail::formulas::Tail::kUpper, ) \
  MYRIAD_PUBLIC_CDF(law)
