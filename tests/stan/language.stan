functions {
#include included/weights.stanfunctions
  int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }
  real huber(real x) {
    if (x > 0.3) return 0.3 * x - 0.045;
    if (x < -0.3) {
      if (x < -100) reject("far out: ", x);
      return -0.3 * x - 0.045;
    }
    return 0.5 * square(x);
  }
  real first_above(vector x, real level) {
    for (value in x) {
      if (value > level) return value;
    }
    return sum(x);
  }
  real root(real x) {
    real guess = 1;
    while (1) {
      real next = 0.5 * (guess + x / guess);
      if (abs(next - guess) < 1e-15) return next;
      guess = next;
    }
    return not_a_number();
  }
  int rank_of(real x, vector all) {
    int below = 0;
    for (value in all) below += value <= x;
    return below;
  }
  real tilted_lpdf(real y, real slope) { return -square(y) + slope * y; }
  real tilted_lccdf(real y, real slope) { return -exp(y - slope); }
  real tilted_lcdf(real y, real slope) { return log1m_exp(tilted_lccdf(y | slope)); }
  real capped_lpmf(int n, real rate) { return poisson_lpmf(n | rate) - rate / 7; }
  void shrink_lp(real x) {
    if (x > 0) {
      x ~ tilted(0.5);
      return;
    }
    target += 3 * x;
  }
  real grow_jacobian(real x) {
    jacobian += x;
    return exp(x);
  }
  tuple(real, vector) halves(vector x) { return (sum(x) / 2, x / 2); }
  real part_lpdf(array[] real y, int first, int last, vector mu) { return normal_lupdf(y | mu[first : last], 2); }
  vector job(vector shared, vector own, data array[] real reals, data array[] int ints) {
    return rep_vector(shared[1] * own[1] + reals[1], ints[1]);
  }
}
data {
  array[4] real y;
  array[3] int counts;
  matrix[2, 3] X;
  array[2, 2] row_vector[2] cube;
  tuple(int, vector[2]) given;
  array[2] tuple(real, array[2] int) listed;
}
transformed data {
  array[5] int ints = {7 %/% 2, -7 %/% 2, -7 % 3, fibonacci(10), 1 + 2 * 3 %/% 2};
  array[0] int none = ints[3 : 2];
}
parameters {
  vector[6] x;
  real<lower=0.5, upper=4> t;
}
transformed parameters {
  real<lower=0> grown = grow_jacobian(x[6]);
}
model {
  matrix[3, 2] m = to_matrix(x, 3, 2);
  vector[6] v = x;
  array[2, 3] real a = to_array_2d(m');
  target += -x[1] ^ 2 + 2 ^ -x[2] + weigh(to_vector(ints) * x[3] / 20) + size(none) * x[1];

  // Indices, slices and assignments that overlap.
  v[2 : 5] = v[1 : 4];
  v[{6, 1}] = v[{1, 6}];
  m[2] .*= m[3];
  m[ : , 1] += m[{3, 3, 1}, 2];
  a[1][2 : ] = a[2, : 2];
  target += weigh(v) + weigh(m) + weigh(a[1]) + weigh(a[ : , 3]) + weigh(m[2 : 3][{2, 1}, 1]) + weigh(X * m);
  for (element in m) target += 0.1 * element * (element - v[1]);
  for (row in a) target += row[1] * row[3];
  target += weigh(cube[2, 1] * x[2]) + weigh(cube[ : , 2, 1]) * x[3];

  // Tuples.
  {
    real half;
    vector[6] rest;
    array[2] tuple(real, vector[6]) kept = {halves(x), halves(v)};
    (half, rest) = halves(v .* x);
    kept[2].2[3] = half;
    kept[1] = kept[2];
    target += weigh(rest) + kept[1].1 * weigh(kept[1].2) + given.1 * weigh(given.2 * x[1]);
    target += listed[2].1 * x[listed[1].2[2]] + x[listed[2].2[1]];
  }

  // Branches that differ between chains.
  for (i in 1 : 6) {
    real kept = 1;
    if (x[i] > 0.5) continue;
    if (x[i] < -0.8 && i > 2) break;
    else if (x[i] < 0 || log(x[i]) < -2) kept = x[i] * t;
    target += huber(x[i]) * kept + (x[i] > 0 ? sqrt(x[i]) : x[i]);
    shrink_lp(x[i]);
  }
  target += first_above(x, 0.4) + weigh(x[1] > x[2] ? v : x);
  v[rank_of(x[1], x)] = t;
  target += weigh(v) + square(x[rank_of(x[2], x)]) + x[1 + rank_of(x[3], x) %/% 2];

  // Loops whose length differs between chains.
  target += root(t) * x[1];
  {
    real term = 1;
    real series = 0;
    int k = 0;
    while (term > 1e-13) {
      k += 1;
      series += term;
      target += 0.01 * term * x[2];
      term *= t / k;
    }
    target += log(series);
    for (j in 1 : rank_of(x[4], x)) target += x[j] * j;
  }

  // Densities, and their truncations.
  t ~ cauchy(x[1], 2) T[0.5, 4];
  y ~ gumbel(x[2], t) T[-3, ];
  y ~ logistic(x[1 : 4], t) T[ , 5];
  y ~ cauchy(x[3 : 6], t) T[-3 - t, 6];
  counts ~ poisson(t) T[1, ];
  counts[2] ~ binomial(9, inv_logit(x[5])) T[2, 8];
  t ~ tilted(x[4]) T[0.25, ];
  counts[1] ~ capped(grown);
  target += reduce_sum(part_lupdf, y, 1, x);
  target += weigh(map_rect(job, x[1 : 1], {x[2 : 3], x[4 : 5]}, {{0.5}, {1.5}}, {{1}, {2}}));
}
