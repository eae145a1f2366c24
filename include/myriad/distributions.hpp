// The rest of Stan's functions and laws, in namespace myriad::distributions. A model includes this only if it wants
// them. The rules of model/densities.hpp hold, and functions of single numbers also take vectors and matrices.
#pragma once

#include "myriad/model/distributions/bounded_laws.hpp"
#include "myriad/model/distributions/categories.hpp"
#include "myriad/model/distributions/correlated_vectors.hpp"
#include "myriad/model/distributions/count_laws.hpp"
#include "myriad/model/distributions/covariances.hpp"
#include "myriad/model/distributions/draws.hpp"
#include "myriad/model/distributions/hidden_states.hpp"
#include "myriad/model/distributions/unbounded_laws.hpp"
#include "myriad/model/distributions/wiener.hpp"
