// Stan's laws of one whole number.
#include "myriad/model/distributions/count_laws.hpp"
#include "host/stan/library/univariate_laws.hpp"
#include "myriad/model/distributions/draws.hpp"

namespace myriad::detail::stan {
namespace {
namespace count_laws {

using namespace domains;

constexpr ScalarArgument kTrials{"the number of trials", kCount}, kChance{"the probability", kUnit};
constexpr ScalarArgument kFirstShape{"the first shape", kPositive}, kSecondShape{"the second shape", kPositive};
constexpr ScalarArgument kPrecision{"the precision", kPositive};
constexpr ScalarRelation kWithinTrials =
    MYRIAD_RELATION("the variate must be at most the number of trials", x[0] <= x[1]);

// clang-format off
constexpr UnivariateLaw kTable[] = {
    {"bernoulli", kBinary, kInt, {kChance},
     MYRIAD_LAW_DENSITY(bernoulli_lpmf, 2), MYRIAD_LAW_TAIL(bernoulli, 2), MYRIAD_LAW_DRAW(random.bernoulli(x[0]))},
    {"bernoulli_logit", kBinary, kInt, {{"the log odds", kNumber}},
     MYRIAD_LAW_DENSITY(bernoulli_logit_lpmf, 2), nullptr, MYRIAD_LAW_DRAW(random.bernoulli_logit(x[0]))},
    {"binomial", kCount, kInt, {kTrials, kChance},
     MYRIAD_LAW_DENSITY(binomial_lpmf, 3), MYRIAD_LAW_TAIL(binomial, 3), MYRIAD_LAW_DRAW(random.binomial(x[0], x[1])),
     {}, kWithinTrials},
    {"binomial_logit", kCount, kInt, {kTrials, {"the log odds", kFinite}},
     MYRIAD_LAW_DENSITY(binomial_logit_lpmf, 3), nullptr, nullptr, {}, kWithinTrials},
    {"beta_binomial", kInt, kInt, {kTrials, kFirstShape, kSecondShape},
     MYRIAD_LAW_DENSITY(beta_binomial_lpmf, 4), MYRIAD_LAW_TAIL(beta_binomial, 4),
     MYRIAD_LAW_DRAW(formulas::beta_binomial_rng(random, x[0], x[1], x[2]))},
    {"hypergeometric", kCount, kInt,
     {{"the number of draws", kCount}, {"the number of successes", kCount}, {"the number of failures", kCount}},
     MYRIAD_LAW_DENSITY(hypergeometric_lpmf, 4), nullptr,
     MYRIAD_LAW_DRAW(formulas::hypergeometric_rng(random, x[0], x[1], x[2])),
     MYRIAD_RELATION("the draws must be at most the successes and failures together", x[0] <= x[1] + x[2]),
     MYRIAD_RELATION("the variate must be a number of successes that can be drawn",
                     x[0] <= x[1] && x[0] <= x[2] && x[1] - x[0] <= x[3]), {}, UnivariateLaw::Cdfs::kAll, false},
    {"discrete_range", kInt, kInt, {{"the lower bound", kInt}, {"the upper bound", kInt}},
     MYRIAD_LAW_DENSITY(discrete_range_lpmf, 3), MYRIAD_LAW_TAIL(discrete_range, 3),
     MYRIAD_LAW_DRAW(formulas::discrete_range_rng(random, x[0], x[1])),
     MYRIAD_RELATION("the lower bound must be at most the upper", x[0] <= x[1])},

    {"poisson", kCount, kInt, {{"the rate", kFromZero}},
     MYRIAD_LAW_DENSITY(poisson_lpmf, 2), MYRIAD_LAW_TAIL(poisson, 2), MYRIAD_LAW_DRAW(random.poisson(x[0])), {}, {},
     MYRIAD_RELATION("the rate must be below 2^30", x[0] < 0x1p30)},
    {"poisson_log", kCount, kInt, {{"the log rate", kNumber}},
     MYRIAD_LAW_DENSITY(poisson_log_lpmf, 2), nullptr, MYRIAD_LAW_DRAW(random.poisson_log(x[0])), {}, {},
     MYRIAD_RELATION("the rate must be below 2^30", x[0] < 30 * formulas::kLogTwo)},
    {"neg_binomial", kCount, kInt, {{"the shape", kPositive}, {"the rate", kPositive}},
     MYRIAD_LAW_DENSITY(neg_binomial_lpmf, 3), MYRIAD_LAW_TAIL(neg_binomial, 3),
     MYRIAD_LAW_DRAW(random.neg_binomial(x[0], x[1]))},
    {"neg_binomial_2", kCount, kInt, {{"the mean", kPositive}, kPrecision},
     MYRIAD_LAW_DENSITY(neg_binomial_2_lpmf, 3), MYRIAD_LAW_TAIL(neg_binomial_2, 3),
     MYRIAD_LAW_DRAW(random.neg_binomial_2(x[0], x[1]))},
    {"neg_binomial_2_log", kCount, kInt, {{"the log mean", kFinite}, kPrecision},
     MYRIAD_LAW_DENSITY(neg_binomial_2_log_lpmf, 3), nullptr, MYRIAD_LAW_DRAW(random.neg_binomial_2_log(x[0], x[1]))},
    {"beta_neg_binomial", kCount, kInt, {{"the number of successes", kPositive}, kFirstShape, kSecondShape},
     MYRIAD_LAW_DENSITY(beta_neg_binomial_lpmf, 4), MYRIAD_LAW_TAIL(beta_neg_binomial, 4),
     MYRIAD_LAW_DRAW(formulas::beta_neg_binomial_rng(random, x[0], x[1], x[2]))},
    {"yule_simon", {1, kInfinity, "at least 1", true}, kInt, {{"the shape", kPositive}},
     MYRIAD_LAW_DENSITY(yule_simon_lpmf, 2), MYRIAD_LAW_TAIL(yule_simon, 2),
     MYRIAD_LAW_DRAW(formulas::yule_simon_rng(random, x[0]))},
};
// clang-format on

}  // namespace count_laws
}  // namespace

void add_count_laws(Library& library) {
  for (const UnivariateLaw& law : count_laws::kTable) add_univariate_law(library, law);
}

}  // namespace myriad::detail::stan
