// A hidden Markov model with normal emissions. The forward algorithm sums over the hidden states.
#include <myriad/model.hpp>
using namespace myriad;

struct HiddenMarkov {
  int states;
  Vector y;

  void read(Data& data) {
    states = data.count("K");
    y = data.vector("y");
  }

  template <class Real>
  struct Parameters {
    MatrixOf<Real> theta;  // row k holds the chances of each state after state k
    VectorOf<Real> mu;
    Real sigma;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const {
    as.simplex("theta", p.theta, states, states);
    as.positive_ordered("mu", p.mu, states);
    as.positive("sigma", p.sigma);
  }

  template <class Real>
  MYRIAD_FN Real log_density(const Parameters<Real>& p) const {
    const MatrixOf<Real> into = transpose(p.theta);
    VectorOf<Real> belief(states, 1.0 / states);
    Real total = normal_lpdf(p.mu, 0, 10) + exponential_lpdf(p.sigma, 1);
    for (const double seen : y) {
      VectorOf<Real> joint = log(into * belief);
      for (int k = 0; k < states; ++k) joint[k] += normal_lpdf(seen, p.mu[k], p.sigma);
      total += log_sum_exp(joint);
      belief = softmax(joint);
    }
    return total;
  }
};
MYRIAD_MODEL(HiddenMarkov)
