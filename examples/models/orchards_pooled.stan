// As orchards.stan, but as if all orchards were alike.
data {
  int<lower=1> N;
  vector[N] water, y;
}
parameters {
  real mu, beta;
  real<lower=0> sigma;
}
model {
  mu ~ normal(40, 10);
  beta ~ normal(0, 5);
  sigma ~ normal(0, 10);
  y ~ normal(mu + beta * water, sigma);
}
generated quantities {
  vector[N] log_lik;
  for (n in 1:N) log_lik[n] = normal_lpdf(y[n] | mu + beta * water[n], sigma);
}
