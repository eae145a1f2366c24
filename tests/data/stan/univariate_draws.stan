// Written by scripts/record_scalar_cases.py.
functions {
  vector below(real y, row_vector edges) {
    vector[size(edges)] holds;
    for (k in 1:size(edges)) holds[k] = y <= edges[k];
    return holds;
  }
}
data {
  int varies;  // whether the laws' parameters follow a draw
}
generated quantities {
  real one = varies ? uniform_rng(0, 1) < 2 : 1;
  vector[5] std_normal_1 = below(std_normal_rng(), [-1.88, -0.6743, -5.31e-22, 0.6748, 1.881]);
  vector[5] normal_1 = below(normal_rng(0.5 * one, 1.5 * one), [-2.32, -0.5117, 0.5, 1.512, 3.321]);
  vector[5] student_t_1 = below(student_t_rng(3.0 * one, 0.5 * one, 1.5 * one), [-3.924, -0.647, 0.5, 1.648, 4.928]);
  vector[5] student_t_2 = below(student_t_rng(0.7 * one, 0.0 * one, 1.0 * one), [-28.2, -1.2, -7.184e-22, 1.201, 28.21]);
  vector[5] cauchy_1 = below(cauchy_rng(0.5 * one, 1.5 * one), [-15.36, -0.9995, 0.5, 2.0, 16.37]);
  vector[5] logistic_1 = below(logistic_rng(0.5 * one, 1.5 * one), [-4.713, -1.147, 0.5, 2.148, 5.715]);
  vector[5] double_exponential_1 = below(double_exponential_rng(0.5 * one, 1.5 * one), [-3.719, -0.5396, 0.5, 1.54, 4.722]);
  vector[5] skew_double_exponential_1 = below(skew_double_exponential_rng(0.5 * one, 1.5 * one, 0.3 * one), [-1.966, 0.3047, 1.342, 3.075, 8.38]);
  vector[5] skew_double_exponential_2 = below(skew_double_exponential_rng(0.5 * one, 1.5 * one, 0.9 * one), [-25.01, -9.102, -3.907, -0.8672, 1.503]);
  vector[5] gumbel_1 = below(gumbel_rng(0.5 * one, 1.5 * one), [-1.382, 0.01006, 1.05, 2.369, 5.741]);
  vector[5] skew_normal_1 = below(skew_normal_rng(0.5 * one, 1.5 * one, 2.0 * one), [-0.192, 0.8315, 1.484, 2.224, 3.756]);
  vector[5] skew_normal_2 = below(skew_normal_rng(0.5 * one, 1.5 * one, -0.4 * one), [-2.645, -0.9087, 0.05859, 1.024, 2.743]);
  vector[5] exp_mod_normal_1 = below(exp_mod_normal_rng(0.5 * one, 1.5 * one, 0.7 * one), [-1.52, 0.5273, 1.76, 3.124, 6.299]);
  vector[5] von_mises_1 = below(von_mises_rng(0.5 * one, 1.5 * one), [-1.596, -0.1345, 0.5, 1.135, 2.596]);
  vector[5] von_mises_2 = below(von_mises_rng(-1.0 * one, 300.0 * one), [5.179, 5.245, 5.284, 5.324, 5.394]);
  vector[5] von_mises_3 = below(von_mises_rng(0.0 * one, 0.0 * one), [-2.953, -1.569, -1.692e-21, 1.571, 2.955]);
  vector[5] lognormal_1 = below(lognormal_rng(0.5 * one, 1.5 * one), [0.09821, 0.5996, 1.65, 4.537, 27.7]);
  vector[5] exponential_1 = below(exponential_rng(1.5 * one), [0.02031, 0.1919, 0.4622, 0.9243, 2.339]);
  vector[5] gamma_1 = below(gamma_rng(2.5 * one, 1.5 * one), [0.301, 0.8916, 1.451, 2.209, 4.126]);
  vector[5] gamma_2 = below(gamma_rng(0.2 * one, 0.1 * one), [1.587e-07, 0.006378, 0.2075, 1.789, 13.81]);
  vector[5] gamma_3 = below(gamma_rng(5000.0 * one, 4100.0 * one), [1.188, 1.208, 1.22, 1.232, 1.252]);
  vector[5] chi_square_1 = below(chi_square_rng(3.0 * one), [0.2451, 1.213, 2.367, 4.109, 8.953]);
  vector[5] inv_gamma_1 = below(inv_gamma_rng(2.5 * one, 1.5 * one), [0.2426, 0.4529, 0.6895, 1.122, 3.324]);
  vector[5] inv_chi_square_1 = below(inv_chi_square_rng(3.0 * one), [0.1118, 0.2434, 0.4229, 0.8252, 4.08]);
  vector[5] scaled_inv_chi_square_1 = below(scaled_inv_chi_square_rng(3.0 * one, 0.7 * one), [0.1643, 0.3579, 0.6216, 1.213, 6.0]);
  vector[5] weibull_1 = below(weibull_rng(2.5 * one, 1.5 * one), [0.3713, 0.9116, 1.296, 1.71, 2.479]);
  vector[5] frechet_1 = below(frechet_rng(2.5 * one, 1.5 * one), [0.9082, 1.317, 1.738, 2.469, 6.062]);
  vector[5] rayleigh_1 = below(rayleigh_rng(1.5 * one), [0.3704, 1.138, 1.767, 2.499, 3.973]);
  vector[5] loglogistic_1 = below(loglogistic_rng(1.5 * one, 2.5 * one), [0.3735, 0.9668, 1.5, 2.329, 6.027]);
  vector[5] pareto_1 = below(pareto_rng(0.5 * one, 1.5 * one), [0.5107, 0.606, 0.7939, 1.26, 5.183]);
  vector[5] pareto_type_2_1 = below(pareto_type_2_rng(-0.5 * one, 2.0 * one, 1.5 * one), [-0.4587, -0.07715, 0.6748, 2.54, 18.22]);
  vector[5] uniform_1 = below(uniform_rng(-0.5 * one, 3.0 * one), [-0.3948, 0.375, 1.25, 2.125, 2.896]);
  vector[5] beta_1 = below(beta_rng(2.5 * one, 1.5 * one), [0.1906, 0.4695, 0.6479, 0.8008, 0.9565]);
  vector[5] beta_2 = below(beta_rng(0.3 * one, 4.0 * one), [1.599e-06, 0.001884, 0.01979, 0.08942, 0.3804]);
  vector[5] beta_proportion_1 = below(beta_proportion_rng(0.4 * one, 5.0 * one), [0.0744, 0.243, 0.3857, 0.5439, 0.793]);
  vector[2] bernoulli_1 = below(bernoulli_rng(0.3 * one), [0.0, 1.0]);
  vector[2] bernoulli_logit_1 = below(bernoulli_logit_rng(-0.7 * one), [0.0, 1.0]);
  vector[5] binomial_1 = below(binomial_rng(10, 0.4 * one), [1.0, 3.0, 4.0, 5.0, 7.0]);
  vector[5] binomial_2 = below(binomial_rng(300, 0.9 * one), [260.0, 267.0, 270.0, 274.0, 279.0]);
  vector[5] beta_binomial_1 = below(beta_binomial_rng(10, 2.5 * one, 1.5 * one), [1.0, 4.0, 7.0, 8.0, 10.0]);
  vector[4] hypergeometric_1 = below(hypergeometric_rng(5, 6, 8), [1.0, 2.0, 3.0, 4.0]);
  vector[5] hypergeometric_2 = below(hypergeometric_rng(500, 600, 300), [320.0, 329.0, 333.0, 338.0, 347.0]);
  vector[5] discrete_range_1 = below(discrete_range_rng(-2, 4), [-2.0, -1.0, 1.0, 3.0, 4.0]);
  vector[5] poisson_1 = below(poisson_rng(2.5 * one), [0.0, 1.0, 2.0, 3.0, 6.0]);
  vector[5] poisson_2 = below(poisson_rng(80.0 * one), [64.0, 74.0, 80.0, 86.0, 97.0]);
  vector[5] poisson_log_1 = below(poisson_log_rng(1.5 * one), [1.0, 3.0, 4.0, 6.0, 9.0]);
  vector[5] neg_binomial_1 = below(neg_binomial_rng(2.5 * one, 0.7 * one), [0.0, 1.0, 3.0, 5.0, 10.0]);
  vector[5] neg_binomial_2_1 = below(neg_binomial_2_rng(6.5 * one, 0.7 * one), [0.0, 1.0, 4.0, 9.0, 28.0]);
  vector[5] neg_binomial_2_log_1 = below(neg_binomial_2_log_rng(1.5 * one, 3.0 * one), [0.0, 2.0, 4.0, 6.0, 12.0]);
  vector[5] beta_neg_binomial_1 = below(beta_neg_binomial_rng(4.5 * one, 3.5 * one, 2.5 * one), [0.0, 1.0, 3.0, 6.0, 19.0]);
  vector[3] yule_simon_1 = below(yule_simon_rng(1.5 * one), [1.0, 2.0, 12.0]);
}
