// Stan's laws of one real number.
#include "host/stan/library/univariate_laws.hpp"
#include "myriad/model/distributions/bounded_laws.hpp"
#include "myriad/model/distributions/draws.hpp"

namespace myriad::detail::stan {
namespace {
namespace continuous_laws {

using namespace domains;

constexpr ScalarArgument kLocation{"the location", kFinite}, kScale{"the scale", kPositive};
constexpr ScalarArgument kWideScale{"the scale", kAboveZero};
constexpr ScalarArgument kShape{"the shape", kPositive}, kRate{"the rate", kPositive};
constexpr ScalarArgument kDegrees{"the degrees of freedom", kPositive};

// clang-format off
constexpr UnivariateLaw kTable[] = {
    {"std_normal", kNumber, kNumber, {},
     MYRIAD_LAW_DENSITY(std_normal_lpdf, 1), MYRIAD_LAW_TAIL(std_normal, 1), MYRIAD_LAW_DRAW(random.normal())},
    {"normal", kNumber, kNumber, {kLocation, kWideScale},
     MYRIAD_LAW_DENSITY(normal_lpdf, 3), MYRIAD_LAW_TAIL(normal, 3), MYRIAD_LAW_DRAW(random.normal(x[0], x[1]))},
    {"student_t", kNumber, kNumber, {kDegrees, kLocation, kScale},
     MYRIAD_LAW_DENSITY(student_t_lpdf, 4), MYRIAD_LAW_TAIL(student_t, 4),
     MYRIAD_LAW_DRAW(random.student_t(x[0], x[1], x[2]))},
    {"cauchy", kNumber, kNumber, {kLocation, kScale},
     MYRIAD_LAW_DENSITY(cauchy_lpdf, 3), MYRIAD_LAW_TAIL(cauchy, 3),
     MYRIAD_LAW_DRAW(formulas::cauchy_rng(random, x[0], x[1]))},
    {"logistic", kFinite, kNumber, {kLocation, kScale},
     MYRIAD_LAW_DENSITY(logistic_lpdf, 3), MYRIAD_LAW_TAIL(logistic, 3), MYRIAD_LAW_DRAW(random.logistic(x[0], x[1]))},
    {"double_exponential", kFinite, kNumber, {kLocation, kScale},
     MYRIAD_LAW_DENSITY(double_exponential_lpdf, 3), MYRIAD_LAW_TAIL(double_exponential, 3),
     MYRIAD_LAW_DRAW(formulas::double_exponential_rng(random, x[0], x[1]))},
    {"skew_double_exponential", kNumber, kNumber, {kLocation, kScale, {"the skewness", kUnit}},
     MYRIAD_LAW_DENSITY(skew_double_exponential_lpdf, 4), MYRIAD_LAW_TAIL(skew_double_exponential, 4),
     MYRIAD_LAW_DRAW(formulas::skew_double_exponential_rng(random, x[0], x[1], x[2]))},
    {"gumbel", kNumber, kNumber, {kLocation, kWideScale},
     MYRIAD_LAW_DENSITY(gumbel_lpdf, 3), MYRIAD_LAW_TAIL(gumbel, 3),
     MYRIAD_LAW_DRAW(formulas::gumbel_rng(random, x[0], x[1]))},
    {"skew_normal", kNumber, kNumber, {kLocation, kWideScale, {"the shape", kFinite}},
     MYRIAD_LAW_DENSITY(skew_normal_lpdf, 4), MYRIAD_LAW_TAIL(skew_normal, 4),
     MYRIAD_LAW_DRAW(formulas::skew_normal_rng(random, x[0], x[1], x[2]))},
    {"exp_mod_normal", kNumber, kNumber, {kLocation, kScale, kRate},
     MYRIAD_LAW_DENSITY(exp_mod_normal_lpdf, 4), MYRIAD_LAW_TAIL(exp_mod_normal, 4),
     MYRIAD_LAW_DRAW(formulas::exp_mod_normal_rng(random, x[0], x[1], x[2]))},
    {"von_mises", kFinite, {-kPi, kPi, "from -pi to pi"}, {kLocation, {"the concentration", kFiniteFromZero}},
     MYRIAD_LAW_DENSITY(von_mises_lpdf, 3), MYRIAD_LAW_TAIL(von_mises, 3),
     MYRIAD_LAW_DRAW(formulas::von_mises_rng(random, x[0], x[1]))},

    {"lognormal", kFromZero, kFromZero, {kLocation, kScale},
     MYRIAD_LAW_DENSITY(lognormal_lpdf, 3), MYRIAD_LAW_TAIL(lognormal, 3),
     MYRIAD_LAW_DRAW(formulas::lognormal_rng(random, x[0], x[1]))},
    {"exponential", kFromZero, kFromZero, {kRate},
     MYRIAD_LAW_DENSITY(exponential_lpdf, 2), MYRIAD_LAW_TAIL(exponential, 2),
     MYRIAD_LAW_DRAW(random.exponential(x[0]))},
    {"gamma", kPositive, kFromZero, {kShape, kRate},
     MYRIAD_LAW_DENSITY(gamma_lpdf, 3), MYRIAD_LAW_TAIL(gamma, 3), MYRIAD_LAW_DRAW(random.gamma(x[0], x[1]))},
    {"chi_square", kFromZero, kFromZero, {kDegrees},
     MYRIAD_LAW_DENSITY(chi_square_lpdf, 2), MYRIAD_LAW_TAIL(chi_square, 2), MYRIAD_LAW_DRAW(random.chi_square(x[0]))},
    {"inv_gamma", kNumber, kFromZero, {kShape, kScale},
     MYRIAD_LAW_DENSITY(inv_gamma_lpdf, 3), MYRIAD_LAW_TAIL(inv_gamma, 3),
     MYRIAD_LAW_DRAW(random.inverse_gamma(x[0], x[1]))},
    {"inv_chi_square", kNumber, kFromZero, {kDegrees},
     MYRIAD_LAW_DENSITY(inv_chi_square_lpdf, 2), MYRIAD_LAW_TAIL(inv_chi_square, 2),
     MYRIAD_LAW_DRAW(formulas::inv_chi_square_rng(random, x[0]))},
    {"scaled_inv_chi_square", kNumber, kFromZero, {kDegrees, kScale},
     MYRIAD_LAW_DENSITY(scaled_inv_chi_square_lpdf, 3), MYRIAD_LAW_TAIL(scaled_inv_chi_square, 3),
     MYRIAD_LAW_DRAW(formulas::scaled_inv_chi_square_rng(random, x[0], x[1]))},
    {"weibull", kFinite, kFromZero, {kShape, kScale},
     MYRIAD_LAW_DENSITY(weibull_lpdf, 3), MYRIAD_LAW_TAIL(weibull, 3), MYRIAD_LAW_DRAW(random.weibull(x[0], x[1]))},
    {"frechet", kAboveZero, kAboveZero, {kShape, kScale},
     MYRIAD_LAW_DENSITY(frechet_lpdf, 3), MYRIAD_LAW_TAIL(frechet, 3),
     MYRIAD_LAW_DRAW(formulas::frechet_rng(random, x[0], x[1]))},
    {"rayleigh", kAboveZero, kFromZero, {kWideScale},
     MYRIAD_LAW_DENSITY(rayleigh_lpdf, 2), MYRIAD_LAW_TAIL(rayleigh, 2),
     MYRIAD_LAW_DRAW(formulas::rayleigh_rng(random, x[0]))},
    {"loglogistic", kPositive, kFromZero, {kScale, kShape},
     MYRIAD_LAW_DENSITY(loglogistic_lpdf, 3), MYRIAD_LAW_TAIL(loglogistic, 3),
     MYRIAD_LAW_DRAW(formulas::loglogistic_rng(random, x[0], x[1])), {}, {}, {}, UnivariateLaw::Cdfs::kPlainOnly},
    {"pareto", kNumber, kFromZero, {{"the minimum", kPositive}, kShape},
     MYRIAD_LAW_DENSITY(pareto_lpdf, 3), MYRIAD_LAW_TAIL(pareto, 3),
     MYRIAD_LAW_DRAW(formulas::pareto_rng(random, x[0], x[1]))},
    {"pareto_type_2", kNumber, kNumber, {kLocation, kScale, kShape},
     MYRIAD_LAW_DENSITY(pareto_type_2_lpdf, 4), MYRIAD_LAW_TAIL(pareto_type_2, 4),
     MYRIAD_LAW_DRAW(formulas::pareto_type_2_rng(random, x[0], x[1], x[2])), {},
     MYRIAD_RELATION("the variate must be at least the location", x[0] >= x[1])},

    {"uniform", kNumber, kNumber, {{"the lower bound", kFinite}, {"the upper bound", kFinite}},
     // The formula's value does not depend on the variate, so it would pass a NaN.
     MYRIAD_OF_ELEMENTS(uniform_lpdf(x[0], x[1], x[2]) + formulas::nan_unless<Number>(x[0] == x[0])),
     MYRIAD_LAW_TAIL(uniform, 3), MYRIAD_LAW_DRAW(random.uniform(x[0], x[1])),
     MYRIAD_RELATION("the lower bound must be below the upper", x[0] < x[1])},
    {"beta", kUnit, kUnit, {{"the first shape", kPositive}, {"the second shape", kPositive}},
     MYRIAD_LAW_DENSITY(beta_lpdf, 3), MYRIAD_LAW_TAIL(beta, 3), MYRIAD_LAW_DRAW(random.beta(x[0], x[1]))},
    {"beta_proportion", kUnit, kUnit, {{"the mean", kInsideUnit}, {"the precision", kPositive}},
     MYRIAD_LAW_DENSITY(beta_proportion_lpdf, 3), MYRIAD_LAW_TAIL(beta_proportion, 3),
     MYRIAD_LAW_DRAW(formulas::beta_proportion_rng(random, x[0], x[1])), {}, {}, {}, UnivariateLaw::Cdfs::kLogsOnly},
};
// clang-format on

}  // namespace continuous_laws
}  // namespace

void add_continuous_laws(Library& library) {
  for (const UnivariateLaw& law : continuous_laws::kTable) add_univariate_law(library, law);
}

}  // namespace myriad::detail::stan
