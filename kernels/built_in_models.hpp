// Including this compiles and registers the built-in models for one target.
#pragma once

#define MYRIAD_BUILT_IN true

#include "myriad/models/beta.hpp"
#include "myriad/models/beta_binomial.hpp"
#include "myriad/models/bivariate_normal.hpp"
#include "myriad/models/finite_chain.hpp"
#include "myriad/models/gamma.hpp"
#include "myriad/models/laplace.hpp"
#include "myriad/models/logistic.hpp"
#include "myriad/models/mixture.hpp"
#include "myriad/models/normal.hpp"
#include "myriad/models/normal_flat.hpp"
#include "myriad/models/pumps.hpp"
#include "myriad/models/stochastic_volatility.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {

/// A linker drops a file from a library unless something refers to it. Each back end refers to this.
void link_built_in_models() {}  // NOLINT(misc-definitions-in-headers)

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
