#include "host/stan/library/power.hpp"

namespace myriad::detail::stan {
namespace {

Number constant_power(const Number& base, double exponent) {
  constexpr double kMostMultiplied = 64;
  if (exponent == 0.5) return sqrt(base);
  if (exponent == -0.5) return 1 / sqrt(base);
  if (exponent != std::floor(exponent)) return exp(exponent * log(base));
  if (exponent < 0 && exponent >= -kMostMultiplied) return myriad::pow(1 / base, -exponent);
  return myriad::pow(base, exponent);
}

}  // namespace

Number power(const Number& base, const Number& exponent) {
  if (exponent.is_constant())
    return base.is_constant() ? std::pow(base.offset, exponent.offset) : constant_power(base, exponent.offset);
  const Number result = myriad::pow(base, exponent);
  // A floor or a comparison may follow, so 2^k must be whole.
  return base.is_integer() && exponent.is_integer() ? select(exponent >= 0, floor(result + 0.5), result) : result;
}

}  // namespace myriad::detail::stan
