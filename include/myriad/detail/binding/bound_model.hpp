// Binds a model's members to the interface of target.hpp.
#pragma once

#include <utility>

#include "myriad/detail/binding/declaration.hpp"
#include "myriad/detail/binding/model_traits.hpp"
#include "myriad/detail/samplers/walk.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {

/// Writes a draw: as the `as` of a model's `declare`, and then as the `out` of its `generate`.
template <class T>
struct DrawWriter : Declaration<DrawWriter<T>, Lanes<T>> {
  using Real = Lanes<T>;

  MYRIAD_INLINE DrawWriter(Array<Real> position, bool transformed, Array<Real> storage, const DrawBlock<double>& draw,
                           int generated)
      : position(position), storage(storage), draw(draw), generated(generated), transformed(transformed) {}

  template <class Support>
  MYRIAD_INLINE void visit_element(const Element& element, int i, Real& value, const Support& support) {
    Real unused = 0;
    value = transformed ? support.constrain(position[i], unused) : position[i];
    write_variable(draw, element.latent ? i + generated : next++, value);
  }

  MYRIAD_INLINE void visit_derived(const Element&, const Real& value) { write_variable(draw, next++, value); }

  MYRIAD_INLINE void operator()(const char*, const Real& value) { write_variable(draw, next++, value); }
  MYRIAD_INLINE void operator()(const char* name, int, const Real& value) { (*this)(name, value); }
  MYRIAD_INLINE void operator()(const char* name, const Container auto& values) {
    for (int i = 0; i < size_of(values); ++i) (*this)(name, element(values, i));
  }

  Array<Real> position, storage;
  DrawBlock<double> draw;
  int generated, next = 0;
  bool transformed;
};

template <class Model, class T>
class BoundModel final : public Target<T> {
 public:
  using Real = Lanes<T>;
  using Values = Array<Real>;
  using Traits = ModelTraits<Model>;
  template <class Number>
  using Parameters = typename Model::template Parameters<Number>;

  static constexpr Tracing kTracing = Tracing::kNever;
  /// Only members whose size comes from the data need constructing, and derived ones.
  static constexpr int kFixedSize =
      std::is_trivially_default_constructible_v<Parameters<Real>> ? sizeof(Parameters<Real>) / sizeof(Real) : 0;

  /// On a GPU, the sums of so few variables fit in registers too.
  static constexpr bool kSumsOwnDraws = kFixedSize > 0 && kFixedSize <= 4 && !Traits::kGenerate;

  // NOLINTBEGIN(modernize-use-override): on the GPU nothing is virtual
  MYRIAD_ENTRY Real density(const void* model, Values position, bool transformed, DensityWork<T> work) const {
    return evaluate(of(model), work.template array<0>(position.size()), transformed,
                    [&](int i) { return position[i]; });
  }

  MYRIAD_ENTRY Real gradient(const void* model, Values position, bool transformed, Values slopes,
                             GradientWork<T> work) const {
    Real value = 0;
    if constexpr (Traits::kGradient) {
      if (own_gradient(of(model), position, transformed, slopes, work, value)) return value;
    }
    if constexpr (Traits::kForwardMode) value = differentiate(of(model), position, transformed, slopes, work);
    return value;
  }

  MYRIAD_ENTRY void constrain(const void* model, Values position, Values values) const {
    Parameters<Real> parameters;
    Real unused = 0;
    for_each_element(of(model), parameters, values, [&](int i, Real& value, const auto& support) {
      values[i] = value = support.constrain(position[i], unused);
    });
  }

  MYRIAD_ENTRY void unconstrain(const void* model, Values values, Values position) const {
    Parameters<Real> parameters;
    for_each_element(of(model), parameters, values, [&](int i, Real& value, const auto& support) {
      position[i] = support.unconstrain(value = values[i]);
    });
  }

  MYRIAD_ENTRY Real first_outside(const void* model, Values values) const {
    Parameters<Real> parameters;
    Real first = -1;
    for_each_element(of(model), parameters, values, [&](int i, Real& value, const auto& support) {
      first = select(first < 0 && !support.holds(value = values[i]), i, first);
    });
    return first;
  }

  MYRIAD_ENTRY void report(const void* model, Values position, const Pack<T>& pack, int64_t step,
                           const DrawBlock<double>& draw, DensityWork<T> work) const {
    Parameters<Real> parameters;
    DrawWriter<T> writer(position, pack.launch.transformed, work.template array<0>(position.size()), draw,
                         pack.launch.layout.generated);
    of(model).declare(parameters, writer);
    if constexpr (Traits::kGenerate) {
      Random<T> random = pack.random(Purpose::kGenerated, step);
      of(model).generate(std::as_const(parameters), random, writer);
    }
  }

  MYRIAD_ENTRY void initial(const void* model, Values values, Random<T>& random) const {
    if constexpr (Traits::kInitial)
      change(model, values, [&](auto& parameters) { of(model).initial(parameters, random); });
  }

  MYRIAD_ENTRY Real propose(const void* model, Values from, Values to, Random<T>& random) const {
    Real correction = 0;
    if constexpr (Traits::kPropose) {
      change(model, to, [&](auto& proposed) { correction = of(model).propose(view(model, from), proposed, random); });
    }
    return correction;
  }

  MYRIAD_ENTRY Real propose_from_prior(const void* model, Values from, Values to, Random<T>& random) const {
    Real correction = 0;
    if constexpr (Traits::kDrawPrior) {
      change(model, to, [&](auto& proposed) {
        of(model).draw_prior(proposed, random);
        correction = of(model).log_prior(view(model, from)) - of(model).log_prior(proposed);
      });
    }
    return correction;
  }

  MYRIAD_ENTRY void gibbs(const void* model, Values values, GibbsStep<T>& step, int update) const {
    GibbsUpdates<T> updates(step, update);
    if constexpr (Traits::kGibbs)
      change(model, values, [&](auto& parameters) { of(model).gibbs(parameters, updates); });
  }

  MYRIAD_ENTRY void direct(const void* model, Values values, Random<T>& random) const {
    if constexpr (Traits::kDirect)
      change(model, values, [&](auto& parameters) { of(model).direct(parameters, random); });
  }

#if !defined(__CUDACC__)
  MYRIAD_ENTRY bool walk(const void* model, const Pack<T>& given) const {
    if constexpr (kFixedSize == 1 && Traits::kDensity) {
      const ChainLaunch launch = given.launch;  // no store can change a copy
      const Pack<T> pack(launch, given);
      Real local[kArraysOf<WalkKernel>]{};
      const Workspace<T, kArraysOf<WalkKernel>> work(local);
      run_chain(WalkKernel{}, Chain<WalkKernel, T, BoundModel, 1>{pack, *this, model, work});
    }
    return kFixedSize == 1;
  }
#endif
  // NOLINTEND(modernize-use-override)

  /// Scalars are copied; Arrays refer to `values`.
  MYRIAD_INLINE static Parameters<Real> view(const void* model, Values values) {
    Parameters<Real> parameters;
    for_each_element<true>(of(model), parameters, values, [&](int i, Real& value, const auto&) {
      if (&value != &values[i]) value = values[i];
    });
    return parameters;
  }

  /// `source(i)` gives element i of the position.
  template <class Number, class Source>
  MYRIAD_INLINE static Number evaluate(const Model& model, Array<Number> storage, bool transformed,
                                       const Source& source) {
    Real outside = 0;
    bool bounded = false;
    const Number total = total_inside(model, storage, transformed, source, [&](const auto& holds) MYRIAD_INLINE_LAMBDA {
      outside = select(holds, outside, 1);
      bounded = true;
    });
    return bounded ? select(outside > 0, -kInfinity, total) : total;
  }

  /// The same, if each of the conditions holds that `note_bound` is given.
  template <class Number, class Source, class Note>
  MYRIAD_INLINE static Number total_inside(const Model& model, Array<Number> storage, bool transformed,
                                           const Source& source, const Note& note_bound) {
    Parameters<Number> parameters;
    Number total = 0;
    for_each_element(model, parameters, storage,
                     [&]<class Support>(int i, Number& value, const Support& support) MYRIAD_INLINE_LAMBDA {
                       value = transformed ? support.constrain(source(i), total) : source(i);
                       // A map can round onto the boundary, so this applies to transformed positions too.
                       if constexpr (Support::kKind != SupportKind::kReal) note_bound(support.holds(value));
                     });
    add_density(model, parameters, total);
    return total;
  }

  template <class Number>
  MYRIAD_INLINE static void add_density(const Model& model, Parameters<Number>& parameters, Number& total) {
    if constexpr (Traits::kPrior) {
      total += model.log_prior(parameters) + model.log_likelihood(parameters);
    } else if constexpr (Traits::kDensity) {
      total += model.log_density(parameters);
    }
  }

 private:
  MYRIAD_INLINE static const Model& of(const void* model) { return *static_cast<const Model*>(model); }

  template <class Change>
  MYRIAD_INLINE static void change(const void* model, Values values, const Change& apply) {
    Parameters<Real> parameters = view(model, values);
    apply(parameters);
    for_each_element<true>(of(model), parameters, values, [&](int i, Real& value, const auto&) {
      if (&value != &values[i]) values[i] = value;
    });
  }

  MYRIAD_INLINE static Real differentiate(const Model& model, Values position, bool transformed, Values slopes,
                                          GradientWork<T> work) {
    constexpr int kSlopes = kFixedSize > 0 ? least(kFixedSize, kMaxSlopes) : kMaxSlopes;
    using Number = Dual<T, kSlopes>;
    const Array<Number> storage = work.template array<0, Number>(kFixedSize > 0 ? 0 : position.size());
    Real value = 0;
    MYRIAD_NO_UNROLL
    for (int first = 0; first < position.size(); first += kSlopes) {
      const Number result = evaluate(model, storage, transformed, [&](int i) MYRIAD_INLINE_LAMBDA {
        Number x;
        x.value = position[i];
        MYRIAD_UNROLL
        for (int k = 0; k < kSlopes; ++k) x.slope[k] = i == first + k ? 1 : 0;
        return x;
      });
      value = result.value;
      MYRIAD_UNROLL
      for (int k = 0; k < kSlopes; ++k) {
        if (first + k < position.size()) slopes[first + k] = result.slope[k];
      }
    }
    return value;
  }

  /// The model's gradient, carried through the maps. False if a bound depends on a parameter, which couples them.
  MYRIAD_INLINE static bool own_gradient(const Model& model, Values position, bool transformed, Values slopes,
                                         GradientWork<T> work, Real& total) {
    const Values values = work.template array<0>(position.size());
    const Values map_slope = work.template array<1>(position.size());
    const Values jacobian_slope = work.template array<2>(position.size());
    Parameters<Real> parameters;
    Real penalty = 0;
    bool coupled = false;
    for_each_element(model, parameters, values, [&]<class Support>(int i, Real& value, const Support& support) {
      Dual<T, 1> x;
      x.value = position[i];
      x.slope[0] = 1;
      Dual<T, 1> log_jacobian = 0;
      if constexpr (Support::kDependent) {
        coupled = true;
      } else if (transformed) {
        x = support.constrain(x, log_jacobian);
      }
      value = x.value;
      map_slope[i] = x.slope[0];
      jacobian_slope[i] = log_jacobian.slope[0];
      slopes[i] = 0;
      total += log_jacobian.value;
      if constexpr (Support::kKind != SupportKind::kReal) penalty = select(support.holds(value), penalty, -kInfinity);
    });
    if (coupled) return false;
    change(&model, slopes, [&](auto& gradient) { total += model.gradient(parameters, gradient); });
    for (int i = 0; i < slopes.size(); ++i) slopes[i] = slopes[i] * map_slope[i] + jacobian_slope[i];
    total = select(penalty < 0, -kInfinity, total);
    return true;
  }
};

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
