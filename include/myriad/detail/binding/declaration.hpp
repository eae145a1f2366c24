// The `as` of a model's `declare`. The model lists its parameters once; each visitor does one job with that list.
#pragma once

#include "myriad/detail/binding/supports.hpp"

namespace myriad::detail {

/// Which element a visitor is at. `index` is as shown, and -1 for a scalar.
struct Element {
  const char* name;
  int index;
  bool latent;
};

/// A visitor has `visit_element(Element, position, value, support)`, and a `storage` whose slices Arrays take.
template <class Visitor, class Real>
class Declaration {
 public:
#define MYRIAD_EACH_SHAPE(method, support, ...)                                                           \
  MYRIAD_INLINE void method(const char* name, Real& value __VA_OPT__(, ) __VA_ARGS__) {                   \
    visit({name, -1, false}, value, support);                                                             \
  }                                                                                                       \
  template <int N>                                                                                        \
  MYRIAD_INLINE void method(const char* name, Real(&values)[N] __VA_OPT__(, ) __VA_ARGS__) {              \
    visit_all(name, values, N, support);                                                                  \
  }                                                                                                       \
  MYRIAD_INLINE void method(const char* name, Array<Real>& values, int size __VA_OPT__(, ) __VA_ARGS__) { \
    visit_all(name, bind(values, size), size, support);                                                   \
  }

  MYRIAD_EACH_SHAPE(real, RealLine{})
  MYRIAD_EACH_SHAPE(positive, half_line<1>(0))
  MYRIAD_EACH_SHAPE(above, half_line<1>(lower), const auto& lower)
  MYRIAD_EACH_SHAPE(below, half_line<-1>(upper), const auto& upper)
  MYRIAD_EACH_SHAPE(bounded, between<Interval>(lower, upper), const auto& lower, const auto& upper)
  MYRIAD_EACH_SHAPE(integer, between<Integers>(lower, upper), const auto& lower, const auto& upper)
#undef MYRIAD_EACH_SHAPE

  template <int N>
  MYRIAD_INLINE void ordered(const char* name, Real (&values)[N]) {
    visit_rising(name, values, N);
  }
  MYRIAD_INLINE void ordered(const char* name, Array<Real>& values, int size) {
    visit_rising(name, bind(values, size), size);
  }

  /// A long real path, declared last. Its elements are shown from `first_index` on.
  MYRIAD_INLINE void latent(const char* name, Array<Real>& values, int size, int first_index = 1) {
    bind(values, size);
    for (int i = 0; i < size; ++i) visit({name, first_index + i, true}, values[i], RealLine{});
  }

 private:
  template <int Sign, class Bound>
  MYRIAD_INLINE static auto half_line(const Bound& bound) {
    return HalfLine<Promoted<Bound>, Sign>{static_cast<Promoted<Bound>>(bound)};
  }

  template <template <class, class> class Support, class Lower, class Upper>
  MYRIAD_INLINE static auto between(const Lower& lower, const Upper& upper) {
    return Support<Promoted<Lower>, Promoted<Upper>>{static_cast<Promoted<Lower>>(lower),
                                                     static_cast<Promoted<Upper>>(upper)};
  }

  MYRIAD_INLINE Array<Real>& bind(Array<Real>& values, int size) {
    return values = static_cast<Visitor*>(this)->storage.slice(position_, size);
  }

  template <class Support>
  MYRIAD_INLINE void visit(const Element& element, Real& value, const Support& support) {
    static_cast<Visitor*>(this)->visit_element(element, position_++, value, support);
  }

  template <class Values, class Support>
  MYRIAD_INLINE void visit_all(const char* name, Values& values, int size, const Support& support) {
    for (int i = 0; i < size; ++i) visit({name, i + 1, false}, values[i], support);
  }

  template <class Values>
  MYRIAD_INLINE void visit_rising(const char* name, Values& values, int size) {
    if (size > 0) visit({name, 1, false}, values[0], RealLine{});
    for (int i = 1; i < size; ++i) visit({name, i + 1, false}, values[i], half_line<1>(values[i - 1]));
  }

  int position_ = 0;
};

/// Calls `visit(position, value, support)` for each element. An Array takes the slice of `storage` at its position.
template <class Real, class Visit>
struct ElementVisitor : Declaration<ElementVisitor<Real, Visit>, Real> {
  MYRIAD_INLINE ElementVisitor(Array<Real> storage, const Visit& visit) : storage(storage), visit(visit) {}

  template <class Support>
  MYRIAD_INLINE void visit_element(const Element&, int position, Real& value, const Support& support) const {
    visit(position, value, support);
  }

  Array<Real> storage;
  const Visit& visit;
};

template <class Model, class Parameters, class Real, class Visit>
MYRIAD_INLINE void for_each_element(const Model& model, Parameters& parameters, Array<Real> storage,
                                    const Visit& visit) {
  ElementVisitor<Real, Visit> visitor(storage, visit);
  model.declare(parameters, visitor);
}

}  // namespace myriad::detail
