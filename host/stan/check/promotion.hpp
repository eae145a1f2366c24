// Stan's one promotion: an int may stand for a real, also within arrays and tuples.
#pragma once

#include <optional>

#include "host/stan/syntax/type.hpp"

namespace myriad::detail::stan {

/// How many ints must become reals, or none if the one cannot stand for the other.
std::optional<int> promotions(const Type& from, const Type& to);

/// The least that both can be promoted to.
std::optional<Type> promoted_together(const Type& one, const Type& other);

bool holds_only_ints(const Type& type);
bool holds_any_int(const Type& type);

}  // namespace myriad::detail::stan
