// What a lattice run takes where its settings leave a choice. It depends on the problem alone, never on the back end.
#pragma once

#include "host/ising/update.hpp"

namespace myriad::detail {

/// What `Update::kAuto` comes to, for all the temperatures of a run.
Update resolve_update(const IsingSettings& settings);
/// Of an update that is resolved.
const UpdateKind& kind_of(Update update);

/// What `Start::kAuto` comes to.
Start resolve_start(const IsingSettings& settings, double beta);

}  // namespace myriad::detail
