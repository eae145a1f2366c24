// How the public types lie in a checkpoint.
#pragma once

#include "host/base/archive.hpp"
#include "myriad/sample.hpp"

namespace myriad {

void serialize(const detail::Archive& archive, Warning& value);
void serialize(const detail::Archive& archive, Entry& value);
void serialize(const detail::Archive& archive, DataField& value);

}  // namespace myriad
