#pragma once

#include <string>

namespace myriad::detail {

/// The first few errors in a compiler's output, each at the line of the user's that led to it. The user's files are
/// those whose paths begin with `own_prefix`, for which `shown_prefix` is put.
std::string shorten_errors(const std::string& output, const std::string& own_prefix, const std::string& shown_prefix);

}  // namespace myriad::detail
