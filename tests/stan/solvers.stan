functions {
#include included/weights.stanfunctions
  vector pendulum(real t, vector y, real damping, vector drive, int power) {
    return [y[2], -sin(y[1]) - damping * y[2] ^ power + drive[1] * cos(drive[2] * t)]';
  }
  // Robertson's reactions, whose rates span nine powers of ten.
  vector reactions(real t, vector y, vector k) {
    real slow = 0.04 * k[1] * y[1] - 1e4 * k[2] * y[2] * y[3];
    real fast = 3e7 * k[3] * square(y[2]);
    return [-slow, slow - fast, fast]';
  }
  array[] real decay(real t, array[] real y, array[] real theta, data array[] real x_r, data array[] int x_i) {
    return {-theta[1] * y[1] + (y[1] > 100 ? 0 : x_r[1]), theta[1] * y[1] - theta[2] * y[2]};
  }
  real bump(real x, real xc, array[] real theta, data array[] real x_r, data array[] int x_i) {
    return exp(-square(x - theta[1]) * theta[2]);
  }
  real poles(real x, real xc, array[] real theta, data array[] real x_r, data array[] int x_i) {
    return x ^ (theta[1] - 1) * (x > 0.5 ? xc : 1 - x) ^ (theta[2] - 1);
  }
  vector circle(vector z, real radius, vector slope) { return [dot_self(z) - square(radius), z[2] - slope[1] * z[1]]'; }
  vector cubic(vector z, vector theta, data array[] real x_r, data array[] int x_i) {
    return [z[1] ^ 3 + theta[1] * z[1] - theta[2]]';
  }
}
transformed data {
  array[0] int no_ints;
  real known = ode_rk45_tol(pendulum, [1, 0]', 0, {2.0}, 1e-12, 1e-12, 100000, 0.1, [0, 0]', 1)[1, 1];
}
parameters {
  vector<lower=0.3, upper=2>[6] p;
}
model {
  array[3] real times = {1, 1.5 + p[6], 5};
  for (y in ode_rk45_tol(pendulum, [p[1], 0]', -p[5], times, 1e-11, 1e-11, 100000, p[2], p[3 : 4], 1))
    target += known * weigh(y);
  for (y in ode_ckrk_tol(pendulum, p[1 : 2], 0, {2.0}, 1e-11, 1e-11, 100000, 0.2, [1, 2]', 1)) target += weigh(y);
  for (y in ode_adams(pendulum, [1, 0]', 0, {2.0}, p[2], p[3 : 4], 1)) target += weigh(y);
  for (y in ode_bdf_tol(reactions, [1, 0, 0]', 0, {0.4, 40, 4000}, 1e-10, 1e-14, 100000, p[1 : 3]))
    target += weigh(y .* [1, 1e4, 1]');
  for (y in integrate_ode_rk45(decay, {p[1], 0}, 0, times, {p[2], p[3]}, {0.3}, no_ints, 1e-11, 1e-11, 1e5))
    target += weigh(y);
  for (y in integrate_ode_bdf(decay, {1.0, 0}, 0, {3.0}, {p[4], p[5]}, {0.3}, no_ints)) target += weigh(y);

  target += integrate_1d(bump, negative_infinity(), positive_infinity(), {p[1], p[2]}, {0.0}, no_ints);
  target += integrate_1d(bump, p[3], positive_infinity(), {p[1], p[2]}, {0.0}, no_ints);
  target += integrate_1d(bump, -p[4], p[5], {p[1], p[2]}, {0.0}, no_ints, 1e-10);
  target += integrate_1d(poles, 0, 1, {p[3], p[4]}, {0.0}, no_ints);

  target += weigh(solve_newton_tol(circle, [1, 1]', 1e-12, 1e-10, 200, p[1], p[2 : 2]));
  target += weigh(solve_powell(circle, [1, 1]', p[3], p[4 : 4]));
  target += weigh(algebra_solver(cubic, [0.5]', p[5 : 6], {0.0}, no_ints));
}
