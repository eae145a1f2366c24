// Generalised linear models. Each row is one whole sum and then its density, which the roll-up pass makes a loop of.
#include "host/stan/library/multivariate_domain.hpp"
#include "host/stan/values/draw_stream.hpp"
#include "myriad/model/regression_densities.hpp"

namespace myriad::detail::stan {
namespace {

/// The rows of a matrix of predictors; or one row, which stands for as many as the other arguments have.
class DesignRows {
 public:
  DesignRows(const Value& design, const Value& coefficients, LawDomain& domain)
      : design_(design), coefficients_(coefficients), domain_(domain), count_(vector_count(design)) {
    domain.match("the predictors' columns", vector_length(design), "the coefficients", coefficients.sizes()[0]);
    domain.expect("the predictors", design, LawDomain::kFinite);
    domain.expect("the coefficients", coefficients, LawDomain::kFinite);
  }

  /// For an argument that is one number, or has one for each row.
  Value along(const char* what, const Value& value) {
    if (value.is_scalar()) return value;
    if (count_ < 0) count_ = value.count();
    domain_.match(what, value.count(), "the model's rows", count_);
    return value;
  }

  Value intercepts(const Value& value) {
    domain_.expect("the intercept", value, LawDomain::kFinite);
    return along("the intercepts", value);
  }

  [[nodiscard]] int count() const { return count_ < 0 ? 1 : count_; }

  /// With a matrix of coefficients, times that column of it.
  [[nodiscard]] Number product(int row, int column = 0) const {
    const std::span<const Number> x = vector_count(design_) < 0 ? design_.numbers() : row_of(design_, row);
    const int stride = vector_count(coefficients_) < 0 ? 1 : coefficients_.columns();
    Number total = 0;
    for (size_t j = 0; j < x.size(); ++j) total += x[j] * coefficients_[j * stride + column];
    return total;
  }

 private:
  const Value& design_;
  const Value& coefficients_;
  LawDomain& domain_;
  int count_;
};

Value normal_glm_density(const Call& call, LawDomain& domain) {
  DesignRows rows(call[1], call[3], domain);
  const Value y = rows.along("the outcomes", call[0]);
  const Value intercept = rows.intercepts(call[2]);
  const Value sd = rows.along("the scales", call[4]);
  domain.expect("the outcome", y, LawDomain::kFinite);
  domain.expect("the scale", sd, LawDomain::kPositiveFinite);
  return newer::sum_over(rows.count(),
                         [&](int i) { return myriad::normal_lpdf(y[i], rows.product(i) + intercept[i], sd[i]); });
}

Value bernoulli_glm_mass(const Call& call, LawDomain& domain) {
  DesignRows rows(call[1], call[3], domain);
  const Value y = rows.along("the outcomes", call[0]);
  const Value intercept = rows.intercepts(call[2]);
  domain.expect_between("the outcome", y, Number(0), Number(1));
  return newer::sum_over(rows.count(),
                         [&](int i) { return myriad::bernoulli_logit_lpmf(y[i], rows.product(i) + intercept[i]); });
}

Value bernoulli_glm_draw(const Call& call, LawDomain& domain) {
  DesignRows rows(call[0], call[2], domain);
  const Value intercept = rows.intercepts(call[1]);
  Numbers draws(rows.count());
  for (int i = 0; i < rows.count(); ++i)
    draws[i] = call.context.random().bernoulli_logit(rows.product(i) + intercept[i]);
  return Value::list(std::move(draws));
}

Value binomial_glm_mass(const Call& call, LawDomain& domain) {
  DesignRows rows(call[2], call[4], domain);
  const Value y = rows.along("the successes", call[0]);
  const Value trials = rows.along("the trials", call[1]);
  const Value intercept = rows.intercepts(call[3]);
  domain.expect_between("the successes", y, Number(0), trials);
  return newer::sum_over(
      rows.count(), [&](int i) { return newer::binomial_logit_lpmf(y[i], trials[i], rows.product(i) + intercept[i]); });
}

/// Poisson's, or with a fifth argument the negative binomial.
Value count_glm_mass(const Call& call, LawDomain& domain) {
  DesignRows rows(call[1], call[3], domain);
  const Value y = rows.along("the counts", call[0]);
  const Value intercept = rows.intercepts(call[2]);
  domain.expect("the count", y, LawDomain::kNotNegative);
  const bool dispersed = call.count() == 5;
  if (dispersed) domain.expect("the precision", call[4], LawDomain::kPositiveFinite);
  return newer::sum_over(rows.count(), [&](int i) {
    const Number log_mean = rows.product(i) + intercept[i];
    return dispersed ? newer::neg_binomial_2_log_lpmf(y[i], log_mean, call[4].number())
                     : newer::poisson_log_lpmf(y[i], log_mean);
  });
}

Value ordered_glm_mass(const Call& call, LawDomain& domain) {
  DesignRows rows(call[1], call[2], domain);
  const Value y = rows.along("the categories", call[0]);
  const VectorOf<Number> cuts = to_vector_of(call[3].numbers());
  domain.expect_between("the category", y, Number(1), Number(cuts.size() + 1));
  domain.expect("the cut points", call[3], LawDomain::kFinite);
  domain.require_rising("the cut points", call[3]);
  return newer::sum_over(rows.count(), [&](int i) {
    const Number predictor = rows.product(i);
    return log_mass_at(y[i], cuts.size() + 1,
                       [&](double category) { return newer::ordered_logistic_lpmf(category, predictor, cuts); });
  });
}

Value categorical_glm_mass(const Call& call, LawDomain& domain) {
  DesignRows rows(call[1], call[3], domain);
  const Value y = rows.along("the categories", call[0]);
  VectorOf<Number> log_weights(call[2].count());
  domain.match("the intercepts", log_weights.size(), "the coefficients' columns", call[3].columns());
  domain.expect("the intercepts", call[2], LawDomain::kFinite);
  domain.expect_between("the category", y, Number(1), Number(log_weights.size()));
  return newer::sum_over(rows.count(), [&](int i) {
    for (int k = 0; k < log_weights.size(); ++k) log_weights[k] = rows.product(i, k) + call[2][k];
    return of_category(y[i], log_weights, -kInfinity) - log_sum_exp_of({log_weights.begin(), log_weights.end()});
  });
}

}  // namespace

void add_linear_models(Library& library) {
  const auto of_counts = [](const std::string& rest) {
    return "real(ints, matrix, real|vector, vector" + rest + "); real(int[], row_vector, real|vector, vector" + rest +
           ")";
  };
  add_checked_law(library, "normal_id_glm_lpdf",
                  "real(real|vector, matrix, real|vector, vector, real|vector); "
                  "real(vector, row_vector, real|vector, vector, real|vector)",
                  normal_glm_density);
  add_checked_law(library, "bernoulli_logit_glm_lpmf", of_counts(""), bernoulli_glm_mass);
  add_checked_law(library, "bernoulli_logit_glm_rng", "int[](row_vector|matrix, vector, vector)", bernoulli_glm_draw);
  add_checked_law(library, "binomial_logit_glm_lpmf",
                  "real(ints, ints, matrix, real, vector); real(int, int, matrix, vector, vector); "
                  "real(int[], int[], matrix, vector, vector); real(int[], int[], row_vector, real|vector, vector)",
                  binomial_glm_mass);
  add_checked_law(library, "poisson_log_glm_lpmf", of_counts(""), count_glm_mass);
  add_checked_law(library, "neg_binomial_2_log_glm_lpmf", of_counts(", real"), count_glm_mass);
  add_checked_law(library, "ordered_logistic_glm_lpmf", "real(ints, row_vector|matrix, vector, vector)",
                  ordered_glm_mass);
  add_checked_law(library, "categorical_logit_glm_lpmf", "real(ints, row_vector|matrix, vector, matrix)",
                  categorical_glm_mass);
}

}  // namespace myriad::detail::stan
