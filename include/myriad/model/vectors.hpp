// Vectors and matrices that own their elements, may be sized by the data, and copy as values.
#pragma once

#include "myriad/detail/binding/local_memory.hpp"
#include "myriad/detail/binding/size_limits.hpp"
#include "myriad/model/math.hpp"

namespace myriad {

namespace detail {

/// Element i of a vector, or of a matrix row by row. One number stands for all.
template <class X>
MYRIAD_INLINE auto element(const X& x, [[maybe_unused]] int i) {
  if constexpr (MatrixLike<X>) {
    return x.elements()[i];
  } else if constexpr (VectorLike<X>) {
    return x[i];
  } else {
    return x;
  }
}

/// The Real among the elements of some arguments, or double if there is none.
template <class... X>
using ElementOf = Promoted<decltype(element(std::declval<const X&>(), 0))...>;

/// Of those arguments that are not single numbers.
template <class... X>
MYRIAD_INLINE int common_size(const char* function, const X&... x) {
  int common = -1;
  const auto compare = [&](int size) {
    if (common >= 0 && size >= 0) require_same_size(function, common, size);
    if (common < 0) common = size;
  };
  (compare(size_of(x)), ...);
  return common;
}

}  // namespace detail

MYRIAD_NEWER_NAMES {
#define MYRIAD_ELEMENTWISE_ASSIGNMENT(Type, op)                                                        \
  template <class Other>                                                                               \
  MYRIAD_INLINE Type& operator op(const Other & other)& {                                              \
    const int count = detail::common_size(#op, *this, other);                                          \
    if constexpr (detail::Container<Other>) {                                                          \
      for (int i = 0; i < count; ++i) elements()[i] op detail::element(other, i);                      \
    } else {                                                                                           \
      /* It may be one of the elements. NOLINTNEXTLINE(performance-unnecessary-copy-initialization) */ \
      const Other number = other;                                                                      \
      for (int i = 0; i < count; ++i) elements()[i] op number;                                         \
    }                                                                                                  \
    return *this;                                                                                      \
  }

template <class Real>
class VectorOf {
 public:
  using IsVector = void;

  VectorOf() = default;
  MYRIAD_INLINE explicit VectorOf(int size, const Real& value = 0)
      : values_(detail::take_local<Real>(detail::vector_size(size))), size_(detail::greatest(size, 0)) {
    for (int i = 0; i < size; ++i) values_[i] = value;
  }

  template <detail::VectorLike Other>
  MYRIAD_INLINE VectorOf(const Other& other) {  // any vector converts
    assign(other);
  }
  MYRIAD_INLINE VectorOf(const VectorOf& other) { assign(other); }
  MYRIAD_INLINE VectorOf(VectorOf&& other) noexcept : values_(other.values_), size_(other.size_) {
    other.values_ = nullptr;
    other.size_ = 0;
  }
  // NOLINTNEXTLINE(bugprone-unhandled-self-assignment): it is harmless
  MYRIAD_INLINE VectorOf& operator=(const VectorOf& other) & {
    assign(other);
    return *this;
  }
  MYRIAD_INLINE ~VectorOf() { detail::return_local(values_, size_); }

  [[nodiscard]] MYRIAD_INLINE int size() const { return size_; }
  MYRIAD_INLINE Real& operator[](detail::Index index) & { return values_[detail::within(index, size_, "a VectorOf")]; }
  MYRIAD_INLINE const Real& operator[](detail::Index index) const& {
    return values_[detail::within(index, size_, "a VectorOf")];
  }
  MYRIAD_INLINE VectorOf operator[](const Indices& places) const& { return detail::gather(*this, places); }
  [[nodiscard]] MYRIAD_INLINE const Real* begin() const { return values_; }
  [[nodiscard]] MYRIAD_INLINE const Real* end() const { return values_ + size_; }
  [[nodiscard]] MYRIAD_INLINE VectorOf& elements() & { return *this; }

  MYRIAD_ELEMENTWISE_ASSIGNMENT(VectorOf, +=)
  MYRIAD_ELEMENTWISE_ASSIGNMENT(VectorOf, -=)
  MYRIAD_ELEMENTWISE_ASSIGNMENT(VectorOf, *=)
  MYRIAD_ELEMENTWISE_ASSIGNMENT(VectorOf, /=)

 private:
  template <class Other>
  MYRIAD_INLINE void assign(const Other& other) {
    if (const int size = detail::size_of(other); size != size_) {
      detail::return_local(values_, size_);
      values_ = detail::take_local<Real>(detail::vector_size(size));
      size_ = size;
    }
    for (int i = 0; i < size_; ++i) values_[i] = other[i];
  }

  Real* values_ = nullptr;
  int size_ = 0;
};

template <class Real>
class MatrixOf {
 public:
  using IsMatrix = void;

  MatrixOf() = default;
  MYRIAD_INLINE MatrixOf(int rows, int columns, const Real& value = 0)
      : elements_(detail::matrix_size(rows, columns), value), rows_(rows), columns_(columns) {}

  template <detail::MatrixLike Other>
  MYRIAD_INLINE MatrixOf(const Other& other)  // any matrix converts
      : elements_(other.elements()), rows_(other.rows()), columns_(other.columns()) {}

  [[nodiscard]] MYRIAD_INLINE int rows() const { return rows_; }
  [[nodiscard]] MYRIAD_INLINE int columns() const { return columns_; }
  MYRIAD_INLINE Real& operator()(detail::Index row, detail::Index column) & { return elements_[place(row, column)]; }
  MYRIAD_INLINE const Real& operator()(detail::Index row, detail::Index column) const& {
    return elements_[place(row, column)];
  }

  /// A copy.
  [[nodiscard]] MYRIAD_INLINE VectorOf<Real> row(detail::Index index) const {
    VectorOf<Real> values(columns_);
    for (int j = 0; j < columns_; ++j) values[j] = (*this)(index, j);
    return values;
  }

  template <detail::VectorLike Values>
  MYRIAD_INLINE void set_row(detail::Index index, const Values& values) {
    detail::require_same_size("set_row", columns_, detail::size_of(values));
    for (int j = 0; j < columns_; ++j) (*this)(index, j) = values[j];
  }

  /// Row by row.
  [[nodiscard]] MYRIAD_INLINE VectorOf<Real>& elements() & { return elements_; }
  [[nodiscard]] MYRIAD_INLINE const VectorOf<Real>& elements() const& { return elements_; }

  MYRIAD_ELEMENTWISE_ASSIGNMENT(MatrixOf, +=)
  MYRIAD_ELEMENTWISE_ASSIGNMENT(MatrixOf, -=)

 private:
  [[nodiscard]] MYRIAD_INLINE int place(detail::Index row, detail::Index column) const {
    return detail::within(row, rows_, "a matrix's rows,") * columns_ +
           detail::within(column, columns_, "a matrix's columns,");
  }

  VectorOf<Real> elements_;
  int rows_ = 0, columns_ = 0;
};

#undef MYRIAD_ELEMENTWISE_ASSIGNMENT

/// The sum of `term(i)` for i from 0 to `count` - 1. Terms are added in blocks, which keeps the rounding small.
template <class Term>
MYRIAD_INLINE auto sum_over(int count, const Term& term, detail::Yield auto...) {
  constexpr int kBlock = 64;
  detail::Promoted<decltype(term(0))> total = 0;
  for (int first = 0; first < count; first += kBlock) {
    decltype(total) block = 0;
    for (int i = first; i < detail::least(count, first + kBlock); ++i) block += term(i);
    total += block;
  }
  return total;
}

}  // namespace newer

namespace detail {

using newer::MatrixOf, newer::VectorOf;

template <class Values, class Places>
MYRIAD_INLINE auto gather(const Values& values, const Places& places) {
  VectorOf<ElementOf<Values>> gathered(places.size());
  for (int i = 0; i < places.size(); ++i) gathered[i] = values[places[i]];
  return gathered;
}

/// Zeros, in the shape of the first argument that is not a single number.
template <class Real, class First, class... Rest>
MYRIAD_INLINE auto zeros_like(const First& first, const Rest&... rest) {
  if constexpr (MatrixLike<First>) {
    return MatrixOf<Real>(first.rows(), first.columns());
  } else if constexpr (VectorLike<First>) {
    return VectorOf<Real>(size_of(first));
  } else {
    return zeros_like<Real>(rest...);
  }
}

/// `function` of the arguments' elements in turn; `name` is for the message if their sizes differ.
template <class Function, class... X>
MYRIAD_INLINE auto map_elements(const char* name, const Function& function, const X&... x) {
  static_assert(!(VectorLike<X> || ...) || !(MatrixLike<X> || ...),
                "a vector and a matrix do not mix element by element");
  auto result = zeros_like<ElementOf<X...>>(x...);
  if constexpr (MatrixLike<decltype(result)>) {
    const auto check_columns = [&]<class Y>(const Y& y) {
      if constexpr (MatrixLike<Y>) require_same_size(name, result.columns(), y.columns());
    };
    (check_columns(x), ...);
  }
  const int size = common_size(name, x...);
  for (int i = 0; i < size; ++i) result.elements()[i] = function(element(x, i)...);
  return result;
}

template <class Function, class... X>
MYRIAD_INLINE auto sum_elements(const char* name, const Function& function, const X&... x) {
  return newer::sum_over(common_size(name, x...), [&](int i) { return function(element(x, i)...); });
}

}  // namespace detail
}  // namespace myriad

/// Lets a function of single numbers take vectors or matrices too. `combine` is map_elements or sum_elements.
#define MYRIAD_OVER_ELEMENTS(combine, name)                                                           \
  template <class... X>                                                                               \
    requires(::myriad::detail::Container<X> || ...)                                                   \
  MYRIAD_INLINE auto name(const X&... x) {                                                            \
    return ::myriad::detail::combine(#name, [](const auto&... each) { return name(each...); }, x...); \
  }
