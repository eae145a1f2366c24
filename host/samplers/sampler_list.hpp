// The samplers, and the choice among them.
#pragma once

#include <array>

#include "host/samplers/sampler_kind.hpp"

namespace myriad::detail {

extern const SamplerKind kGibbsSampler, kRandomWalkSampler, kIndependenceSampler, kLangevinSampler, kHmcSampler,
    kDirectSampler;

/// In the order in which they are listed to users.
inline constexpr std::array kSamplers{&kGibbsSampler,    &kRandomWalkSampler, &kIndependenceSampler,
                                      &kLangevinSampler, &kHmcSampler,        &kDirectSampler};

/// The names of those that apply to a model.
std::vector<std::string> samplers_of(const ModelShape& shape);

/// What the settings ask for, checked against the model. Throws an InputError if it does not apply.
Method choose_method(const SampleSettings& settings, const LoadedModel& model);

}  // namespace myriad::detail
