// Party identification on ideology, race, age group, education, gender and income, with flat priors.
data {
  int N;
  vector[N] partyid7, real_ideo, race_adj, educ1, gender, income;
  array[N] int age_discrete;
}
transformed data {
  matrix[N, 9] x;
  for (i in 1 : N) {
    int age = age_discrete[i];
    x[i] = [1, real_ideo[i], race_adj[i], age == 2, age == 3, age == 4, educ1[i], gender[i], income[i]];
  }
}
parameters {
  vector[9] beta;
  real<lower=0> sigma;
}
model {
  partyid7 ~ normal(x * beta, sigma);
}
