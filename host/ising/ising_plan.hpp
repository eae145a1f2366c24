// From a lattice run's settings to its plan. Each function throws an InputError for what cannot be run.
#pragma once

#include "host/run/run_loop.hpp"
#include "myriad/ising.hpp"

namespace myriad::detail {

/// Also resolves the settings: `sizes` lists every size, the model takes the largest, and the update and `correlation`
/// are what will be run.
Plan plan_ising(IsingSettings& settings);

/// For the model's size.
RecorderShape recorder_shape(const IsingSettings& settings, const Plan& plan, BackendKind backend);
std::vector<VariableInfo> recorded_variables(const IsingSettings& settings, const Plan& plan);
void require_room(const Backend& backend, const IsingSettings& settings, const Plan& plan, const Team& team);

inline size_t entry_count(const IsingSettings& settings) { return settings.sizes.size() * settings.betas.size(); }

/// How many temperatures advance in step, to share a GPU's launches.
int64_t temperatures_at_once(const Device& device, const IsingSettings& settings, const Plan& plan, const Team& team);
/// Steps of so many temperatures that take about 20 ms on a slow machine.
int64_t brief_sweeps(const IsingSettings& settings, const Plan& plan, BackendKind backend, int64_t temperatures);
/// That one temperature keeps busy.
int64_t gpu_threads(const IsingSettings& settings, const Plan& plan);

}  // namespace myriad::detail
