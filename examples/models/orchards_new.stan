// For `generate`, on draws of orchards.stan: trees in an orchard that the fit has not seen.
data {
  int<lower=1> N;
  vector[N] water;
}
parameters {
  real mu, beta;
  real<lower=0> tau, sigma;
}
generated quantities {
  real alpha_new = normal_rng(mu, tau);
  array[N] real y_new = normal_rng(alpha_new + beta * water, sigma);
}
