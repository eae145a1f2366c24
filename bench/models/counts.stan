// Poisson counts with a non-centred effect for each group, and any number of predictions.
data {
  int<lower=1> groups, rows;
  int<lower=0> predictions;
}
parameters {
  real mu, slope;
  vector[groups] z;
}
model {
  mu ~ std_normal();
  slope ~ std_normal();
  z ~ std_normal();
  for (i in 0 : rows - 1) (1 + i % 3) ~ poisson_log(0.1 * mu + 0.1 * sin(i) * slope + 0.3 * z[1 + i % groups]);
}
generated quantities {
  array[predictions] real predicted = normal_rng(rep_vector(mu, predictions), 1);
}
