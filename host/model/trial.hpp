// Tries a user's model before a run, in a process of its own, so that no slip in it can crash this one.
#pragma once

#include <functional>
#include <string>

#include "myriad/detail/binding/model_code.hpp"

namespace myriad::detail {

/// Calls `trial`, which uses the checked `code`, in a copy of this process. Throws an InputError that names any fault;
/// one that `trial` itself throws is left for the caller to meet. Returns why the gradient is unusable, if it is.
std::string try_model(const std::string& name, const ModelCode& code, const std::function<void()>& trial);

}  // namespace myriad::detail
