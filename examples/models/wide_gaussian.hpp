// Independent normals whose sds run from 0.01 to 100, with a hand-written gradient.
#include <myriad/model.hpp>
using namespace myriad;

struct WideGaussian {
  Vector precision;
  void read(Data& data) {
    const int size = data.count("size", 100);
    data.require(size >= 2 && size <= 1000000, "size", "from 2 to 1e6");
    std::vector<double> values(size);
    for (int i = 0; i < size; ++i) values[i] = pow(10, 4 - 8.0 * i / (size - 1));
    precision = data.keep(values);
  }

  template <class Real>
  struct Parameters {
    Array<Real> x;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const { as.real("x", p.x, precision.size()); }

  template <class Real>
  MYRIAD_FN Real log_density(const Parameters<Real>& p) const {
    Real total = 0;
    for (int i = 0; i < p.x.size(); ++i) total -= 0.5 * precision[i] * square(p.x[i]);
    return total;
  }

  MYRIAD_FN auto gradient(const auto& p, auto& slope) const {
    for (int i = 0; i < p.x.size(); ++i) slope.x[i] = -precision[i] * p.x[i];
    return log_density(p);
  }
};
MYRIAD_MODEL(WideGaussian)
