// The models that are linked into the program.
#pragma once

#include <string_view>
#include <vector>

#include "myriad/detail/binding/model_code.hpp"

namespace myriad::detail {

/// One for each target that the model was compiled for; empty if there is no such model.
std::vector<const ModelCode*> registered_codes(std::string_view type_name, bool built_in);

}  // namespace myriad::detail
