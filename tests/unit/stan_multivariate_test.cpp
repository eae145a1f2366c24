// What the recorded cases cannot show of Stan's multivariate laws: their messages, and the size of their graphs.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "host/stan/check/compile.hpp"
#include "host/stan/run/posterior.hpp"
#include "myriad/density.hpp"
#include "myriad/errors.hpp"
#include "tests/unit/formula.hpp"

namespace myriad {
namespace {

struct NoStanFields final : detail::stan::DataFields {
  std::span<const double> read(const std::string& name, const detail::stan::Sizes&) override { throw InputError(name); }
  void require_no_field(const std::string&) override {}
  [[nodiscard]] std::string origin(const std::string& name, int) const override { return name; }
  void infer_size(const std::string&, const std::string&, int, int) override {}
};

detail::Graph gradient_of_linear_model(const std::string& statement, int rows) {
  const std::string text = fmt::format(R"(
      transformed data {{
        int N = {};
        matrix[N, 5] X = to_matrix(normal_rng(rep_array(0, 5 * N), 1), N, 5);
        vector[N] z = to_vector(normal_rng(rep_array(0, N), 1));
        array[N] int y = bernoulli_rng(rep_array(0.5, N));
        array[N] int count = binomial_rng(rep_array(3, N), 0.5);
        array[N] int grade;
        for (n in 1:N) grade[n] = categorical_rng([0.3, 0.3, 0.4]');
      }}
      parameters {{ real a; real<lower=0> s; ordered[2] cuts; vector[3] levels; matrix[5, 3] B; }}
      model {{ vector[5] b = B[:, 1]; {}; }})",
                                       rows, statement);
  const auto program = detail::stan::compile({"model.stan", text}, {});
  NoStanFields data;
  detail::stan::Posterior posterior(*program, data, 1, false, {});
  detail::Tape tape(22, 1e9);
  {
    const detail::TracingInto tracing(tape);
    tape.finish(posterior.trace(detail::Routine::kDensity, true).outputs);
  }
  return detail::DensityGraph(std::move(tape), true, 1 << 23).gradient(true);
}

TEST(StanLinearModels, AreLoopsOverTheirRows) {
  for (const char* statement :
       {"z ~ normal_id_glm(X, a, b, s)", "y ~ bernoulli_logit_glm(X, a, b)", "y ~ bernoulli_logit_glm(X, a + z, b)",
        "count ~ poisson_log_glm(X, a, b)", "count ~ neg_binomial_2_log_glm(X, a, b, s)",
        "count ~ binomial_logit_glm(3, X, a, b)", "grade ~ ordered_logistic_glm(X, b, cuts)",
        "grade ~ categorical_logit_glm(X, levels, B)", "grade ~ ordered_probit(X * b, cuts)"}) {
    EXPECT_LT(gradient_of_linear_model(statement, 2000).size(), 1000) << statement;
  }
}

TEST(StanMultivariateLaws, NameWhatIsWrongWithTheirArguments) {
  const std::pair<const char*, const char*> mistakes[] = {
      {"categorical_lpmf(3 | p)", "the category must be from 1 to 2, not 3"},
      {"categorical_rng(2 * p)", "the probabilities must sum to 1, not 2"},
      {"categorical_logit_rng(p[1:0])", "the log weights must have a size of 1 or more"},
      {"ordered_probit_lpmf(1 | 0, -p)", "must rise, but element 2 is -0.75 after -0.25"},
      {"ordered_logistic_lpmf({1, 2, 1} | p, p)", "the categories and the predictors must match in size"},
      {"multinomial_lpmf({1} | p)", "must match in size, not be 1 and 2"},
      {"multinomial_rng(p, -1)[1]", "the number of trials must be 0 or more, not -1"},
      {"dirichlet_lpdf({p, p} | {p})", "must match in size, not be 2 and 1"},
      {"multi_normal_lpdf(p | p, [[1, 2], [2, 1]])", "the covariance must be positive definite"},
      {"multi_normal_lpdf(p | p, [[1, 0], [0.5, 1]])", "symmetric, but element [2, 1] is 0.5 and [1, 2] is 0"},
      {"multi_normal_cholesky_lpdf(p | p, [[1], [1]])", "must be square, not 2 x 1"},
      {"multi_student_t_rng(3, p, [[1]])[1]", "the location and the scale matrix must match in size"},
      {"multi_gp_lpdf(I | I, [1]')", "the variate's rows and the inverse scales"},
      {"wishart_lpdf(I | 1, I)", "the degrees of freedom must be above 1, not 1"},
      {"lkj_corr_rng(-1, 1)[1, 1]", "a size of 1 or more, not -1"},
      {"poisson_log_glm_lpmf({1, 2, 3} | I, 0, p)", "the counts and the model's rows must match in size"},
      {"normal_id_glm_lpdf(p | I, 0, [1]', 1)", "the predictors' columns and the coefficients"},
      {"binomial_logit_glm_lpmf(2 | {2, 1}, I, 0, p)", "the successes must be from 0 to 1, not 2"},
      {"hmm_marginal(I, [[1, 0], [1, 1]], p)", "must sum to 1, but row 2 sums to 2"},
      {"hmm_latent_rng([[1]], I, p)[1]", "the log densities' rows and the transition matrix"},
      {"gaussian_dlm_obs_lpdf(I | I, I, p, -I, p, I)", "the state covariance must be positive semidefinite"}};
  for (const auto& [expression, words] : mistakes) {
    DensitySettings settings;
    settings.stan = fmt::format(
        "transformed data {{ vector[2] p = [0.25, 0.75]'; matrix[2, 2] I = identity_matrix(2); real r = {}; }}",
        expression);
    settings.points = {{}};
    EXPECT_THAT([&] { evaluate_density(settings); }, ::testing::ThrowsMessage<InputError>(::testing::HasSubstr(words)));
  }
}

}  // namespace
}  // namespace myriad
