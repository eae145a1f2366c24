// What `generate` takes from a fit's JSON result.
#pragma once

#include "host/model/loaded_model.hpp"

namespace myriad::detail {

/// Throws an InputError for a file that is no result of `sample`.
EarlierFit read_fit_file(const std::string& path);

}  // namespace myriad::detail
