// Variates and log densities against Boost.Math's laws.
#include <algorithm>
#include <boost/math/distributions/bernoulli.hpp>
#include <boost/math/distributions/beta.hpp>
#include <boost/math/distributions/binomial.hpp>
#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/exponential.hpp>
#include <boost/math/distributions/gamma.hpp>
#include <boost/math/distributions/inverse_gamma.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/poisson.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/distributions/uniform.hpp>
#include <cmath>
#include <functional>
#include <map>

#include "myriad/sample.hpp"
#include "tests/backend/backends.hpp"
#include "tests/models/laws.hpp"

namespace myriad {
namespace {

namespace laws = boost::math;

class Variate : public testing::OnBackend {
 protected:
  using Function = std::function<double(double)>;

  static Draws draw(Law law, double a, double b, Precision precision) {
    SampleSettings settings = on(SampleSettings());
    settings.model = "Variates";
    settings.data = {{"law", {{static_cast<double>(law)}}}, {"a", {{a}}}, {"b", {{b}}}};
    settings.precision = precision;
    settings.chains = 64;
    settings.iterations = GetParam() == BackendKind::kCpu ? 1000 : 100;
    settings.seed = 10 + law;
    return sample(settings).entries[0].kept;
  }

  /// Kolmogorov's test at a level of 1e-5, which is conservative for counts.
  static void expect_law(std::span<const double> values, const Function& cdf, bool discrete) {
    std::map<double, double> counts;
    for (const double value : values) ++counts[value];
    const auto size = static_cast<double>(values.size());
    double below = 0;
    double distance = 0;
    for (const auto& [value, count] : counts) {
      if (!discrete) distance = std::max(distance, std::abs(below / size - cdf(value)));
      below += count;
      distance = std::max(distance, std::abs(below / size - cdf(value)));
    }
    EXPECT_LT(distance * std::sqrt(size), 2.47);
  }

  static void check(Law law, double a, double b, const Function& cdf, const Function& pdf) {
    for (const Precision precision : {Precision::kF64, Precision::kF32}) {
      SCOPED_TRACE(::testing::Message() << "law " << int{law} << "(" << a << ", " << b
                                        << "), f32: " << (precision == Precision::kF32));
      const Draws draws = draw(law, a, b, precision);
      expect_law(draws.variable(0), cdf, law >= kBinomial);
      // A float cannot hold the large terms that cancel in the density of a large count.
      const double tolerance = precision == Precision::kF64 ? 1e-10 : 2e-5 * (10 + a);
      for (size_t i = 0; i < 200; ++i)
        testing::expect_close(draws.variable(2)[i], std::log(pdf(draws.variable(0)[i])), tolerance);
    }
  }

  template <class Exact>
  static void check(Law law, double a, double b, const Exact& exact) {
    check(law, a, b, [&](double x) { return cdf(exact, x); }, [&](double x) { return pdf(exact, x); });
  }
};

TEST_P(Variate, ContinuousLawsAreExact) {
  check(kUniform, -1, 3, laws::uniform(-1, 3));
  check(kNormal, 2, 0.5, laws::normal(2, 0.5));
  check(kExponential, 3, 0, laws::exponential(3));
  check(kChiSquare, 5, 0, laws::chi_squared(5));
  check(kInverseGamma, 2.5, 0.25, laws::inverse_gamma(2.5, 0.25));
  const laws::students_t student(3);
  check(
      kStudent, 3, 1, [&](double x) { return cdf(student, (x - 1) / 2); },
      [&](double x) { return pdf(student, (x - 1) / 2) / 2; });
}

TEST_P(Variate, GammaAndBetaAreExactForSmallShapesToo) {
  for (const double shape : {0.2, 0.9, 1.0, 4.4, 300.0})
    check(kGamma, shape, 1.7, laws::gamma_distribution(shape, 1 / 1.7));
  check(kBeta, 2.7, 6.3, laws::beta_distribution(2.7, 6.3));
  check(kBeta, 0.4, 1.5, laws::beta_distribution(0.4, 1.5));
}

TEST_P(Variate, CountsAreExactOnBothSidesOfTheSwitchOfMethods) {
  for (const double rate : {0.3, 9.9, 10.0, 500.0}) check(kPoisson, rate, 0, laws::poisson(rate));
  for (const auto& [trials, p] : {std::pair{20.0, 0.45}, {20.0, 0.9}, {21.0, 0.5}, {1000.0, 0.7}})
    check(kBinomial, trials, p, laws::binomial(trials, p));
  check(kBernoulli, 0.3, 0, laws::bernoulli(0.3));
}

TEST_P(Variate, HugeCountsKeepTheirSpread) {
  const auto normal_cdf = [](double mean, double variance) {
    return [=](double x) { return cdf(laws::normal(mean, std::sqrt(variance)), x); };
  };
  expect_law(draw(kPoisson, 1e15, 0, Precision::kF64).variable(0), normal_cdf(1e15, 1e15), true);
  expect_law(draw(kBinomial, 4e15, 0.25, Precision::kF64).variable(0), normal_cdf(1e15, 0.75e15), true);
}

TEST_P(Variate, MultivariateNormalHasItsCovariance) {
  const Draws draws = draw(kMultiNormal, 2, -1.5, Precision::kF64);
  const laws::normal unit;
  std::vector<double> residuals;
  for (size_t i = 0; i < draws.variable(0).size(); ++i) {
    const double z = (draws.variable(0)[i] - 1) / 2;
    residuals.push_back(draws.variable(1)[i] + 2 + 1.5 * z);
    if (i < 200)
      testing::expect_close(draws.variable(2)[i], std::log(pdf(unit, z) * pdf(unit, residuals.back()) / 2), 1e-10);
  }
  expect_law(draws.variable(0), [&](double x) { return cdf(unit, (x - 1) / 2); }, false);
  expect_law(residuals, [&](double x) { return cdf(unit, x); }, false);
}

TEST_P(Variate, SuccessiveDrawsAreIndependent) {
  const Draws draws = draw(kNormal, 0, 1, Precision::kF64);
  std::vector<double> sums;
  for (size_t i = 1; i < draws.variable(0).size(); i += 2) sums.push_back(draws.variable(0)[i] + draws.variable(1)[i]);
  expect_law(sums, [](double x) { return cdf(laws::normal(0, std::sqrt(2)), x); }, false);
}

MYRIAD_ON_EACH_BACKEND(Variate);

}  // namespace
}  // namespace myriad
