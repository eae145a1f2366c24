// Hidden Markov models, and dynamic linear models.
#include "host/stan/library/multivariate_domain.hpp"
#include "host/stan/values/draw_stream.hpp"
#include "myriad/model/distributions/hidden_states.hpp"

namespace myriad::detail::stan {
namespace {

Value hidden_markov_law(const Call& call, LawDomain& domain) {
  const int states = domain.side_of("the transition matrix", call[1]);
  domain.match("the log densities' rows", call[0].rows(), "the transition matrix", states);
  domain.match("the initial probabilities", call[2].count(), "the transition matrix", states);
  domain.require_simplexes("the transition probabilities", call[1]);
  domain.require_simplexes("the initial probabilities", call[2]);
  const MatrixOf<Number> log_densities = to_matrix_of(call[0]);
  const MatrixOf<Number> transitions = to_matrix_of(call[1]);
  const VectorOf<Number> initial = to_vector_of(call[2].numbers());
  if (domain.is_named("state_prob"))
    return to_value(distributions::hmm_hidden_state_prob(log_densities, transitions, initial));
  const Number log_likelihood = distributions::hmm_marginal(log_densities, transitions, initial);
  if (domain.is_named("marginal")) return log_likelihood;
  domain.expect("the log likelihood of the series", log_likelihood, LawDomain::kFinite);
  return to_value(distributions::hmm_latent_rng(call.context.random(), log_densities, transitions, initial));
}

/// From the matrix, or from its diagonal.
MatrixOf<Number> observation_covariance_of(const Value& given, LawDomain& domain) {
  if (vector_count(given) >= 0) {
    domain.require_semidefinite("the observation covariance", given);
    return to_matrix_of(given);
  }
  domain.expect("the observation variances", given, LawDomain::kFinite);
  for (const Number& variance : given.numbers())
    domain.require(variance >= 0, [] { return "the observation variances must be 0 or more"; });
  return newer::add_diag(MatrixOf<Number>(given.count(), given.count()), to_vector_of(given.numbers()));
}

Value dynamic_linear_density(const Call& call, LawDomain& domain) {
  const int states = domain.side_of("the transition matrix", call[2]);
  domain.match("the design's columns", call[1].columns(), "the series' rows", call[0].rows());
  domain.match("the observation covariance", call[3].sizes()[0], "the series' rows", call[0].rows());
  domain.match("the design's rows", call[1].rows(), "the transition matrix", states);
  domain.match("the state covariance", call[4].rows(), "the transition matrix", states);
  domain.match("the initial mean", call[5].count(), "the transition matrix", states);
  domain.match("the initial covariance", call[6].rows(), "the transition matrix", states);
  domain.expect("the series", call[0], LawDomain::kFinite);
  domain.expect("the design", call[1], LawDomain::kFinite);
  domain.expect("the transition matrix", call[2], LawDomain::kFinite);
  domain.expect("the initial mean", call[5], LawDomain::kFinite);
  domain.require_semidefinite("the state covariance", call[4]);
  domain.require_semidefinite("the initial covariance", call[6]);
  return distributions::gaussian_dlm_obs_lpdf(to_matrix_of(call[0]), to_matrix_of(call[1]), to_matrix_of(call[2]),
                                              observation_covariance_of(call[3], domain), to_matrix_of(call[4]),
                                              to_vector_of(call[5].numbers()), to_matrix_of(call[6]));
}

}  // namespace

void add_hidden_state_laws(Library& library) {
  add_checked_law(library, "hmm_marginal", "real(matrix, matrix, vector)", hidden_markov_law);
  add_checked_law(library, "hmm_hidden_state_prob", "matrix(matrix, matrix, vector)", hidden_markov_law);
  add_checked_law(library, "hmm_latent_rng", "int[](matrix, matrix, vector)", hidden_markov_law);
  add_checked_law(library, "gaussian_dlm_obs_lpdf",
                  "real(matrix, matrix, matrix, vector|matrix, matrix, vector, matrix)", dynamic_linear_density);
}

}  // namespace myriad::detail::stan
