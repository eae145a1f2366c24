// How the public types lie in a checkpoint.
#pragma once

#include "host/base/archive.hpp"
#include "myriad/ising.hpp"
#include "myriad/sample.hpp"

namespace myriad {

template <>
inline constexpr bool detail::kStoredAsBytes<EnergyBin> = true;
template <>
inline constexpr bool detail::kStoredAsBytes<Bond> = true;

void serialize(const detail::Archive& archive, Warning& value);
void serialize(const detail::Archive& archive, Entry& value);
void serialize(const detail::Archive& archive, DataField& value);

}  // namespace myriad
