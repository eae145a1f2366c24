// Series whose hidden states are summed or integrated out. Names and arguments are Stan's, and a draw takes the model's
// `random` first. Each column of the first matrix is one time.
#pragma once

#include "myriad/model/multivariate_densities.hpp"
#include "myriad/model/regression_densities.hpp"

namespace myriad::detail {

/// The forward algorithm. It calls `keep(time, probabilities)` with the states' law given the series up to each time,
/// and returns the log likelihood.
template <MatrixLike O, MatrixLike G, VectorLike R, class Keep>
MYRIAD_INLINE auto filter_states(const O& log_densities, const G& transitions, const R& initial, const Keep& keep) {
  using Real = ElementOf<O, G, R>;
  using std::exp;
  const int states = log_densities.rows();
  require_same_size("a hidden Markov model", states, size_of(initial));
  const auto arrivals = newer::transpose(transitions);
  VectorOf<Real> weights = initial;
  VectorOf<Real> logs(states);
  return newer::sum_over(log_densities.columns(), [&](int time) {
    if (time > 0) weights = myriad::operator*(arrivals, weights);
    // The largest density is factored out, among the states that can be reached, so that the sum cannot underflow.
    Real level = 0;
    for (int i = 0; i < states; ++i) {
      logs[i] = select(weights[i] == 0, -kInfinity, log_densities(i, time));
      level = i == 0 ? logs[i] : Real(select(level < logs[i], logs[i], level));
    }
    level = without_slopes(level);
    for (int i = 0; i < states; ++i) weights[i] *= exp(logs[i] - level);
    const Real total = newer::sum(weights);
    weights *= 1 / total;
    keep(time, weights);
    return level + log(total);
  });
}

/// Row t is the states' law given the series up to time t.
template <MatrixLike O, MatrixLike G, VectorLike R>
MYRIAD_INLINE auto filtered_states(const O& log_densities, const G& transitions, const R& initial) {
  MatrixOf<ElementOf<O, G, R>> filtered(log_densities.columns(), log_densities.rows());
  filter_states(log_densities, transitions, initial, [&](int time, const auto& law) { filtered.set_row(time, law); });
  return filtered;
}

}  // namespace myriad::detail

namespace myriad::distributions {

/// `log_densities(i, t)` is that of observation t in state i. Row i of `transitions` is the law of the state after i.
template <detail::MatrixLike O, detail::MatrixLike G, detail::VectorLike R>
MYRIAD_INLINE auto hmm_marginal(const O& log_densities, const G& transitions, const R& initial) {
  return detail::filter_states(log_densities, transitions, initial, [](int, const auto&) {});
}

/// Column t is the law of state t given the whole series.
template <detail::MatrixLike O, detail::MatrixLike G, detail::VectorLike R>
MYRIAD_INLINE auto hmm_hidden_state_prob(const O& log_densities, const G& transitions, const R& initial) {
  auto laws = detail::filtered_states(log_densities, transitions, initial);
  const auto arrivals = newer::transpose(transitions);
  for (int time = laws.rows() - 2; time >= 0; --time) {
    const auto filtered = laws.row(time);
    auto gains = myriad::operator*(arrivals, filtered);
    for (int j = 0; j < gains.size(); ++j) gains[j] = select(gains[j] == 0, 0, laws(time + 1, j) / gains[j]);
    laws.set_row(time, newer::elt_multiply(filtered, myriad::operator*(transitions, gains)));
  }
  return newer::transpose(laws);
}

/// A path of states, which count from 1, given the whole series. It is drawn from the last time back.
template <class Random, detail::MatrixLike O, detail::MatrixLike G, detail::VectorLike R>
MYRIAD_INLINE auto hmm_latent_rng(Random& random, const O& log_densities, const G& transitions, const R& initial) {
  const auto filtered = detail::filtered_states(log_densities, transitions, initial);
  detail::VectorOf<typename Random::Real> path(filtered.rows());
  for (int time = path.size() - 1; time >= 0; --time) {
    detail::VectorOf<typename Random::Real> weights = filtered.row(time);
    for (int i = 0; i < weights.size() && time + 1 < path.size(); ++i)
      weights[i] *= detail::of_category(path[time + 1], transitions.row(i), 0);
    path[time] = random.categorical(weights);
  }
  return path;
}

/// By Kalman's filter. An observation is normal about `design`' times the state, and a state about `transition` times
/// the one before. The initial mean and covariance are those of the state before the first observation's.
template <detail::MatrixLike Y, detail::MatrixLike F, detail::MatrixLike G, detail::MatrixLike V, detail::MatrixLike W,
          detail::VectorLike M, detail::MatrixLike C>
MYRIAD_INLINE auto gaussian_dlm_obs_lpdf(const Y& series, const F& design, const G& transition,
                                         const V& observation_covariance, const W& state_covariance,
                                         const M& initial_mean, const C& initial_covariance) {
  using Real = detail::ElementOf<Y, F, G, V, W, M, C>;
  const auto observe = newer::transpose(design);
  detail::VectorOf<Real> mean = initial_mean;
  detail::MatrixOf<Real> covariance = initial_covariance;
  detail::MatrixOf<Real> gains(design.rows(), design.columns());
  return newer::sum_over(series.columns(), [&](int time) {
    mean = transition * mean;
    covariance = transition * covariance * newer::transpose(transition) + state_covariance;
    const auto cross = covariance * design;
    const auto lower = newer::cholesky_decompose(observe * cross + observation_covariance);
    const auto surprise = newer::col(series, time) - observe * mean;
    for (int i = 0; i < gains.rows(); ++i) {
      gains.set_row(i, newer::mdivide_left_tri_low(lower, cross.row(i)));
      for (int j = 0; j <= i; ++j)
        covariance(j, i) = covariance(i, j) -= newer::dot_product(gains.row(i), gains.row(j));
    }
    mean += gains * newer::mdivide_left_tri_low(lower, surprise);
    return newer::multi_normal_cholesky_lpdf(surprise, 0, lower);
  });
}

}  // namespace myriad::distributions
