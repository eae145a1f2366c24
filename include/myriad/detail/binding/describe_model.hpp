// Runs a model's lists on the host, to learn its names and shape.
#pragma once

#include <new>

#include "myriad/detail/autodiff/node_hash.hpp"
#include "myriad/detail/binding/size_limits.hpp"
#include "myriad/detail/binding/trace_model.hpp"
#include "myriad/errors.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {

/// The number on which the host runs a model to describe it and to try it. A traced one is the quickest to compile, and
/// spares the work of a matrix operation. A header that turns out to branch on one is compiled again, for lanes.
#if defined(MYRIAD_ON_DEMAND)
template <class Model, class Traits = ModelTraits<Model>>
using HostNumber =
    std::conditional_t<Traits::kTraceable && !Traits::kGibbs && !Traits::kGradient, Traced, Lanes<double>>;
#else
template <class Model>
using HostNumber = Lanes<double>;
#endif

template <class Real>
auto host_random(int stream) {
  if constexpr (Recorded<Real>) {
    return TracedRandom();
  } else {
    return Random<double>({0, Purpose::kChainStart, stream, 0}, chain_lanes(0));
  }
}

inline std::string element_name(const Element& element) {
  if (element.index < 0) return element.name;
  const std::string column = element.column < 0 ? "" : "," + std::to_string(element.column);
  return element.name + ("[" + std::to_string(element.index) + column + "]");
}

inline void require_parameters(int64_t count) {
  if (count > kMaxParameters) {
    throw InputError("the number of parameters must be between 1 and " + std::to_string(kMaxParameters) + ", not " +
                     std::to_string(count) + " or more");
  }
  require_variables(count);
}

/// Lists the variables, and gives each parameter a value inside its support.
template <class Real>
struct ParameterLister : Declaration<ParameterLister<Real>, Real> {
  /// Arrays get their memory one by one, since the total is not yet known.
  struct Storage {
    std::vector<std::vector<Real>> arrays;

    Array<Real> slice(int position, int size) {
      require_size(size, "an Array");
      require_parameters(int64_t{position} + size);
      return {arrays.emplace_back(greatest(0, size)).data(), size, 1};
    }
  };

  template <class Support>
  void visit_element(const Element& element, int position, Real& value, const Support& support) {
    require_parameters(position + 1);
    Real unused = 0;
    value = support.constrain(Real(0), unused);
    ParameterShape shape{element_name(element),       Support::kKind, element.latent, -kInfinity, kInfinity,
                         element.latent ? -1 : rows++};
    if constexpr (Support::kDependent) {
      shape.lower = shape.upper = kNotANumber;
    } else if constexpr (Support::kKind == SupportKind::kHalfLine) {
      (Support::kRises ? shape.lower : shape.upper) = support.bound;
    } else if constexpr (Support::kKind != SupportKind::kReal) {
      shape.lower = support.lower;
      shape.upper = support.upper;
    }
    parameters.push_back(shape);
  }

  void visit_derived(const Element& element, const Real&) { add_reported(element, true); }

  // It is also the `out` of `generate`.
  void operator()(const char* name, Real) { add_reported({name}, false); }
  void operator()(const char* name, int index, Real) { add_reported({name, index + 1}, false); }
  void operator()(const char* name, const Container auto& values) {
    for_each_named(name, values, [&](const Element& element, const auto&) { add_reported(element, true); });
  }

  void add_reported(const Element& element, bool may_be_constant) {
    require_variables(rows + 1);
    reported.push_back({element_name(element), rows++, may_be_constant});
  }

  Storage storage;
  std::vector<ParameterShape> parameters;
  std::vector<ReportedShape> reported;
  int rows = 0;
};

template <class Model>
void read_model(void* memory, Data& data) {
  static_assert(std::is_trivially_copyable_v<Model>,
                "a model may hold only numbers, Vector, Indices and Matrix, since it is copied to the GPU");
  [[maybe_unused]] auto* model = new (memory) Model{};
  note_member("read");
  if constexpr (ModelTraits<Model>::kRead) model->read(data);
}

template <class Model>
void describe_model(const void* memory, ModelShape& shape) {
  using Traits = ModelTraits<Model>;
  const Model& model = *static_cast<const Model*>(memory);
  HashingTracer tracer;
  const TracingInto tracing(tracer);
  typename Model::template Parameters<HostNumber<Model>> parameters{};
  ParameterLister<HostNumber<Model>> lister;
  note_member("declare");
  model.declare(parameters, lister);
  shape.derived = lister.reported.size();
  if constexpr (Traits::kGenerate) {
    auto random = host_random<HostNumber<Model>>(0);
    note_member("generate");
    model.generate(parameters, random, lister);
  }
  shape.parameters = std::move(lister.parameters);
  shape.generated = std::move(lister.reported);
  for (ParameterShape& parameter : shape.parameters) parameter.row = parameter.latent ? lister.rows++ : parameter.row;
  if constexpr (Traits::kGibbs) {
    const auto list_update = [&](const char* name, const auto&) { shape.updates.emplace_back(name); };
    note_member("gibbs");
    model.gibbs(parameters, list_update);
  }
  shape.own_gradient = Traits::kGradient;
  shape.own_start = Traits::kInitial;
  shape.fixed_size = Traits::kFixedSize;
  shape.sums_own_draws = Traits::kSumsOwnDraws;
  shape.gibbs_threads = Traits::kGibbsThreads;
  shape.density = Traits::kDensity;
  shape.differentiable = Traits::kDifferentiable;
  shape.prior = Traits::kPrior;
  shape.proper_prior = Traits::kProperPrior;
  shape.draws_prior = Traits::kDrawPrior;
  shape.proposes = Traits::kPropose;
  shape.direct = Traits::kDirect;
  if constexpr (requires { Model::kDefaults; }) shape.defaults = Model::kDefaults;
}

/// `function(values)` at each point. `positions` is [point][parameter].
template <class Function>
std::vector<double> at_each_point(const std::vector<double>& positions, int dimension, const Function& function) {
  const size_t points = positions.size() / dimension;
  std::vector<double> results(round_up(static_cast<int64_t>(points), kLanes));
  std::vector<Lanes<double>> values(dimension);
  for (size_t first = 0; first < points; first += kLanes) {
    for (int i = 0; i < dimension; ++i) {
      double lanes[kLanes];
      for (size_t lane = 0; lane < kLanes; ++lane)
        lanes[lane] = positions[least(first + lane, points - 1) * dimension + i];
      values[i] = Lanes<double>::read(lanes);
    }
    function(view_of(values)).write(&results[first]);
  }
  results.resize(points);
  return results;
}

template <class Model>
std::vector<double> densities_at(const void* model, const std::vector<double>& positions, int dimension,
                                 bool transformed) {
  std::vector<Lanes<double>> storage(dimension);
  return at_each_point(positions, dimension, [&](Array<Lanes<double>> values) {
    return Routines<Model, Lanes<double>>::density(*static_cast<const Model*>(model), view_of(storage), transformed,
                                                   [&](int i) { return values[i]; });
  });
}

template <class Model>
std::vector<double> first_outside_at(const void* model, const std::vector<double>& values, int dimension) {
  return at_each_point(values, dimension, [&](Array<Lanes<double>> point) {
    return Routines<Model, Lanes<double>>::first_outside(*static_cast<const Model*>(model), point);
  });
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
