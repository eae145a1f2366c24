// The log price of diamonds on centred predictors. The first column of X is the intercept's.
#include <myriad/model.hpp>
using namespace myriad;

struct Diamonds {
  Vector y;
  Matrix x;

  void read(Data& data) {
    y = data.vector("Y", data.count("N"));
    const Matrix given = data.matrix("X", y.size(), data.count("K"));
    VectorOf<double> means(given.columns());
    for (int j = 0; j < given.columns(); ++j) means[j] = sum(col(given, j)) / y.size();
    std::vector<double> centred;
    for (int i = 0; i < y.size(); ++i) {
      for (int j = 1; j < given.columns(); ++j) centred.push_back(given(i, j) - means[j]);
    }
    x = {data.keep(centred), y.size(), given.columns() - 1};
  }

  template <class Real>
  struct Parameters {
    Array<Real> b;
    Real intercept, sigma;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const {
    as.real("b", p.b, x.columns());
    as.real("Intercept", p.intercept);
    as.positive("sigma", p.sigma);
  }

  MYRIAD_FN auto log_density(const auto& p) const {
    return std_normal_lpdf(p.b) + student_t_lpdf(p.intercept, 3, 8, 10) + student_t_lpdf(p.sigma, 3, 0, 10) +
           normal_lpdf(y, p.intercept + x * p.b, p.sigma);
  }
};
MYRIAD_MODEL(Diamonds)
