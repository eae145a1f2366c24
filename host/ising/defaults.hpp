// What a lattice run takes where its settings leave a choice. It depends on the problem alone, never on the back end.
#pragma once

#include "host/run/plan.hpp"
#include "myriad/ising.hpp"

namespace myriad::detail {

/// What `Update::kAuto` comes to, for all the temperatures of a run.
Update resolve_update(const IsingSettings& settings);
const char* name_of(Update update);

/// For settings whose update is resolved.
PlanDefaults ising_defaults(const IsingSettings& settings);

/// What `Start::kAuto` comes to.
Start resolve_start(const IsingSettings& settings, double beta);

}  // namespace myriad::detail
