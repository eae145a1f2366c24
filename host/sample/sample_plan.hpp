// All that is settled about a run of a model before its chains exist.
#pragma once

#include "host/run/resources.hpp"
#include "host/sample/model_simulation.hpp"
#include "host/samplers/open_choice.hpp"

namespace myriad::detail {

struct SamplePlan {
  /// It may try samplers briefly on `backend`, if `asked` leaves the choice open. `notes` go into the result.
  SamplePlan(const SampleSettings& asked, const LoadedModel& model, Backend& backend, std::vector<Warning> notes,
             Checkpoint* resumed);
  SamplePlan(const SamplePlan&) = delete;
  SamplePlan& operator=(const SamplePlan&) = delete;

  /// That a GPU would run at once for this member of the team.
  [[nodiscard]] int64_t threads() const;
  /// For the planned run, or one of other `chains`.
  [[nodiscard]] RecorderShape recorder_shape(int64_t chains) const;

  Device device;
  SampleSettings settings;  ///< with the seed, and any sampler that was chosen
  std::optional<OpenChoice> choice;
  SamplingTask task;
  Plan run;
  Evaluation evaluation;
  WarmUpPlan warm_up;
  bool limits_traces = true, keeps_enough = true;  ///< as in RecorderShape
};

}  // namespace myriad::detail
