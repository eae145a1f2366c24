// All that a model's header needs. docs/writing-a-model.md is the guide.
#pragma once

#include "myriad/detail/binding/register_model.hpp"
#include "myriad/model/arrays.hpp"
#include "myriad/model/data.hpp"
#include "myriad/model/defaults.hpp"
#include "myriad/model/densities.hpp"
#include "myriad/model/math.hpp"
#include "myriad/model/multivariate_densities.hpp"
#include "myriad/model/regression_densities.hpp"
