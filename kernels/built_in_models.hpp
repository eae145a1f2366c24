// Including this compiles and registers the built-in models for one target.
#pragma once

#define MYRIAD_BUILT_IN true

#include "myriad/detail/models/beta.hpp"
#include "myriad/detail/models/beta_binomial.hpp"
#include "myriad/detail/models/bivariate_normal.hpp"
#include "myriad/detail/models/finite_chain.hpp"
#include "myriad/detail/models/gamma.hpp"
#include "myriad/detail/models/laplace.hpp"
#include "myriad/detail/models/logistic.hpp"
#include "myriad/detail/models/mixture.hpp"
#include "myriad/detail/models/normal.hpp"
#include "myriad/detail/models/normal_flat.hpp"
#include "myriad/detail/models/pumps.hpp"
#include "myriad/detail/models/stochastic_volatility.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {

/// A linker drops a file from a library unless something refers to it. Each back end refers to this.
void link_built_in_models() {}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
