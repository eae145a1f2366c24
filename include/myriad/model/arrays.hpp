// Views that a model holds. The run owns their memory, and moves it to the back end.
#pragma once

#include <concepts>
#include <type_traits>

#include "myriad/detail/binding/checked_access.hpp"

namespace myriad {

namespace detail {

/// A plain number that is no character, or a Real.
template <class X>
concept Numeric = (std::is_arithmetic_v<X> && !std::is_same_v<X, char>) || requires { typename X::Element; };
template <class V>
concept VectorLike =
    (std::rank_v<V> == 1 && Numeric<std::remove_cv_t<std::remove_extent_t<V>>>) || requires { typename V::IsVector; };
template <class M>
concept MatrixLike = requires { typename M::IsMatrix; };
template <class C>
concept Container = VectorLike<C> || MatrixLike<C>;
/// One number. A fixed-size array that is passed by value arrives as a pointer.
template <class X>
concept Single = !Container<X> && !std::is_pointer_v<X>;

/// The number of elements, or -1 for a single number.
template <class X>
MYRIAD_INLINE int size_of(const X& x) {
  if constexpr (std::is_array_v<X>) {
    return std::extent_v<X>;
  } else if constexpr (MatrixLike<X>) {
    return x.rows() * x.columns();
  } else if constexpr (requires { x.size(); }) {
    return static_cast<int>(x.size());
  } else {
    return -1;
  }
}

/// The elements at some indices, as a vector of its own.
template <class Values, class Places>
MYRIAD_INLINE auto gather(const Values& values, const Places& places);

}  // namespace detail

/// Read-only data, the same for all chains.
template <class T>
class DataArray {
 public:
  using IsVector = void;

  DataArray() = default;
  MYRIAD_INLINE DataArray(const T* values, int size) : values_(values), size_(size) {}

  [[nodiscard]] MYRIAD_INLINE int size() const { return size_; }
  MYRIAD_INLINE T operator[](detail::Index index) const {
    return values_[detail::within(index, size_, "a vector of data")];
  }
  MYRIAD_INLINE auto operator[](const std::same_as<DataArray<int>> auto& places) const {
    return detail::gather(*this, places);
  }
  [[nodiscard]] MYRIAD_INLINE const T* begin() const { return values_; }
  [[nodiscard]] MYRIAD_INLINE const T* end() const { return values_ + size_; }

 private:
  const T* values_ = nullptr;
  int size_ = 0;
};

using Vector = DataArray<double>;
/// Positions that count from 0, read from numbers that count from 1.
using Indices = DataArray<int>;

class Matrix {
 public:
  using IsMatrix = void;

  Matrix() = default;
  /// `values` run row by row.
  MYRIAD_INLINE Matrix(Vector values, int rows, int columns)
      : values_(values.begin()), rows_(rows), columns_(columns) {}

  [[nodiscard]] MYRIAD_INLINE int rows() const { return rows_; }
  [[nodiscard]] MYRIAD_INLINE int columns() const { return columns_; }
  [[nodiscard]] MYRIAD_INLINE Vector row(detail::Index index) const {
    return {values_ + int64_t{detail::within(index, rows_, "a matrix's rows,")} * columns_, columns_};
  }
  /// Row by row.
  [[nodiscard]] MYRIAD_INLINE Vector elements() const { return {values_, rows_ * columns_}; }
  MYRIAD_INLINE double operator()(detail::Index index, detail::Index column) const {
    return row(index).begin()[detail::within(column, columns_, "a matrix's columns,")];
  }

 private:
  const double* values_ = nullptr;
  int rows_ = 0, columns_ = 0;
};

/// A vector of parameters whose size comes from the data. A copy shares the elements of its original.
template <class Real>
class Array {
 public:
  using IsVector = void;

  Array() = default;
  MYRIAD_INLINE Array(Real* values, int size, int stride) : values_(values), size_(size), stride_(stride) {}

  [[nodiscard]] MYRIAD_INLINE int size() const { return size_; }
  MYRIAD_INLINE Real& operator[](detail::Index index) const {
    return values_[static_cast<ptrdiff_t>(detail::within(index, size_, "an Array")) * stride()];
  }
  MYRIAD_INLINE auto operator[](const std::same_as<Indices> auto& places) const {
    return detail::gather(*this, places);
  }

#if !defined(MYRIAD_CHECKED)
  [[nodiscard]] MYRIAD_INLINE Array slice(int first, int count) const { return {&(*this)[first], count, stride_}; }
#else
  [[nodiscard]] Array slice(detail::Index first, int count) const {
    if (count <= 0) return {values_, count, stride_};
    detail::within({first.value + count - 1, first.file, first.line}, size_, "an Array");
    return {detail::PrivateCopies<Real>::of(&(*this)[first], count), count, stride_};
  }

  Array(const Array& other) { *this = other; }
  Array& operator=(const Array& other) {  // NOLINT(bugprone-unhandled-self-assignment): it is harmless
    values_ = detail::PrivateCopies<Real>::of(other.values_, other.size_);
    size_ = other.size_;
    stride_ = other.stride_;
    return *this;
  }
#endif

 private:
  /// Only a GPU interleaves the arrays of several threads.
  [[nodiscard]] MYRIAD_INLINE int stride() const { return MYRIAD_VECTOR_BYTES == 0 ? stride_ : 1; }

  Real* values_ = nullptr;
  int size_ = 0, stride_ = 1;
};

}  // namespace myriad
