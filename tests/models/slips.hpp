// Five standard normals. `slip` numbers a mistake to make, and `unbounded` takes a logarithm that needs a bound.
#include <myriad/model.hpp>

struct Slips {
  int slip, unbounded;
  myriad::Vector ones;
  myriad::Matrix column;
  const double* nothing;

  void read(myriad::Data& data) {
    slip = data.count("slip", 0);
    unbounded = data.count("unbounded", 0);
    ones = data.keep({1, 1, 1});
    column = {ones, 3, 1};
    if (slip == 1) slip += static_cast<int>(ones[ones.size()]);
    if (slip == 2) slip += std::vector<int>().at(0);
  }

  template <class Real>
  struct Parameters {
    myriad::Array<Real> z;
    Real a[2];
  };

  MYRIAD_FN void declare(auto& p, auto& as) const {
    as.real("z", p.z, 3);
    as.real("a", p.a);
  }

  /// 1 if this is the mistake to make, and otherwise 0.
  [[nodiscard]] MYRIAD_FN int at(int mistake) const { return slip == mistake ? 1 : 0; }

  MYRIAD_FN auto log_density(const auto& p) const {
    using namespace myriad;
    auto total = -0.5 * (dot(p.z, p.z) + square(p.a[1 + at(3) + 2 * at(13)])) + 0 * p.z[-at(4)] * column(0, at(5));
    if (slip >= 6) total += 0 * (slip / (slip - 6) + (slip == 7 ? *nothing : 0));  // NOLINT(bugprone-integer-division)
    if (unbounded == 1) return total + log(p.a[0]) - p.a[0];
    return total - 0.5 * square(p.a[0]);
  }

  MYRIAD_FN auto gradient(const auto& p, auto& slope) const {
    for (int i = 0; i < 3 - at(12); ++i) slope.z[i] = -p.z[i];
    for (int i = 0; i < 2; ++i) slope.a[i] = -p.a[i];
    return log_density(p);
  }

  MYRIAD_FN void generate(const auto& p, auto&, auto& out) const { out("last", 2 * p.z[2 + at(8)]); }
  MYRIAD_FN void initial(auto& p, auto&) const { p.z[2 + at(9)] *= 2; }

  MYRIAD_FN double propose(const auto& from, auto& to, auto& random) const {
    auto moved = slip == 10 ? from.z : to.z;
    moved[0] += random.normal();
    return 0;
  }

  MYRIAD_FN void gibbs(auto& p, auto& update) const {
    update("z", [&](auto& step) {
      step.walk(p.z[0], [&](const auto& value) {
        auto moved = p;
        if (slip == 11) moved.z[0] = value;
        return -0.5 * value * value;
      });
    });
  }
};
MYRIAD_MODEL(Slips)
