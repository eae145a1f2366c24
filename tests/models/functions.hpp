// Evaluates the functions of the manual's table on rows of (function, four arguments), for test_functions_backends.py.
#include <myriad/model.hpp>

struct Functions {
  static constexpr bool kDifferentiable = false;
  static constexpr int kCount = 60;
  myriad::Matrix rows, root;

  void read(myriad::Data& data) {
    rows = data.matrix("rows", {}, 5);
    root = {data.keep({2, -1, 0, -0.5}), 2, 2};
  }

  template <class Real>
  struct Parameters {
    Real unused;
  };

  MYRIAD_FN void declare(auto& p, auto& as) const { as.real("unused", p.unused); }
  MYRIAD_FN void direct(auto& p, auto& random) const { p.unused = random.uniform(); }

  /// In the order of NAMES in the test's reference. `First` or `Other` may be plain numbers, which take other paths.
  template <class Result, class First, class Other>
  MYRIAD_OUTLINE Result apply(int function, const First& a, const Other& b, const Other& c, const Other& d) const {
    using namespace myriad;
    int listed = 0;
#define MYRIAD_CASE(expression) \
  if (function == listed++) return expression
    MYRIAD_CASE(exp(a));
    MYRIAD_CASE(expm1(a));
    MYRIAD_CASE(log(a));
    MYRIAD_CASE(log1p(a));
    MYRIAD_CASE(sqrt(a));
    MYRIAD_CASE(pow(a, b));
    MYRIAD_CASE(square(a));
    MYRIAD_CASE(abs(a));
    MYRIAD_CASE(floor(a));
    MYRIAD_CASE(sin(a));
    MYRIAD_CASE(cos(a));
    MYRIAD_CASE(tanh(a));
    MYRIAD_CASE(atan(a));
    MYRIAD_CASE(erf(a));
    MYRIAD_CASE(erfc(a));
    MYRIAD_CASE(lgamma(a));
    MYRIAD_CASE(log1p_exp(a));
    MYRIAD_CASE(log_sum_exp(a, b));
    MYRIAD_CASE(log_mix(a, b, c));
    MYRIAD_CASE(multiply_log(a, b));
    MYRIAD_CASE(logit(a));
    MYRIAD_CASE(inv_logit(a));
    MYRIAD_CASE(normal_cdf(a));
    MYRIAD_CASE(lbeta(a, b));
    MYRIAD_CASE(lchoose(a, b));
    MYRIAD_CASE(uniform_lpdf(a, b, c));
    MYRIAD_CASE(normal_lpdf(a, b, c));
    MYRIAD_CASE(lognormal_lpdf(a, b, c));
    MYRIAD_CASE(laplace_lpdf(a, b, c));
    MYRIAD_CASE(cauchy_lpdf(a, b, c));
    MYRIAD_CASE(student_t_lpdf(a, b, c, d));
    MYRIAD_CASE(exponential_lpdf(a, b));
    MYRIAD_CASE(gamma_lpdf(a, b, c));
    MYRIAD_CASE(inverse_gamma_lpdf(a, b, c));
    MYRIAD_CASE(chi_square_lpdf(a, b));
    MYRIAD_CASE(beta_lpdf(a, b, c));
    MYRIAD_CASE(bernoulli_lpmf(a, b));
    MYRIAD_CASE(bernoulli_logit_lpmf(a, b));
    MYRIAD_CASE(binomial_lpmf(a, b, c));
    MYRIAD_CASE(poisson_lpmf(a, b));
    MYRIAD_CASE(log1m_exp(a));
    MYRIAD_CASE(log_inv_logit(a));
    MYRIAD_CASE(std_normal_lpdf(a));
    MYRIAD_CASE(logistic_lpdf(a, b, c));
    MYRIAD_CASE(weibull_lpdf(a, b, c));
    MYRIAD_CASE(binomial_logit_lpmf(a, b, c));
    MYRIAD_CASE(poisson_log_lpmf(a, b));
    MYRIAD_CASE(neg_binomial_lpmf(a, b, c));
    MYRIAD_CASE(neg_binomial_2_lpmf(a, b, c));
    MYRIAD_CASE(neg_binomial_2_log_lpmf(a, b, c));
    MYRIAD_CASE(normal_lcdf(a, b, c));
    MYRIAD_CASE(normal_lccdf(a, b, c));
    MYRIAD_CASE(exponential_lcdf(a, b));
    MYRIAD_CASE(exponential_lccdf(a, b));
    MYRIAD_CASE(weibull_lcdf(a, b, c));
    MYRIAD_CASE(weibull_lccdf(a, b, c));
    Result x[2] = {a, b};
    const Result mean[2] = {c, d};
    MYRIAD_CASE(multi_normal_lpdf(x, mean, root));
    MYRIAD_CASE(dot(Array<Result>(x, 2, 1), mean));
    if constexpr (!std::is_same_v<Result, double>) {
      MYRIAD_CASE(min(a, b));
      MYRIAD_CASE(max(a, b));
    }
#undef MYRIAD_CASE
    return 0;
  }

  /// For each row: the value from plain numbers; then with the first argument or the others plain, and with none, the
  /// value and its slope in each argument that is not plain. A slope is for a change of the argument's own size.
  template <class Real>
  MYRIAD_FN void generate(const Parameters<Real>&, auto&, auto& out) const {
    using Number = myriad::detail::Dual<typename Real::Element, 1>;
    int count = 0;
    const auto show = [&](const Number& result) {
      out("figure", count++, result.value);
      out("figure", count++, result.slope[0]);
    };
    for (int i = 0; i < rows.rows(); ++i) {
      const myriad::Vector row = rows.row(i);
      const auto function = static_cast<int>(row[0]);
      out("figure", count++, Real(apply<double>(function, row[1], row[2], row[3], row[4])));
      for (int moved = 0; moved < 4; ++moved) {
        Number x[4] = {row[1], row[2], row[3], row[4]};
        x[moved].slope[0] = row[1 + moved] == 0 ? 1 : fabs(row[1 + moved]);
        show(apply<Number>(function, x[0], x[1], x[2], x[3]));
        show(moved == 0 ? apply<Number>(function, x[0], row[2], row[3], row[4])
                        : apply<Number>(function, row[1], x[1], x[2], x[3]));
      }
    }
  }
};
MYRIAD_MODEL(Functions)
