// Densities that favour one sampler or the other, chosen by the data's `kind`.
#include <myriad/model.hpp>
using namespace myriad;

struct Shapes {
  int kind, size, rows;

  void read(Data& data) {
    kind = data.count("kind", 0);
    size = data.count("size", 8);
    rows = data.count("rows", 0);
  }

  template <class Real>
  struct Parameters {
    Array<Real> x;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const { as.real("x", p.x, size); }

  MYRIAD_FN auto log_density(const auto& p) const {
    const auto prior = sum_over(size, [&](int i) {
      const auto x = p.x[i] / (1 + i);
      if (kind == 1) return -0.5 * square(floor(2 * x) / 2 + 0.25);
      if (kind == 2) return select(x < -1, -kInfinity, -0.5 * square(x));
      if (kind == 3) return select(x < 0, -0.5, -0.5) * square(max(x, 0)) - 0.5 * square(min(x, 0));
      return -0.5 * square(x);
    });
    return prior + sum_over(rows, [&](int i) { return 1e-9 * sin(p.x[i % size] + i); });
  }
};
MYRIAD_MODEL(Shapes)
