// The multivariate laws on the numbers of a compiled header. stan_library_test.cpp holds their traced forms to Stan's.
#include <gtest/gtest.h>

#include "myriad/detail/random/random.hpp"
#include "myriad/model/distributions/categories.hpp"
#include "myriad/model/distributions/covariances.hpp"
#include "myriad/model/distributions/hidden_states.hpp"

namespace myriad {
namespace {

template <class Real>
MatrixOf<Real> two_by_two(double a, double b, double c, double d) {
  const double entries[] = {a, b, c, d};
  MatrixOf<Real> matrix(2, 2);
  matrix.elements() = entries;
  return matrix;
}

/// The figures are SciPy's, or closed forms.
template <class Real>
void expect_multivariate_densities(double (*plain)(const Real&)) {
  using namespace distributions;
  const auto expect = [&](const Real& found, double truth) { EXPECT_NEAR(plain(found), truth, 1e-12); };
  const auto scale = two_by_two<Real>(4, 1.2, 1.2, 1);
  const auto covariance = two_by_two<Real>(2, -0.5, -0.5, 3);
  const auto moves = two_by_two<Real>(0.25, 0.75, 0.5, 0.5);
  const auto unit = two_by_two<Real>(1, 0, 0, 1);
  const double x[] = {0.3, -1};
  const double weights[] = {0.3, 2};
  const double counts[] = {1, 2};
  expect(multi_normal_prec_lpdf(x, 1, scale), -6.02787343716361);
  expect(multi_student_t_lpdf(x, 3.5, 1, scale), -4.789356369379345);
  expect(wishart_lpdf(covariance, 3.5, scale), -6.99216985609997);
  expect(inv_wishart_lpdf(covariance, Real(3.5), scale), -8.17733307364701);
  expect(multi_gp_lpdf(covariance, scale, weights), -21.126587015076154);
  expect(lkj_corr_lpdf(two_by_two<Real>(1, 0.6, 0.6, 1), 2.5), -0.8333312867803032);
  expect(lkj_cov_lpdf(unit, 0, 1, 1), -2 * kLogRootTwoPi - log(2));
  expect(multinomial_lpmf(counts, moves.row(0)), log(27.0 / 64));
  expect(multinomial_logit_lpmf(counts, log(moves.row(0))), log(27.0 / 64));
  expect(dirichlet_multinomial_lpmf(counts, VectorOf<Real>(2, 1)), -log(4));
  expect(ordered_probit_lpmf(2, Real(1), counts), log(0.5 * erf(sqrt(0.5))));
  expect(hmm_marginal(log(moves), moves, moves.row(1)),
         log(0.125 * (0.25 * 0.75 + 0.75 * 0.5) + 0.25 * (0.5 * 0.75 + 0.5 * 0.5)));
  expect(gaussian_dlm_obs_lpdf(unit, unit, 0 * unit, unit, unit, x, scale), 2 * (-0.25 - log(4 * kPi)));
}

TEST(MultivariateLaws, HaveTheirDensitiesOnEachKindOfNumber) {
  using Slopes = detail::Dual<double, 1>;
  expect_multivariate_densities<double>([](const double& x) { return x; });
  expect_multivariate_densities<Slopes>([](const Slopes& x) { return x.value.lane(0); });
}

TEST(MultivariateLaws, ADrawFromAMatrixIsTheDrawFromItsFactor) {
  using namespace distributions;
  using Real = detail::Lanes<double>;
  const auto scale = two_by_two<Real>(4, 1.2, 1.2, 1);
  const auto lower = two_by_two<Real>(2, 0, 0.6, 0.8);
  detail::Random<double> one({1, {}, 0, 0}, 0U);
  detail::Random<double> other = one;
  const auto expect = [](const Real& a, const Real& b) { EXPECT_NEAR(a.lane(0), b.lane(0), 1e-10); };
  expect(wishart_rng(one, 5, scale)(1, 1), dot_self(wishart_cholesky_rng(other, 5, lower).row(1)));
  expect(inv_wishart_rng(one, 5, scale)(1, 1), dot_self(inv_wishart_cholesky_rng(other, 5, lower).row(1)));
  expect(multi_student_t_rng(one, 5, scale.row(0), scale)[1],
         multi_student_t_cholesky_rng(other, 5, scale.row(0), lower)[1]);
  expect(lkj_corr_rng(one, 2, 3)(1, 0), other.lkj_corr_cholesky(2, 3)(1, 0));
}

}  // namespace
}  // namespace myriad
