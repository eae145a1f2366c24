// What the samplers that follow a gradient share.
#pragma once

#include "host/base/validate.hpp"
#include "host/samplers/sampler_kind.hpp"

namespace myriad::detail {

/// Beyond this, two products with a dense mass matrix cost more than the gradient between them.
inline constexpr int kMostDenseMass = 32;
/// Below a walk's, since acceptance falls more steeply with the step.
inline constexpr double kGradientGain = 0.7;
/// The energy error of leapfrog steps grows as this power of their size.
inline constexpr double kLeapfrogErrorPower = 3;

inline bool has_gradient(const ModelShape& shape) { return shape.differentiable && !has_integers(shape); }

inline void follow_gradient(const SampleSettings& settings, const LoadedModel& model, Method& method) {
  refuse_proposal(settings, method);
  require(model.gradient_fault().empty(),
          model.name() + ": " + model.gradient_fault() + "; mend that, or use `sampler` random-walk");
  move_freely(settings, model, method);
  take_scale(settings, method);
  method.need = Need::kGradient;
  method.has_records = true;
}

}  // namespace myriad::detail
