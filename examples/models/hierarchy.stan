// Groups with means about mu, each seen once with unit noise. The spread tau is known, so the posterior is too.
data {
  int<lower=1> J;
  vector[J] y;
  real<lower=0> tau;
}
parameters {
  real mu;
  vector[J] theta;
}
model {
  theta ~ normal(mu, tau);
  y ~ normal(theta, 1);
}
