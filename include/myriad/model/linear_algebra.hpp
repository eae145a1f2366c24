// Products, factors and solutions, for matrices of data or of Reals. Names are Stan's.
#pragma once

#include <vector>

#include "myriad/model/elementwise.hpp"

namespace myriad {
namespace detail {

/// From this side on, a traced matrix operation is one node. A smaller one runs faster written out.
MYRIAD_CONSTANT int kLeastSideOfOneNode = 12;

/// Whether any `at(i, j)` is no constant. Arithmetic on constants alone is done at once, and records nothing.
template <class At>
bool varies(int rows, int columns, const At& at) {
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < columns; ++j) {
      if (!at(i, j).is_constant()) return true;
    }
  }
  return false;
}

/// The array node of `at(i, j)`, row by row; with `lower`, up to the diagonal.
template <class Number, class At>
int pack_rows(int rows, int columns, bool lower, const At& at) {
  std::vector<Number> numbers;
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < (lower ? i + 1 : columns); ++j) numbers.push_back(at(i, j));
  }
  return Number::pack(numbers);
}

/// Fills `product` with the sums over k of `a(i, k) b(j, k)`, if that is worth one node.
template <class Number, class A, class B>
bool trace_product(MatrixOf<Number>& product, int inner, const A& a, const B& b) {
  if (least(least(product.rows(), product.columns()), inner) < kLeastSideOfOneNode) return false;
  // With a matrix of data, each row's sums can become a loop.
  if (!varies(product.rows(), inner, a) || !varies(product.columns(), inner, b)) return false;
  const int left = pack_rows<Number>(product.rows(), inner, false, a);
  const int right = pack_rows<Number>(product.columns(), inner, false, b);
  const auto values = Number::unpack(Operation::kProduct, inner, {{left}, {right}}, size_of(product));
  for (int i = 0; i < size_of(product); ++i) product.elements()[i] = values[i];
  return true;
}

}  // namespace detail

template <detail::MatrixLike A, detail::VectorLike X>
MYRIAD_INLINE auto operator*(const A& a, const X& x) {
  detail::require_same_size("a matrix times a vector", a.columns(), detail::size_of(x));
  detail::VectorOf<detail::ElementOf<A, X>> product(a.rows());
  for (int i = 0; i < a.rows(); ++i) {
    detail::ElementOf<A, X> total = 0;
    for (int j = 0; j < a.columns(); ++j) total += a(i, j) * x[j];
    product[i] = total;
  }
  return product;
}

template <detail::MatrixLike A, detail::MatrixLike B>
MYRIAD_INLINE auto operator*(const A& a, const B& b) {
  detail::require_same_size("a matrix times a matrix", a.columns(), b.rows());
  detail::MatrixOf<detail::ElementOf<A, B>> product(a.rows(), b.columns());
  if constexpr (detail::Recorded<detail::ElementOf<A>> && detail::Recorded<detail::ElementOf<B>>) {
    if (detail::trace_product(product, a.columns(), a, [&](int j, int k) { return b(k, j); })) return product;
  }
  for (int i = 0; i < a.rows(); ++i) {
    for (int j = 0; j < b.columns(); ++j) {
      for (int k = 0; k < a.columns(); ++k) product(i, j) += a(i, k) * b(k, j);
    }
  }
  return product;
}

MYRIAD_NEWER_NAMES {
template <detail::MatrixLike A>
MYRIAD_INLINE auto transpose(const A& a, detail::Yield auto...) {
  MatrixOf<detail::ElementOf<A>> turned(a.columns(), a.rows());
  for (int i = 0; i < a.rows(); ++i) {
    for (int j = 0; j < a.columns(); ++j) turned(j, i) = a(i, j);
  }
  return turned;
}

/// Row i times `scales[i]`.
template <detail::VectorLike S, detail::MatrixLike A>
MYRIAD_INLINE auto diag_pre_multiply(const S& scales, const A& a, detail::Yield auto...) {
  detail::require_same_size("diag_pre_multiply", detail::size_of(scales), a.rows());
  MatrixOf<detail::ElementOf<S, A>> scaled = a;
  for (int i = 0; i < a.rows(); ++i) {
    for (int j = 0; j < a.columns(); ++j) scaled(i, j) *= scales[i];
  }
  return scaled;
}

/// `diagonal` is a vector, or one number.
template <detail::MatrixLike A, class D>
MYRIAD_INLINE auto add_diag(const A& a, const D& diagonal, detail::Yield auto...) {
  if constexpr (detail::VectorLike<D>) detail::require_same_size("add_diag", a.rows(), detail::size_of(diagonal));
  MatrixOf<detail::ElementOf<A, D>> result = a;
  for (int i = 0; i < a.rows(); ++i) result(i, i) += detail::element(diagonal, i);
  return result;
}

/// L L', from the lower triangle of L.
template <detail::MatrixLike L>
MYRIAD_INLINE auto multiply_lower_tri_self_transpose(const L& lower, detail::Yield auto...) {
  MatrixOf<detail::ElementOf<L>> product(lower.rows(), lower.rows());
  if constexpr (detail::Recorded<detail::ElementOf<L>>) {
    const auto triangle = [&](int i, int k) { return k <= i ? lower(i, k) : 0; };
    if (detail::trace_product(product, lower.columns(), triangle, triangle)) return product;
  }
  for (int i = 0; i < lower.rows(); ++i) {
    for (int j = 0; j <= i; ++j) {
      for (int k = 0; k <= j && k < lower.columns(); ++k) product(i, j) += lower(i, k) * lower(j, k);
      product(j, i) = product(i, j);
    }
  }
  return product;
}

/// The lower factor, from the lower triangle. It holds NaNs if the matrix is not positive definite.
template <detail::MatrixLike A>
MYRIAD_INLINE auto cholesky_decompose(const A& a, detail::Yield auto...) {
  detail::require_same_size("cholesky_decompose", a.rows(), a.columns());
  MatrixOf<detail::ElementOf<A>> lower(a.rows(), a.rows());
  using Number = detail::ElementOf<A>;
  if constexpr (detail::Recorded<Number>) {
    if (const int side = a.rows(); side >= detail::kLeastSideOfOneNode && detail::varies(side, side, a)) {
      const auto values =
          Number::unpack(detail::Operation::kCholesky, side, {{detail::pack_rows<Number>(side, side, true, a)}},
                         int64_t{side} * (side + 1) / 2);
      for (int i = 0, next = 0; i < side; ++i) {
        for (int j = 0; j <= i; ++j) lower(i, j) = values[next++];
      }
      return lower;
    }
  }
  for (int j = 0; j < a.rows(); ++j) {
    detail::ElementOf<A> inverse = 0;
    for (int i = j; i < a.rows(); ++i) {
      detail::ElementOf<A> rest = a(i, j);
      for (int k = 0; k < j; ++k) rest -= lower(i, k) * lower(j, k);
      if (i == j) detail::note_pivot<detail::ElementOf<A>>(rest, a(j, j));
      lower(i, j) = i == j ? sqrt(rest) : rest * inverse;
      if (i == j) inverse = 1 / lower(j, j);
    }
  }
  return lower;
}

/// Solves L x = b, from the lower triangle of L.
template <detail::MatrixLike L, detail::VectorLike B>
MYRIAD_INLINE auto mdivide_left_tri_low(const L& lower, const B& b, detail::Yield auto...) {
  detail::require_same_size("mdivide_left_tri_low", lower.rows(), detail::size_of(b));
  VectorOf<detail::ElementOf<L, B>> x = b;
  using Number = detail::ElementOf<L>;
  if constexpr (detail::Recorded<Number>) {
    if (const int side = x.size(); side >= detail::kLeastSideOfOneNode && detail::varies(side, side, lower)) {
      const int triangle = detail::pack_rows<Number>(side, side, true, lower);
      const auto values =
          Number::unpack(detail::Operation::kSolve, side, {{triangle}, {Number::pack({x.begin(), x.end()})}}, side);
      for (int i = 0; i < side; ++i) x[i] = values[i];
      return x;
    }
  }
  for (int i = 0; i < x.size(); ++i) {
    for (int j = 0; j < i; ++j) x[i] -= lower(i, j) * x[j];
    x[i] /= lower(i, i);
  }
  return x;
}

/// sd^2 exp(-d^2 / 2 length^2) for the distance d between two points: elements of a vector, or rows of a matrix.
template <detail::Container X, detail::Single S, detail::Single L>
MYRIAD_INLINE auto gp_exp_quad_cov(const X& x, const S& sd, const L& length, detail::Yield auto...) {
  int points = detail::size_of(x);
  int axes = 1;
  if constexpr (detail::MatrixLike<X>) {
    points = x.rows();
    axes = x.columns();
  }
  const auto decay = -0.5 / square(length);
  MatrixOf<detail::ElementOf<X, S, L>> covariance(points, points, square(sd));
  for (int i = 0; i < points; ++i) {
    for (int j = 0; j < i; ++j) {
      const auto gap = [&](int k) {
        return square(detail::element(x, i * axes + k) - detail::element(x, j * axes + k));
      };
      covariance(j, i) = covariance(i, j) *= exp(decay * newer::sum_over(axes, gap));
    }
  }
  return covariance;
}

}  // namespace newer
}  // namespace myriad
