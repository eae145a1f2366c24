// Parameters of every structured kind under normalised laws, so that their moments are known and the evidence is 1.
#include <myriad/model.hpp>
using namespace myriad;

struct Structured {
  Vector alpha, centre;
  Matrix covariance;

  void read(Data& data) {
    alpha = data.keep({1, 2, 4});
    centre = data.keep({1, -2});
    covariance = {data.keep({4, 1, 1, 1}), 2, 2};
  }

  template <class Real>
  struct Parameters {
    VectorOf<Real> theta, doubled;
    MatrixOf<Real> moves, lower, z, omega;
    Real rising[2];
    Real first = 0;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const {
    as.simplex("theta", p.theta, alpha.size());
    as.derived("doubled", p.doubled, 2 * p.theta);
    as.simplex("moves", p.moves, 2, 2);
    as.cholesky_factor_corr("L", p.lower, 3);
    as.derived("Omega", p.omega, multiply_lower_tri_self_transpose(p.lower));
    as.real("z", p.z, 1, 2);
    as.derived("first", p.first, p.z(0, 0));
    as.positive_ordered("rising", p.rising);
  }

  MYRIAD_FN auto log_density(const auto& p) const {
    auto spoiled = p.doubled;
    spoiled[0] = 100;
    return dirichlet_lpdf(p.doubled / 2, alpha) + dirichlet_lpdf(p.moves.row(0), 3) +
           dirichlet_lpdf(p.moves.row(1), 2) + lkj_corr_cholesky_lpdf(p.lower, 2) +
           multi_normal_cholesky_lpdf(p.z, centre, cholesky_decompose(covariance)) + exponential_lpdf(p.rising, 1) +
           std::log(2.0);
  }
};
MYRIAD_MODEL(Structured)
