// Draws from the newer laws, and the functions of whole vectors at fixed arguments, for test_language_backends.py.
#include <myriad/model.hpp>
using namespace myriad;

struct Vectors {
  static constexpr bool kDifferentiable = false;
  Vector v, categories;
  Matrix m;
  Indices order;

  void read(Data& data) {
    v = data.vector("v");
    categories = data.counts("categories");
    m = data.matrix("m");
    order = data.indices("categories", {}, v.size());
  }

  template <class Real>
  struct Parameters {
    Real u;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const { as.real("u", p.u); }
  MYRIAD_FN void direct(auto& p, auto& random) const { p.u = random.uniform(); }

  template <class Real>
  MYRIAD_FN void generate(const Parameters<Real>&, auto& random, auto& out) const {
    const VectorOf<Real> x = v;
    const auto lower = cholesky_decompose(MatrixOf<Real>(m));
    out("product", m * x);
    out("restored", lower * transpose(lower));
    out("solved", lower * mdivide_left_tri_low(lower, x));
    out("gathered", x[order]);
    out("softmax", softmax(1000 + x));
    out("mixed", cumulative_sum(elt_divide(elt_multiply(x, col(m, 1)), exp(-x))));
    out("kernel", diag_pre_multiply(segment(x, 1, 2), add_diag(gp_exp_quad_cov(segment(x, 0, 2), 2, x[2]), 0.5)));
    const Real figures[] = {sum(x),
                            log_sum_exp(x),
                            categorical_lpmf(categories, softmax(x)),
                            categorical_logit_lpmf(categories[0], x),
                            ordered_logistic_lpmf(categories, x[0], segment(x, 1, 2)),
                            normal_lpdf(x, v[0], exp(x))};
    out("figures", figures);

    out("logistic", random.logistic(1, 2));
    out("weibull", random.weibull(2, 3));
    out("binomial_logit", random.binomial_logit(10, 1));
    out("bernoulli_logit", random.bernoulli_logit(1));
    out("poisson_log", random.poisson_log(1));
    out("neg_binomial_2", random.neg_binomial_2_log(1, 3));
    out("categorical", random.categorical_logit(x));
    out("ordered_logistic", random.ordered_logistic(x[0], segment(x, 1, 2)));
    out("dirichlet", random.dirichlet(exp(x)));
    out("Omega", multiply_lower_tri_self_transpose(random.lkj_corr_cholesky(3, 2)));
    out("multi_normal", random.multi_normal_cholesky(x, lower));
  }
};
MYRIAD_MODEL(Vectors)
