// The yields of apple trees. Each orchard has a level of its own, and all share the effect of water.
data {
  int<lower=1> N, J;
  array[N] int<lower=1, upper=J> orchard;
  vector[N] water, y;
  int<lower=0, upper=1> prior_only;
}
parameters {
  real mu, beta;
  real<lower=0> tau, sigma;
  vector[J] z;
}
transformed parameters {
  vector[J] alpha = mu + tau * z;
}
model {
  mu ~ normal(40, 10);
  beta ~ normal(0, 5);
  tau ~ normal(0, 10);
  sigma ~ normal(0, 10);
  z ~ std_normal();
  if (!prior_only) y ~ normal(alpha[orchard] + beta * water, sigma);
}
generated quantities {
  array[N] real y_rep = normal_rng(alpha[orchard] + beta * water, sigma);
  vector[N] log_lik;
  for (n in 1:N) log_lik[n] = normal_lpdf(y[n] | alpha[orchard[n]] + beta * water[n], sigma);
}
