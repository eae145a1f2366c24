// Regression by a Gaussian process. The curve is integrated out, and drawn at every fourth point afterwards.
#include <myriad/model.hpp>
using namespace myriad;

struct GaussianProcess {
  Vector x, y;

  void read(Data& data) {
    x = data.vector("x");
    y = data.vector("y", x.size());
  }

  template <class Real>
  struct Parameters {
    Real length, alpha, sigma;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const {
    as.positive("length", p.length);
    as.positive("alpha", p.alpha);
    as.positive("sigma", p.sigma);
  }

  MYRIAD_FN auto factor(const auto& p) const {
    return cholesky_decompose(add_diag(gp_exp_quad_cov(x, p.alpha, p.length), square(p.sigma)));
  }

  MYRIAD_FN auto log_density(const auto& p) const {
    return inverse_gamma_lpdf(p.length, 5, 5) + std_normal_lpdf(p.alpha) + std_normal_lpdf(p.sigma) +
           multi_normal_cholesky_lpdf(y, 0, factor(p));
  }

  template <class Real>
  MYRIAD_FN void generate(const Parameters<Real>& p, auto& random, auto& out) const {
    const MatrixOf<Real> lower = factor(p);
    const MatrixOf<Real> prior = gp_exp_quad_cov(x, p.alpha, p.length);
    const VectorOf<Real> white = mdivide_left_tri_low(lower, y);
    for (int i = 0; i < x.size(); i += 4) {
      const VectorOf<Real> weights = mdivide_left_tri_low(lower, prior.row(i));
      out("f", i, random.normal(dot_product(weights, white), sqrt(prior(i, i) - dot_self(weights))));
    }
  }
};
MYRIAD_MODEL(GaussianProcess)
