// What a sampler's file in this folder defines, and the checks that several of them share.
#pragma once

#include "host/chains/method.hpp"
#include "host/samplers/proposal_text.hpp"

namespace myriad::detail {

struct SamplerKind {
  Sampler id;
  const char* name;
  bool (*applies)(const ModelShape& shape);
  /// Completes `method` from the settings, or throws an InputError. Its sampler, title and covariance are set.
  void (*choose)(const SampleSettings& settings, const LoadedModel& model, Method& method);
};

/// For chains that move in any direction: they take unconstrained coordinates, unless the settings forbid that, and a
/// covariance that warm-up fits.
void move_freely(const SampleSettings& settings, const LoadedModel& model, Method& method);
/// Takes the setting `scale`, if it is given, in place of a fitted covariance. Throws if there is none to replace.
void take_scale(const SampleSettings& settings, Method& method);
void refuse_scale(const SampleSettings& settings, const Method& method);
void refuse_proposal(const SampleSettings& settings, const Method& method);

}  // namespace myriad::detail
