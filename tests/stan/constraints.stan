functions {
#include included/weights.stanfunctions
}
transformed data {
  vector[3] floors = [-1, negative_infinity(), 2]';
  vector[3] ceilings = [0.5, 3, positive_infinity()]';
}
parameters {
  real<lower=1> above;
  real<upper=-above> below;
  real<lower=below, upper=above> between;
  vector<lower=floors, upper=ceilings>[3] mixed;
  array[2] vector<lower={floors, floors - 1}>[3] repeated;
  row_vector<offset=between, multiplier=above>[2] scaled;
  vector<multiplier=[1, 2, 3]'>[3] stretched;
  array[2, 2] matrix<lower=0>[2, 3] deep;
  ordered[4] rising;
  array[2] positive_ordered[3] positive;
  array[2] simplex[4] shares;
  simplex[1] whole;
  unit_vector[3] direction;
  sum_to_zero_vector[4] contrasts;
  sum_to_zero_matrix[3, 4] interactions;
  column_stochastic_matrix[3, 4] by_column;
  row_stochastic_matrix[3, 4] by_row;
  cholesky_factor_corr[4] corr_factor;
  cholesky_factor_cov[3] square_factor;
  cholesky_factor_cov[4, 2] tall_factor;
  array[2] corr_matrix[4] corr;
  cov_matrix[3] cov;
  vector[0] nothing;
  tuple(real<lower=0>, simplex[3]) pair;
  array[2] tuple(array[2] real<upper=0>, tuple(ordered[2], matrix[2, 2])) nested;
  vector[6] raw;
}
transformed parameters {
  vector[3] made = lower_upper_bound_jacobian(raw[1 : 3], -2, [1, 2, 3]');
  simplex[4] made_simplex = simplex_jacobian(raw[4 : 6]);
  real cube = raw[1] ^ 3 + raw[1];
  jacobian += log(3 * square(raw[1]) + 1);
}
model {
  target += weigh({above, below, between, cube}) + weigh(mixed) + weigh(scaled) + weigh(stretched);
  for (i in 1 : 2) {
    target += i * (weigh(repeated[i]) + weigh(positive[i]) + weigh(shares[i]) + weigh(corr[i]));
    for (j in 1 : 2) target += (i + 3 * j) * weigh(deep[i, j]);
    target += i * (weigh(nested[i].1) + weigh(nested[i].2.1) + 2 * weigh(nested[i].2.2));
  }
  target += weigh(rising) + weigh(whole) + weigh(direction) + weigh(contrasts) + weigh(interactions);
  target += weigh(by_column) + weigh(by_row) + weigh(corr_factor) + weigh(square_factor) + weigh(tall_factor);
  target += weigh(cov) + pair.1 * weigh(pair.2) + weigh(made) + weigh(made_simplex) + weigh(raw) + sum(nothing);
  target += weigh(corr_matrix_unconstrain(corr[1])) + weigh(cov_matrix_unconstrain(cov));
  target += weigh(simplex_unconstrain(shares[2])) + weigh(sum_to_zero_unconstrain(interactions));
  target += weigh(stochastic_row_unconstrain(by_row)) + weigh(cholesky_factor_corr_unconstrain(corr_factor));
  target += weigh(cholesky_factor_cov_unconstrain(tall_factor)) + weigh(stochastic_column_unconstrain(by_column));
}
