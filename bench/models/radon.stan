// Log radon, with a non-centred intercept for each county.
data {
  int N, J;
  array[N] int<lower=1, upper=J> county_idx;
  vector[N] log_radon, log_uppm, floor_measure;
}
parameters {
  vector[J] alpha_raw;
  vector[2] beta;
  real mu_alpha;
  real<lower=0> sigma_alpha, sigma_y;
}
transformed parameters {
  vector[J] alpha = mu_alpha + sigma_alpha * alpha_raw;
}
model {
  alpha_raw ~ std_normal();
  append_row(beta, mu_alpha) ~ normal(0, 10);
  [sigma_alpha, sigma_y] ~ std_normal();
  log_radon ~ normal(alpha[county_idx] + log_uppm * beta[1] + floor_measure * beta[2], sigma_y);
}
