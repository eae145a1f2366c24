// How the public types lie in a checkpoint.
#pragma once

#include "host/run/archive.hpp"
#include "myriad/ising.hpp"
#include "myriad/sample.hpp"

namespace myriad {

void describe(const detail::Archive& archive, Warning& value);
void describe(const detail::Archive& archive, Entry& value);
void describe(const detail::Archive& archive, DataField& value);
/// Settings that decide the answer; resources do not.
void describe(const detail::Archive& archive, IsingSettings& value);
void describe(const detail::Archive& archive, SampleSettings& value);

}  // namespace myriad
