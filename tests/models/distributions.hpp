// Evaluates some of <myriad/distributions.hpp> on rows of (function, four arguments), for
// test_distributions_backends.py.
#include <myriad/distributions.hpp>
#include <myriad/model.hpp>

struct Distributions {
  static constexpr bool kDifferentiable = false;
  myriad::Matrix rows;
  myriad::Vector times;

  void read(myriad::Data& data) {
    rows = data.matrix("rows", {}, 5);
    times = data.vector("times");
  }

  template <class Real>
  struct Parameters {
    Real gumbel;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const { as.real("gumbel", p.gumbel); }
  MYRIAD_FN void direct(auto& p, auto& random) const { p.gumbel = myriad::distributions::gumbel_rng(random, 1, 2); }

  /// The test reads their names from here.
  template <class Real>
  MYRIAD_OUTLINE Real apply(int function, const Real& a, const Real& b, const Real& c, const Real& d) const {
    using namespace myriad;
    using namespace myriad::distributions;
    int listed = 0;
#define MYRIAD_CASE(expression) \
  if (function == listed++) return expression
    MYRIAD_CASE(student_t_lcdf(a, b, c, d));
    MYRIAD_CASE(gamma_lccdf(a, b, c));
    MYRIAD_CASE(normal_cdf(a, b, c));
    MYRIAD_CASE(pareto_lpdf(a, b, c));
    MYRIAD_CASE(std_normal_log_qf(a));
    MYRIAD_CASE(digamma(a));
#undef MYRIAD_CASE
    return 0;
  }

  /// For each row, the value and its slope in each argument.
  template <class Real>
  MYRIAD_FN void generate(const Parameters<Real>&, auto&, auto& out) const {
    using Number = myriad::detail::Dual<typename Real::Element, 1>;
    out("of_vector", myriad::distributions::rayleigh_lccdf(times, Real(2)));
    for (int i = 0; i < 4 * rows.rows(); ++i) {
      const myriad::Vector row = rows.row(i / 4);
      Number x[4] = {row[1], row[2], row[3], row[4]};
      x[i % 4].slope[0] = 1;
      const Number result = apply(static_cast<int>(row[0]), x[0], x[1], x[2], x[3]);
      out("figure", 2 * i, result.value);
      out("figure", 2 * i + 1, result.slope[0]);
    }
  }
};
MYRIAD_MODEL(Distributions)
