// Rubin's (1981) hierarchical model of coaching effects, for schools.csv. The offset and multiplier make the chains move
// in its non-centred form.
data {
  int<lower=1> J;
  vector[J] effect;
  vector<lower=0>[J] error;
}
parameters {
  real mu;
  real<lower=0> tau;
  vector<offset=mu, multiplier=tau>[J] theta;
}
model {
  mu ~ normal(0, 5);
  tau ~ cauchy(0, 5);
  theta ~ normal(mu, tau);
  effect ~ normal(theta, error);
}
generated quantities {
  real new_school = normal_rng(mu, tau);
  int first_is_best = theta[1] == max(theta);
}
