#include <myriad/model.hpp>
struct Line {
  myriad::Vector x, y;
  template <class Real>
  struct Parameters {
    Real a, b, sigma;
  };
  void read(myriad::Data& data) { y = data.vector("y"), x = data.vector("x", y.size()); }
  MYRIAD_FN void declare(auto& p, auto& as) const {
    as.real("a", p.a);
    as.real("b", p.b);
    as.positive("sigma", p.sigma);
  }
  MYRIAD_FN auto log_density(const auto& p) const {
    auto total = myriad::cauchy_lpdf(p.sigma, 0, 2.5);
    for (int i = 0; i < y.size(); ++i) total += myriad::normal_lpdf(y[i], p.a + p.b * x[i], p.sigma);
    return total;
  }
};
MYRIAD_MODEL(Line)
