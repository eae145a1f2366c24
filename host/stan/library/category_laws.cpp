// Laws of categories, of their counts, and of their probabilities.
#include "host/stan/library/multivariate_domain.hpp"
#include "host/stan/values/draw_stream.hpp"
#include "myriad/model/distributions/categories.hpp"
#include "myriad/model/multivariate_densities.hpp"

namespace myriad::detail::stan {
namespace {

/// Probabilities, log weights or concentrations, as the function's name says.
VectorOf<Number> category_weights(const Value& weights, LawDomain& domain) {
  if (domain.is_named("logit")) {
    domain.require_some("the log weights", weights.count());
    domain.expect("the log weights", weights, LawDomain::kFinite);
  } else if (domain.is_named("dirichlet")) {
    domain.require_some("the concentrations", weights.count());
    domain.expect("the concentrations", weights, LawDomain::kPositiveFinite);
  } else {
    domain.require_simplexes("the probabilities", weights);
  }
  return to_vector_of(weights.numbers());
}

Value categorical_mass(const Call& call, LawDomain& domain) {
  const VectorOf<Number> weights = category_weights(call[1], domain);
  domain.expect_between("the category", call[0], Number(1), Number(weights.size()));
  const bool of_logs = domain.is_named("logit");
  const Number log_total = of_logs ? log_sum_exp_of(call[1].numbers()) : 0;
  return newer::sum_over(call[0].count(), [&](int i) {
    const Number& category = call[0][i];
    const Number weight = category.is_constant() ? weights[to_int(category) - 1]
                                                 : of_category(category, weights, of_logs ? -kInfinity : 0);
    return of_logs ? weight - log_total : log(weight);
  });
}

Value categorical_draw(const Call& call, LawDomain& domain) {
  const VectorOf<Number> weights = category_weights(call[0], domain);
  RandomSource& random = call.context.random();
  return domain.is_named("logit") ? random.categorical_logit(weights) : random.categorical(weights);
}

void check_ordinal_scale(const Value& predictor, const Value& cuts, LawDomain& domain) {
  domain.expect("the predictor", predictor, LawDomain::kFinite);
  domain.expect("the cut points", cuts, LawDomain::kFinite);
  domain.require_rising("the cut points", cuts);
}

Value ordered_mass(const Call& call, LawDomain& domain) {
  const int count = call[0].count();
  if (!call[1].is_scalar()) domain.match("the categories", count, "the predictors", call[1].count());
  if (vector_count(call[2]) >= 0) domain.match("the categories", count, "the array of cut points", call[2].rows());
  const int categories = vector_length(call[2]) + 1;
  domain.expect_between("the category", call[0], Number(1), Number(categories));
  check_ordinal_scale(call[1], call[2], domain);
  const bool probit = domain.is_named("probit");
  return newer::sum_over(count, [&](int i) {
    const VectorOf<Number> cuts = vector_at(call[2], i);
    return log_mass_at(call[0][i], categories, [&](double category) {
      return probit ? distributions::ordered_probit_lpmf(category, call[1][i], cuts)
                    : newer::ordered_logistic_lpmf(category, call[1][i], cuts);
    });
  });
}

Value ordered_draw(const Call& call, LawDomain& domain) {
  check_ordinal_scale(call[0], call[1], domain);
  const VectorOf<Number> cuts = to_vector_of(call[1].numbers());
  RandomSource& random = call.context.random();
  return domain.is_named("probit") ? distributions::ordered_probit_rng(random, call[0].number(), cuts)
                                   : random.ordered_logistic(call[0].number(), cuts);
}

Value multinomial_mass(const Call& call, LawDomain& domain) {
  domain.match("the counts", call[0].count(), "the categories", call[1].count());
  domain.expect("the counts", call[0], LawDomain::kNotNegative);
  const VectorOf<Number> counts = to_vector_of(call[0].numbers());
  const VectorOf<Number> weights = category_weights(call[1], domain);
  if (domain.is_named("dirichlet")) return distributions::dirichlet_multinomial_lpmf(counts, weights);
  return domain.is_named("logit") ? distributions::multinomial_logit_lpmf(counts, weights)
                                  : distributions::multinomial_lpmf(counts, weights);
}

Value multinomial_draw(const Call& call, LawDomain& domain) {
  const VectorOf<Number> weights = category_weights(call[0], domain);
  domain.expect("the number of trials", call[1], LawDomain::kNotNegative);
  const Number& trials = call[1].number();
  RandomSource& random = call.context.random();
  if (domain.is_named("dirichlet")) return to_value(distributions::dirichlet_multinomial_rng(random, weights, trials));
  return to_value(domain.is_named("logit") ? distributions::multinomial_logit_rng(random, weights, trials)
                                           : distributions::multinomial_rng(random, weights, trials));
}

Value dirichlet_density(const Call& call, LawDomain& domain) {
  const int simplexes = vector_count(call[0]);
  const int laws = vector_count(call[1]);
  if (simplexes >= 0 && laws >= 0) domain.match("the array of simplexes", simplexes, "that of concentrations", laws);
  if (simplexes == 0 || laws == 0) return Number(0);
  domain.match("the simplex", vector_length(call[0]), "the concentrations", vector_length(call[1]));
  domain.expect("the concentrations", call[1], LawDomain::kPositive);
  domain.require_simplexes("the simplex", call[0]);
  return newer::sum_over(std::max({simplexes, laws, 1}),
                         [&](int i) { return newer::dirichlet_lpdf(vector_at(call[0], i), vector_at(call[1], i)); });
}

Value dirichlet_draw(const Call& call, LawDomain& domain) {
  const VectorOf<Number> concentrations = category_weights(call[0], domain);
  return to_value(call.context.random().dirichlet(concentrations));
}

}  // namespace

void add_category_laws(Library& library) {
  for (const char* name : {"categorical_lpmf", "categorical_logit_lpmf"})
    add_checked_law(library, name, "real(ints, vector)", categorical_mass);
  for (const char* name : {"categorical_rng", "categorical_logit_rng"})
    add_checked_law(library, name, "int(vector)", categorical_draw);
  add_checked_law(library, "ordered_logistic_lpmf", "real(int, real, vector); real(int[], vector, vector|vector[])",
                  ordered_mass);
  add_checked_law(library, "ordered_probit_lpmf", "real(int, real, vector); real(int[], real|vector, vector|vector[])",
                  ordered_mass);
  for (const char* name : {"ordered_logistic_rng", "ordered_probit_rng"})
    add_checked_law(library, name, "int(real, vector)", ordered_draw);
  for (const char* name : {"multinomial_lpmf", "multinomial_logit_lpmf", "dirichlet_multinomial_lpmf"})
    add_checked_law(library, name, "real(int[], vector)", multinomial_mass);
  for (const char* name : {"multinomial_rng", "multinomial_logit_rng", "dirichlet_multinomial_rng"})
    add_checked_law(library, name, "int[](vector, int)", multinomial_draw);
  add_checked_law(library, "dirichlet_lpdf", "real(vectors, vectors)", dirichlet_density);
  add_checked_law(library, "dirichlet_rng", "vector(vector)", dirichlet_draw);
}

}  // namespace myriad::detail::stan
