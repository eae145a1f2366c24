#include "host/samplers/sampler_list.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "host/base/validate.hpp"
#include "host/base/warning_code.hpp"

namespace myriad::detail {
namespace {

Sampler default_sampler(const SampleSettings& settings, const LoadedModel& model) {
  const ModelShape& shape = model.shape();
  if (model.stan() != nullptr && shape.density && settings.proposal.empty()) return Sampler::kHmc;
  if (ProposalText(settings.proposal).only_independent()) return Sampler::kIndependence;
  const bool walks = !settings.proposal.empty() || !settings.scale.empty();
  if (!walks && kGibbsSampler.applies(shape)) return Sampler::kGibbs;
  return !shape.density && shape.direct ? Sampler::kDirect : Sampler::kRandomWalk;
}

}  // namespace

std::vector<std::string> samplers_of(const ModelShape& shape) {
  std::vector<std::string> names;
  for (const SamplerKind* kind : kSamplers) {
    if (kind->applies(shape)) names.emplace_back(kind->name);
  }
  return names;
}

Method choose_method(const SampleSettings& settings, const LoadedModel& model) {
  const ModelShape& shape = model.shape();
  const Sampler sampler = settings.sampler == Sampler::kAuto ? default_sampler(settings, model) : settings.sampler;
  const auto* const found = std::ranges::find(kSamplers, sampler, &SamplerKind::id);
  require(found != kSamplers.end(), "`sampler` is none that this version knows");
  const SamplerKind& kind = **found;
  require(kind.applies(shape),
          fmt::format("`sampler` {} does not apply to {}; {}", kind.name, model.name(),
                      samplers_of(shape).empty()
                          ? "a model needs log_density or gibbs, and with integer parameters, propose"
                          : fmt::format("it takes {}", fmt::join(samplers_of(shape), ", "))));
  Method method{.sampler = sampler, .title = kind.name, .covariance = Covariance::unit(model.dimension())};
  kind.choose(settings, model, method);
  if (!method.follows_density) method.need = Need::kDraws;
  require(settings.scan == Scan::kFixed || !method.updates.empty(), "`scan` random needs `sampler` gibbs");
  if (!model.gradient_fault().empty()) {
    method.warnings.push_back(
        {codes::kUnusableGradient, "", model.gradient_fault() + "; this sampler does not use it"});
  }
  // Forward mode takes a pass over the density for every few parameters.
  if (method.need == Need::kGradient && !model.branching_member().empty() && model.dimension() > 4 * kMaxSlopes) {
    method.warnings.push_back({codes::kSlowGradient, "",
                               model.branching_member() +
                                   " branches on a Real, or looks one up in a long vector, so the model cannot be "
                                   "traced and its gradient is slow; use `select`"});
  }
  if (!model.remark().empty()) method.warnings.push_back({codes::kMatrixMeaning, "", model.remark()});
  return method;
}

}  // namespace myriad::detail
