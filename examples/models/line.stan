data {
  int<lower=0> N;
  vector[N] x, y;
}
parameters {
  real a, b;
  real<lower=0> sigma;
}
model {
  sigma ~ cauchy(0, 2.5);
  y ~ normal(a + b * x, sigma);
}
