// Stan's `^`.
#pragma once

#include "host/stan/values/value.hpp"

namespace myriad::detail::stan {

/// As std::pow: a negative base needs a whole exponent.
Number power(const Number& base, const Number& exponent);

}  // namespace myriad::detail::stan
