// A model written against release 0.1, with every optional member and the habits that it allowed. It must build and
// run unchanged. mu is N(1.5, 0.5) in its posterior, and each z is a standard normal.
#include <myriad/model.hpp>
using namespace myriad;

struct Released {
  static constexpr bool kProperPrior = true;
  struct Nested {
    Vector values;
  };
  Nested observed;
  Vector weights[2], row;
  Matrix x, kept;
  Indices group;
  const double* raw;

  void read(Data& data) {
    observed.values = data.vector("y");
    x = data.matrix("x", observed.values.size(), 2);
    group = data.indices("group", observed.values.size(), 2);
    data.fallback("w", {1, 1, 1});
    weights[0] = data.positives("w");
    weights[1] = data.counts("n", 3, 1);
    data.require(data.real("a", 1) + data.positive("b", 1) + data.count("c", 1) == 3, "a", "1");
    data.require(!data.has("none"), "y", 0, "given");
    data.note("remark", "a remark");
    kept = Matrix(data.keep({1, 0, 0, 1}), 2, 2);
    row = x.row(2);
    raw = observed.values.begin() + 1;
  }

  template <class Real>
  struct Parameters {
    Real mu;
    Array<Real> z;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const {
    as.real("mu", p.mu);
    as.real("z", p.z, 2);
  }

  MYRIAD_FN double observation(int i) const { return raw[i - 1] * weights[0][i] * weights[1][i] * row[group[i]]; }

  MYRIAD_FN auto log_prior(const auto& p) const {
    const double zero[2] = {0, 0};
    return normal_lpdf(p.mu, 0, 1) + multi_normal_lpdf(p.z, zero, kept);
  }

  template <class Real>
  MYRIAD_FN Real log_likelihood(const Parameters<Real>& p) const {
    // A view of a local buffer, and a dot product over the length of its first argument.
    Real buffer[3] = {p.mu, 0, 7};
    const Array<Real> coefficients(buffer, 3, 1);
    Real total = 0;
    for (int i = 0; i < 3; ++i) total += normal_lpdf(observation(i), dot(kept.row(0), coefficients), 1);
    return total;
  }

  /// Its value leaves out the constants.
  MYRIAD_FN auto gradient(const auto& p, auto& slope) const {
    slope.mu = 6 - 4 * p.mu;
    for (int i = 0; i < 2; ++i) slope.z[i] = -p.z[i];
    return -2 * square(p.mu - 1.5) - 0.5 * dot(p.z, p.z);
  }

  MYRIAD_FN void draw_prior(auto& p, auto& random) const {
    p.mu = random.normal(0, 1);
    const double zero[2] = {0, 0};
    random.multi_normal(p.z, zero, kept);
  }

  MYRIAD_FN void initial(auto& p, auto& random) const { p.mu += random.uniform(); }

  MYRIAD_FN double propose(const auto& from, auto& to, auto& random) const {
    to.mu = random.normal(from.mu, 0.7);
    for (int i = 0; i < 2; ++i) to.z[i] = random.normal(from.z[i], 1.4);
    return 0;
  }

  MYRIAD_FN void gibbs(auto& p, auto& update) const {
    update("mu", [&](auto& step) { step.walk(p.mu, [&](const auto& mu) { return normal_lpdf(mu, 1.5, 0.5); }); });
    update("z", [&](auto& step) {
      auto view = p.z;
      for (int i = 0; i < 2; ++i) view[i] = step.normal();
    });
  }

  MYRIAD_FN void direct(auto& p, auto& random) const {
    draw_prior(p, random);
    p.mu = 1.5 + 0.5 * p.mu;
  }

  /// It writes to a copy of an Array, and does not read the original again.
  MYRIAD_FN void generate(const auto& p, auto& random, auto& out) const {
    auto shifted = p.z.slice(0, 2);
    for (int i = 0; i < 2; ++i) out("shifted", i, shifted[i] += p.mu);
    out("picked", lookup(observed.values, random.bernoulli(0.5)));
  }
};
MYRIAD_MODEL(Released)
