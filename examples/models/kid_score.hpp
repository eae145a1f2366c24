// Children's test scores against their mothers' IQ (Gelman and Hill 2007).
#include <myriad/model.hpp>
using namespace myriad;

struct KidScore {
  Vector score, iq;
  void read(Data& data) {
    score = data.vector("kid_score");
    iq = data.vector("mom_iq", score.size());
  }

  template <class Real>
  struct Parameters {
    Real beta[2], sigma;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const {
    as.real("beta", p.beta);
    as.positive("sigma", p.sigma);
  }

  // Summing the squares first takes one logarithm in all, not one for each child.
  template <class Real>
  MYRIAD_FN Real log_density(const Parameters<Real>& p) const {
    Real squares = 0;
    for (int i = 0; i < score.size(); ++i) squares += square(score[i] - p.beta[0] - p.beta[1] * iq[i]);
    return cauchy_lpdf(p.sigma, 0, 2.5) - score.size() * log(p.sigma) - 0.5 * squares / square(p.sigma);
  }
};
MYRIAD_MODEL(KidScore)
