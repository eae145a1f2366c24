#pragma once

#include <myriad/model.hpp>

#include "laws.hpp"

/// Draws x[1] from a law with parameters a and b, and shows its log density. x[2] is the draw before, or for a pair,
/// its other half.
struct Variates {
  int law;
  double a, b;
  myriad::Vector mean;
  myriad::Matrix factor, inverse_factor;

  void read(myriad::Data& data) {
    law = data.count("law");
    a = data.real("a");
    b = data.real("b");
    mean = data.keep({1, -2});
    factor = {data.keep({a, 0, b, 1}), 2, 2};
    inverse_factor = {data.keep({1 / a, 0, -b / a, 1}), 2, 2};
  }

  template <class Real>
  struct Parameters {
    Real x[2];
  };

  MYRIAD_FN void declare(auto& p, auto& as) const { as.real("x", p.x); }

  MYRIAD_FN auto draw(auto& random) const {
    switch (law) {
      case kUniform:
        return random.uniform(a, b);
      case kNormal:
        return random.normal(a, b);
      case kStudent:
        return random.student_t(a, b, 2);
      case kGamma:
        return random.gamma(a, b);
      case kInverseGamma:
        return random.inverse_gamma(a, b);
      case kChiSquare:
        return random.chi_square(a);
      case kBeta:
        return random.beta(a, b);
      case kExponential:
        return random.exponential(a);
      case kBinomial:
        return random.binomial(a, b);
      case kPoisson:
        return random.poisson(a);
      default:
        return random.bernoulli(a);
    }
  }

  MYRIAD_FN void direct(auto& p, auto& random) const {
    if (law == kMultiNormal) return random.multi_normal(p.x, mean, factor);
    p.x[1] = p.x[0];
    p.x[0] = draw(random);
  }

  template <class Real>
  MYRIAD_FN Real log_density_of(const Real (&x)[2]) const {
    using namespace myriad;
    switch (law) {
      case kUniform:
        return uniform_lpdf(x[0], a, b);
      case kNormal:
        return normal_lpdf(x[0], a, b);
      case kStudent:
        return student_t_lpdf(x[0], Real(a), b, 2);
      case kGamma:
        return gamma_lpdf(x[0], Real(a), b);
      case kInverseGamma:
        return inverse_gamma_lpdf(x[0], a, b);
      case kChiSquare:
        return chi_square_lpdf(x[0], a);
      case kBeta:
        return beta_lpdf(x[0], a, b);
      case kExponential:
        return exponential_lpdf(x[0], a);
      case kBinomial:
        return binomial_lpmf(x[0], a, b);
      case kPoisson:
        return poisson_lpmf(x[0], a);
      case kBernoulli:
        return bernoulli_lpmf(x[0], a);
      default:
        return multi_normal_lpdf(x, mean, inverse_factor);
    }
  }

  MYRIAD_FN void generate(const auto& p, auto&, auto& out) const { out("log_density", log_density_of(p.x)); }
};

MYRIAD_MODEL(Variates)
