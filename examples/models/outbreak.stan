// An epidemic's susceptible and infected shares, fitted to simulated daily counts of the sick among 1000 people.
functions {
  vector spread(real day, vector shares, real contacts, real recovery) {
    real infections = contacts * shares[1] * shares[2];
    return [-infections, infections - recovery * shares[2]]';
  }
}
data {
  int<lower=1> N;
  array[N] real day;
  array[N] int<lower=0> sick;
}
parameters {
  real<lower=0> contacts, recovery;
}
model {
  array[N] vector[2] shares = ode_rk45(spread, [0.995, 0.005]', 0, day, contacts, recovery);
  contacts ~ lognormal(0, 0.5);
  recovery ~ lognormal(-1, 0.5);
  sick ~ poisson(1000 * to_vector(shares[ : , 2]));
}
generated quantities {
  real R0 = contacts / recovery;
}
