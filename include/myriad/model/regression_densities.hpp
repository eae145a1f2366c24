// Laws for counts, categories and lifetimes, and the log CDFs of censored data. Names and arguments are Stan's, and the
// rules of densities.hpp hold.
#pragma once

#include "myriad/model/densities.hpp"
#include "myriad/model/elementwise.hpp"

// NOLINTBEGIN(performance-unnecessary-value-param): as in densities.hpp
namespace myriad {

namespace detail {

/// a b, and 0 where a is 0.
template <class A, class B>
MYRIAD_INLINE auto times_unless_zero(const A& a, const B& b) {
  return select(a == 0, 0, a * b);
}

/// Of `y` failures before `size` successes, where a failure has those log odds.
template <class Y, class S, class E>
MYRIAD_INLINE auto negative_binomial(const Y& y, const S& size, const E& log_odds) {
  const auto choices = select(y == 0, 0, -lbeta(size, y + 1.0) - log(y + 0.0 + size));
  const auto value = choices - size * log1p_exp(1.0 * log_odds) - times_unless_zero(y, log1p_exp(-1.0 * log_odds));
  return select(size < 0, kNotANumber, select(is_no_count(y), -kInfinity, value));
}

template <class Z>
MYRIAD_INLINE auto log_normal_cdf(const Z& z) {
  // Beyond this a float cannot hold the tail, and its asymptotic series has reached a double's rounding.
  constexpr double kFar = 12;
  const auto tail = normal_cdf(select(z < 0, z, -z));
  Z value = select(z < 0, log(tail), log1p(-tail));
  if (!any_of(z < -kFar)) return value;
  const Z step = 1 / square(z);
  Z series = 1;
  for (int odd = 23; odd > 0; odd -= 2) series = 1 - odd * step * series;
  return Z(select(z < -kFar, log(series / -z) - 0.5 * square(z) - kLogRootTwoPi, value));
}

/// `values[category - 1]`.
template <class C, class Values>
MYRIAD_INLINE auto of_category(const C& category, const Values& values, double outside) {
  using Result = ElementOf<C, Values>;
  if constexpr (Scalar<C>) {
    require_category(category, size_of(values));
    return category >= 1 && category <= size_of(values) ? Result(values[static_cast<int>(category) - 1]) : outside;
  } else {
    Result found = outside;
    for (int i = 0; i < size_of(values); ++i) found = select(category == i + 1, values[i], found);
    return found;
  }
}

/// The sum of the log probabilities of one category, or of a vector of them.
template <class C, class Values>
MYRIAD_INLINE auto sum_categories(const C& categories, const Values& logs) {
  const auto term = [&](int i) { return of_category(element(categories, i), logs, -kInfinity); };
  return newer::sum_over(Container<C> ? size_of(categories) : 1, term);
}

}  // namespace detail

MYRIAD_NEWER_NAMES {
/// log(1 - exp(x)), for x up to 0.
template <detail::Single X>
MYRIAD_INLINE auto log1m_exp(X x, detail::Yield auto...) {
  return select(x > -0.7, log(-expm1(1.0 * x)), log1p(-exp(1.0 * x)));
}

template <detail::Single X>
MYRIAD_INLINE auto log_inv_logit(X x, detail::Yield auto...) {
  return -log1p_exp(-1.0 * x);
}

template <detail::Single X>
MYRIAD_INLINE auto std_normal_lpdf(X x, detail::Yield auto...) {
  return normal_lpdf(x, 0, 1);
}

template <detail::Single X, detail::Single M, detail::Single S>
MYRIAD_INLINE auto logistic_lpdf(X x, M location, S scale, detail::Yield auto...) {
  const auto z = abs((x - location) * (1.0 / scale));
  return -z - 2 * log1p_exp(-z) - log(scale * 1.0);
}

template <detail::Single X, detail::Single A, detail::Single S>
MYRIAD_INLINE auto weibull_lpdf(X x, A shape, S scale, detail::Yield auto...) {
  const auto z = log(x * 1.0) - log(scale * 1.0);
  const auto value = log(shape * 1.0) - log(scale * 1.0) + select(x == 0 && shape == 1, 0, (shape - 1) * z);
  return select(x < 0 || x == kInfinity, -kInfinity, value - exp(shape * z));
}

template <detail::Single Y, detail::Single N, detail::Single E>
MYRIAD_INLINE auto binomial_logit_lpmf(Y y, N trials, E log_odds, detail::Yield auto...) {
  // Counted by the rarer outcome, so that nothing cancels.
  const auto turned = 2 * y > trials;
  const auto odds = select(turned, -1.0 * log_odds, log_odds);
  const auto rarer = select(turned, trials - y, y);
  const auto value =
      lchoose(trials, y) + detail::times_unless_zero(rarer, odds) - detail::times_unless_zero(trials, log1p_exp(odds));
  return select(detail::is_no_count(y) || y > trials, -kInfinity, value);
}

template <detail::Single Y, detail::Single E>
MYRIAD_INLINE auto poisson_log_lpmf(Y y, E log_rate, detail::Yield auto...) {
  return select(detail::is_no_count(y), -kInfinity,
                detail::times_unless_zero(y, log_rate) - exp(1.0 * log_rate) - lgamma(y + 1.0));
}

/// The mean is shape / rate.
template <detail::Single Y, detail::Single A, detail::Single R>
MYRIAD_INLINE auto neg_binomial_lpmf(Y y, A shape, R rate, detail::Yield auto...) {
  return detail::negative_binomial(y, shape, -log(rate * 1.0));
}

/// The variance is mean + mean^2 / precision.
template <detail::Single Y, detail::Single M, detail::Single P>
MYRIAD_INLINE auto neg_binomial_2_lpmf(Y y, M mean, P precision, detail::Yield auto...) {
  return detail::negative_binomial(y, precision, log(mean * 1.0) - log(precision * 1.0));
}

template <detail::Single Y, detail::Single E, detail::Single P>
MYRIAD_INLINE auto neg_binomial_2_log_lpmf(Y y, E log_mean, P precision, detail::Yield auto...) {
  return detail::negative_binomial(y, precision, log_mean - log(precision * 1.0));
}

// Categories count from 1, and may be a vector.

template <class C, detail::VectorLike P>
MYRIAD_INLINE auto categorical_lpmf(const C& category, const P& probabilities, detail::Yield auto...) {
  if constexpr (detail::Container<C>) {
    return detail::sum_categories(category, myriad::log(probabilities));
  } else {
    return log(detail::of_category(category, probabilities, 0));
  }
}

template <class C, detail::VectorLike E>
MYRIAD_INLINE auto categorical_logit_lpmf(const C& category, const E& log_weights, detail::Yield auto...) {
  return detail::sum_categories(category, newer::log_softmax(log_weights));
}

/// `cuts` rise, and are one fewer than the categories. The category is data; `predictor` may be a vector too.
template <class C, class E, detail::VectorLike K>
MYRIAD_INLINE auto ordered_logistic_lpmf(const C& category, const E& predictor, const K& cuts, detail::Yield auto...) {
  using Result = detail::ElementOf<E, K>;
  const int count = detail::size_of(cuts);
  const auto term = [&](int i) {
    const double given = detail::element(category, i);
    detail::require_category(given, count + 1);
    if (!(given >= 1 && given <= count + 1)) return Result(-kInfinity);
    const int above = static_cast<int>(given) - 1;
    Result value = 0;
    if (above > 0) value -= log1p_exp(cuts[above - 1] - detail::element(predictor, i));
    if (above < count) value -= log1p_exp(detail::element(predictor, i) - cuts[above]);
    if (above > 0 && above < count) value += log(-expm1(cuts[above - 1] - cuts[above]));
    return value;
  };
  const int size = detail::common_size("ordered_logistic_lpmf", category, predictor);
  return newer::sum_over(size < 0 ? 1 : size, term);
}

// The log of P(X <= x), and of P(X > x).

template <detail::Single X, detail::Single M, detail::Single S>
MYRIAD_INLINE auto normal_lcdf(X x, M mean, S sd, detail::Yield auto...) {
  return select(sd < 0, detail::kNotANumber, detail::log_normal_cdf((x - mean) * (1.0 / sd)));
}

template <detail::Single X, detail::Single M, detail::Single S>
MYRIAD_INLINE auto normal_lccdf(X x, M mean, S sd, detail::Yield auto...) {
  return newer::normal_lcdf(mean, x, sd);
}

template <detail::Single X, detail::Single R>
MYRIAD_INLINE auto exponential_lccdf(X x, R rate, detail::Yield auto...) {
  return select(rate < 0, detail::kNotANumber, select(x < 0, 0, -1.0 * rate * x));
}

template <detail::Single X, detail::Single R>
MYRIAD_INLINE auto exponential_lcdf(X x, R rate, detail::Yield auto...) {
  return newer::log1m_exp(newer::exponential_lccdf(x, rate));
}

template <detail::Single X, detail::Single A, detail::Single S>
MYRIAD_INLINE auto weibull_lccdf(X x, A shape, S scale, detail::Yield auto...) {
  return select(shape < 0, detail::kNotANumber, select(x <= 0, 0, -exp(shape * (log(x * 1.0) - log(scale * 1.0)))));
}

template <detail::Single X, detail::Single A, detail::Single S>
MYRIAD_INLINE auto weibull_lcdf(X x, A shape, S scale, detail::Yield auto...) {
  return newer::log1m_exp(newer::weibull_lccdf(x, shape, scale));
}

MYRIAD_OVER_ELEMENTS(map_elements, log1m_exp)
MYRIAD_OVER_ELEMENTS(map_elements, log_inv_logit)
MYRIAD_OVER_ELEMENTS(sum_elements, std_normal_lpdf)
MYRIAD_OVER_ELEMENTS(sum_elements, logistic_lpdf)
MYRIAD_OVER_ELEMENTS(sum_elements, weibull_lpdf)
MYRIAD_OVER_ELEMENTS(sum_elements, binomial_logit_lpmf)
MYRIAD_OVER_ELEMENTS(sum_elements, poisson_log_lpmf)
MYRIAD_OVER_ELEMENTS(sum_elements, neg_binomial_lpmf)
MYRIAD_OVER_ELEMENTS(sum_elements, neg_binomial_2_lpmf)
MYRIAD_OVER_ELEMENTS(sum_elements, neg_binomial_2_log_lpmf)
MYRIAD_OVER_ELEMENTS(sum_elements, normal_lcdf)
MYRIAD_OVER_ELEMENTS(sum_elements, normal_lccdf)
MYRIAD_OVER_ELEMENTS(sum_elements, exponential_lcdf)
MYRIAD_OVER_ELEMENTS(sum_elements, exponential_lccdf)
MYRIAD_OVER_ELEMENTS(sum_elements, weibull_lcdf)
MYRIAD_OVER_ELEMENTS(sum_elements, weibull_lccdf)

}  // namespace newer
}  // namespace myriad
// NOLINTEND(performance-unnecessary-value-param)
