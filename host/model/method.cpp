#include "host/model/method.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/files/text.hpp"
#include "host/run/validate.hpp"

namespace myriad::detail {
namespace {

constexpr double kDefaultDegrees = 4;
constexpr double kDefaultConcentration = 100;
constexpr const char* kProposals =
    "normal, t(df), ball, beta-walk(k) or model for a walk; prior, uniform(a,b), beta(a,b), normal(m,s), t(df,m,s), "
    "normal or t(df) "
    "for independence";

/// "t(4)" or "t:4".
struct Proposal {
  std::string name;
  std::vector<double> arguments;

  explicit Proposal(const std::string& text) {
    const size_t end = text.find_first_of("(:");
    name = lower_case(trim(text.substr(0, end)));
    if (name == "student" || name == "student-t") name = "t";
    if (end == std::string::npos) return;
    std::string_view list = trim(std::string_view(text).substr(end + 1));
    if (text[end] == '(' && list.ends_with(')')) list.remove_suffix(1);
    try {
      if (!list.empty()) arguments = parse_data_field(std::string(list)).values;
    } catch (const InputError& error) {
      throw InputError(std::string("--proposal: ") + error.what());
    }
  }

  [[nodiscard]] bool is(const char* word, size_t count) const { return name == word && arguments.size() == count; }
  [[nodiscard]] bool only_independent() const { return name == "prior" || name == "uniform" || arguments.size() >= 2; }
  [[nodiscard]] std::string text() const {
    return arguments.empty() ? name : fmt::format("{}({})", name, fmt::join(arguments, ","));
  }
};

bool applies(Sampler sampler, const ModelShape& shape) {
  switch (sampler) {
    case Sampler::kGibbs:
      return !shape.updates.empty();
    case Sampler::kDirect:
      return shape.direct;
    case Sampler::kRandomWalk:
      return shape.density && (!has_integers(shape) || shape.proposes);
    case Sampler::kIndependence:
      return shape.density && (!has_integers(shape) || shape.draws_prior);
    default:
      return shape.differentiable && !has_integers(shape);
  }
}

Spread spread_from_scale(const std::vector<double>& scale, int dimension) {
  Spread spread = Spread::unit(dimension);
  const auto size = static_cast<size_t>(dimension);
  for (const double value : scale) require_finite("--scale", value);
  if (scale.size() == 1 || scale.size() == size) {
    require(std::ranges::min(scale) > 0, "--scale must be above 0");
    for (size_t i = 0; i < size; ++i) spread.factor[i] = scale[i % scale.size()];
    return spread;
  }
  require(scale.size() == size * size,
          fmt::format("--scale takes one sd{}, not {} numbers",
                      size == 1 ? "" : fmt::format(", {} sds or the {} entries of a covariance", size, size * size),
                      scale.size()));
  SquareMatrix covariance(size);
  covariance.values = scale;
  for (size_t i = 0; i < size * size; ++i) {
    const double mirrored = covariance(i % size, i / size);
    require(std::abs(scale[i] - mirrored) <= 1e-6 * std::abs(mirrored),
            fmt::format("--scale: the covariance is not symmetric at row {}, column {}", i / size + 1, i % size + 1));
  }
  const std::optional<SquareMatrix> factor = cholesky(covariance);
  if (!factor) throw InputError("--scale: the covariance is not positive definite");
  return {spread.centre, factor->values, true};
}

class Chooser {
 public:
  Chooser(const SampleSettings& settings, const LoadedModel& model)
      : settings_(settings), model_(model), shape_(model.shape()), proposal_(settings.proposal) {}

  Method choose() {
    method_.sampler = settings_.sampler == Sampler::kAuto ? default_sampler() : settings_.sampler;
    require(applies(method_.sampler, shape_),
            fmt::format("--sampler {} does not apply to {}; {}", name_of(method_.sampler), model_.name(),
                        samplers_of(shape_).empty()
                            ? "a model needs log_density or gibbs, and with integer parameters, propose"
                            : fmt::format("it takes {}", fmt::join(samplers_of(shape_), ", "))));
    require(settings_.scan == Scan::kFixed || method_.sampler == Sampler::kGibbs,
            "--scan random needs --sampler gibbs");
    method_.spread = Spread::unit(model_.dimension());
    if (method_.sampler == Sampler::kRandomWalk) {
      choose_walk();
    } else if (method_.sampler == Sampler::kIndependence) {
      choose_independent();
    } else {
      require(settings_.proposal.empty(), fmt::format("--sampler {} takes no --proposal", name_of(method_.sampler)));
      const bool gradient = method_.sampler == Sampler::kLangevin || method_.sampler == Sampler::kHmc;
      if (gradient) use_free_scale(ChainKernel::kHamiltonian, Mode::kPlain);
      if (!gradient) method_.kernel = ChainKernel::kGibbs;
      if (settings_.scan == Scan::kRandom) method_.mode = Mode::kRandomScan;
      if (method_.sampler == Sampler::kDirect) method_.mode = Mode::kDirect;
    }
    method_.proposal = proposal_.text();
    if (const std::string& fault = model_.gradient_fault(); !fault.empty()) {
      require(method_.kernel != ChainKernel::kHamiltonian,
              fmt::format("{}: {}; mend that, or use --sampler random-walk", model_.name(), fault));
      method_.warnings.push_back({"unusable_gradient", "", fault + "; this sampler does not use it"});
    }
    if (!settings_.scale.empty()) {
      require(method_.adapts && method_.sampler != Sampler::kIndependence,
              fmt::format("--scale does not apply to {} {}", name_of(method_.sampler),
                          method_.proposal.empty() ? "sampling" : "with " + method_.proposal));
      method_.spread = spread_from_scale(settings_.scale, model_.dimension());
      method_.adapts = false;
    }
    return method_;
  }

 private:
  [[nodiscard]] Sampler default_sampler() const {
    if (proposal_.only_independent()) return Sampler::kIndependence;
    const bool walks = !settings_.proposal.empty() || !settings_.scale.empty();
    if (!walks && applies(Sampler::kGibbs, shape_)) return Sampler::kGibbs;
    return !shape_.density && shape_.direct ? Sampler::kDirect : Sampler::kRandomWalk;
  }

  void use_free_scale(ChainKernel kernel, Mode mode) {
    require(!has_integers(shape_),
            fmt::format("--proposal {} cannot move the integer parameters of {}", proposal_.text(), model_.name()));
    method_.kernel = kernel;
    method_.mode = mode;
    method_.adapts = true;
    method_.transformed = settings_.transform && std::ranges::count(shape_.parameters, SupportKind::kReal,
                                                                    &ParameterShape::support) < model_.dimension();
  }

  /// For proposals that are stated on the parameters' own scale.
  void use_own_scale(Mode mode) {
    if (mode != Mode::kModelProposal && mode != Mode::kFromPrior) use_free_scale(ChainKernel::kHastings, mode);
    method_.kernel = ChainKernel::kHastings;
    method_.mode = mode;
    method_.adapts = method_.transformed = false;
  }

  double positive_argument(size_t index, double fallback = 0) {
    if (index == proposal_.arguments.size()) proposal_.arguments.push_back(fallback);
    require(proposal_.arguments[index] > 0,
            fmt::format("--proposal {}: argument {} must be above 0", proposal_.text(), index + 1));
    return proposal_.arguments[index];
  }

  [[nodiscard]] const ParameterShape* first_beyond(double lower, double upper) const {
    const auto found = std::ranges::find_if(
        shape_.parameters, [&](const ParameterShape& p) { return !(p.lower >= lower && p.upper <= upper); });
    return found == shape_.parameters.end() ? nullptr : &*found;
  }

  void require_unit_interval() const {
    if (const ParameterShape* beyond = first_beyond(0, 1)) {
      throw InputError(
          fmt::format("--proposal {} needs parameters between 0 and 1, and {} is not", proposal_.name, beyond->name));
    }
  }

  [[noreturn]] void refuse_proposal() const {
    throw InputError(fmt::format("--proposal {} does not apply to {}; expected {}", quote(settings_.proposal),
                                 name_of(method_.sampler), kProposals));
  }

  void choose_walk() {
    if (proposal_.name.empty()) proposal_.name = shape_.proposes && settings_.scale.empty() ? "model" : "normal";
    if (proposal_.is("normal", 0)) {
      use_free_scale(ChainKernel::kWalk, Mode::kPlain);
    } else if (proposal_.is("t", 0) || proposal_.is("t", 1)) {
      use_free_scale(ChainKernel::kHastings, Mode::kStudentWalk);
      method_.first = positive_argument(0, kDefaultDegrees);
    } else if (proposal_.is("ball", 0) || proposal_.is("uniform", 0)) {
      use_free_scale(ChainKernel::kHastings, Mode::kBallWalk);
    } else if (proposal_.is("beta-walk", 0) || proposal_.is("beta-walk", 1)) {
      require_unit_interval();
      use_own_scale(Mode::kBetaWalk);
      method_.first = positive_argument(0, kDefaultConcentration);
    } else if (proposal_.is("model", 0)) {
      require(shape_.proposes, fmt::format("--proposal model: {} has no propose", model_.name()));
      use_own_scale(Mode::kModelProposal);
    } else {
      refuse_proposal();
    }
  }

  void choose_uniform() {
    const ParameterShape& first = shape_.parameters[0];
    if (proposal_.arguments.empty()) proposal_.arguments = {first.lower, first.upper};
    method_.first = proposal_.arguments[0];
    method_.second = proposal_.arguments[1];
    require(method_.first < method_.second && std::isfinite(method_.second - method_.first),
            "--proposal uniform needs finite bounds in rising order, as in uniform(0,5)");
    use_own_scale(Mode::kFromUniform);
    if (const ParameterShape* beyond = first_beyond(method_.first, method_.second)) {
      method_.warnings.push_back(
          {"truncated", beyond->name,
           proposal_.text() + " does not cover the support, so the draws are of the target cut to that range", true});
    }
  }

  void choose_independent() {
    // A prior or a uniform is close enough to the posterior only in a small space.
    const bool small = model_.dimension() == 1 && shape_.parameters[0].support == SupportKind::kInterval;
    if (proposal_.name.empty())
      proposal_.name = small || has_integers(shape_) ? (shape_.draws_prior ? "prior" : "uniform") : "t";
    const bool student = proposal_.name == "t";
    const Mode elliptical = student ? Mode::kFromStudent : Mode::kFromNormal;
    if (student) method_.first = positive_argument(0, kDefaultDegrees);
    if (proposal_.is("prior", 0)) {
      require(shape_.draws_prior && shape_.proper_prior,
              fmt::format("--proposal prior: {} has no proper prior to draw from", model_.name()));
      use_own_scale(Mode::kFromPrior);
    } else if (proposal_.is("uniform", 0) || proposal_.is("uniform", 2)) {
      choose_uniform();
    } else if (proposal_.is("beta", 2)) {
      require_unit_interval();
      use_own_scale(Mode::kFromBeta);
      method_.first = positive_argument(0);
      method_.second = positive_argument(1);
    } else if (proposal_.is("normal", 0) || proposal_.is("t", 1)) {
      use_free_scale(ChainKernel::kHastings, elliptical);
    } else if (proposal_.is("normal", 2) || proposal_.is("t", 3)) {
      use_own_scale(elliptical);
      std::ranges::fill(method_.spread.centre, proposal_.arguments[student ? 1 : 0]);
      std::ranges::fill(method_.spread.factor, positive_argument(student ? 2 : 1));
    } else {
      refuse_proposal();
    }
  }

  const SampleSettings& settings_;
  const LoadedModel& model_;
  const ModelShape& shape_;
  Proposal proposal_;
  Method method_;
};

}  // namespace

Spread Spread::unit(int dimension) { return {std::vector(dimension, 0.0), std::vector(dimension, 1.0), false}; }

double Spread::log_determinant() const {
  double total = 0;
  for (size_t i = 0; i < centre.size(); ++i) total += std::log(factor[dense ? i * (centre.size() + 1) : i]);
  return total;
}

double Spread::sd(size_t index) const {
  if (!dense) return factor[index];
  double sd = 0;
  for (size_t j = 0; j <= index; ++j) sd = std::hypot(sd, factor[index * centre.size() + j]);
  return sd;
}

const char* name_of(Sampler sampler) {
  constexpr const char* kNames[] = {"auto", "random-walk", "independence", "langevin", "hmc", "gibbs", "direct"};
  return kNames[static_cast<int>(sampler)];
}

bool has_integers(const ModelShape& shape) {
  return std::ranges::count(shape.parameters, SupportKind::kInteger, &ParameterShape::support) > 0;
}

std::vector<std::string> samplers_of(const ModelShape& shape) {
  using enum Sampler;
  std::vector<std::string> names;
  for (const Sampler sampler : {kGibbs, kRandomWalk, kIndependence, kLangevin, kHmc, kDirect}) {
    if (applies(sampler, shape)) names.emplace_back(name_of(sampler));
  }
  return names;
}

Method choose_method(const SampleSettings& settings, const LoadedModel& model) {
  return Chooser(settings, model).choose();
}

}  // namespace myriad::detail
