#include "host/summary/laws.hpp"

#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/fisher_f.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>

namespace myriad::detail {
namespace {

namespace math = boost::math;
namespace policies = boost::math::policies;

/// An argument out of range gives NaN, which the output shows as undefined.
using Quiet =
    policies::policy<policies::domain_error<policies::ignore_error>, policies::overflow_error<policies::ignore_error>,
                     policies::evaluation_error<policies::ignore_error>, policies::promote_double<false>>;

}  // namespace

double normal_quantile(double probability) { return quantile(math::normal_distribution<double, Quiet>(), probability); }

double student_quantile(double probability, double degrees) {
  return quantile(math::students_t_distribution<double, Quiet>(degrees), probability);
}

double chi_square_quantile(double probability, double degrees) {
  return quantile(math::chi_squared_distribution<double, Quiet>(degrees), probability);
}

double f_quantile(double probability, double numerator_degrees, double denominator_degrees) {
  // Past this the denominator is constant to well within any tolerance here, and the F quantile converges slowly.
  constexpr double kManyDegrees = 1e10;
  if (denominator_degrees > kManyDegrees)
    return chi_square_quantile(probability, numerator_degrees) / numerator_degrees;
  return quantile(math::fisher_f_distribution<double, Quiet>(numerator_degrees, denominator_degrees), probability);
}

}  // namespace myriad::detail
