// The value of a Stan expression. Its type is known from the program, so it holds only sizes and numbers.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "host/stan/values/errors.hpp"
#include "myriad/detail/autodiff/traced.hpp"
#include "myriad/model/math.hpp"

namespace myriad::detail::stan {

/// An int or a real. Arithmetic on constants is done at once and needs no tracer, so the same code computes
/// transformed data and records a density. An int that is no constant is marked `as_integer`.
using Number = Traced;
using Numbers = std::vector<Number>;
/// An array's lengths, and then a vector's one or a matrix's two.
using Sizes = std::vector<int>;

/// The most numbers in one value, which then takes 2.4 GB.
inline constexpr int64_t kMostElements = 100'000'000;

/// Their product. Throws a SizeError for one below 0, or more than kMostElements.
int count_of(std::span<const int> sizes);

/// Throws Untraceable unless it is a constant.
int to_int(const Number& number);

/// Copies share their numbers until one is edited. The last axis runs fastest, so a matrix lies row by row. An array
/// of tuples is a tuple of arrays: each member has the array's sizes before its own.
class Value {
 public:
  Value() = default;
  Value(const Number& number) : number_(number) {}  // implicit: a scalar
  /// With no sizes, a scalar.
  Value(Sizes sizes, Numbers numbers);

  static Value filled(Sizes sizes, const Number& number);
  /// A vector, a row vector or an array of one axis.
  static Value list(Numbers numbers);
  static Value tuple(std::vector<Value> members, Sizes array_sizes = {});
  /// With one more axis, in front. Throws a SizeError unless all have the same sizes; there must be one.
  static Value stack(std::span<const Value> elements);

  [[nodiscard]] bool is_scalar() const { return contents_ == nullptr; }
  [[nodiscard]] bool is_tuple() const { return contents_ != nullptr && !contents_->members.empty(); }
  [[nodiscard]] bool is_constant() const;

  [[nodiscard]] const Number& number() const { return number_; }
  [[nodiscard]] int integer() const { return to_int(number_); }

  [[nodiscard]] const Sizes& sizes() const;
  /// Of a scalar, its one; of a tuple, none.
  [[nodiscard]] std::span<const Number> numbers() const {
    return contents_ == nullptr ? std::span(&number_, 1) : std::span<const Number>(contents_->numbers);
  }
  [[nodiscard]] int count() const { return static_cast<int>(numbers().size()); }
  /// From 0, and unchecked. A scalar stands for every element.
  const Number& operator[](int index) const { return contents_ == nullptr ? number_ : contents_->numbers[index]; }

  // Of a matrix.
  [[nodiscard]] int rows() const { return contents_->sizes[0]; }
  [[nodiscard]] int columns() const { return contents_->sizes[1]; }
  const Number& operator()(int row, int column) const { return contents_->numbers[row * columns() + column]; }

  [[nodiscard]] const std::vector<Value>& members() const { return contents_->members; }
  /// Along the first axis, from 0, and unchecked.
  [[nodiscard]] Value element(int index) const;

  // These first make the contents this value's own.
  std::span<Number> edit_numbers();
  std::vector<Value>& edit_members();

  /// Calls `visit(number)` for each, through any members.
  template <class Visit>
  void for_each(const Visit& visit) const {
    for (const Number& number : numbers()) visit(number);
    for (size_t i = 0; is_tuple() && i < members().size(); ++i) members()[i].for_each(visit);
  }

  /// The same shape, with `change(number)` for each in that order.
  template <class Change>
  [[nodiscard]] Value map(const Change& change) const {
    Value result = *this;
    for (Number& number : result.edit_numbers()) number = change(number);
    for (size_t i = 0; is_tuple() && i < members().size(); ++i) result.edit_members()[i] = members()[i].map(change);
    return result;
  }

 private:
  struct Contents {
    Sizes sizes;
    Numbers numbers;
    std::vector<Value> members;
  };

  Contents& own();

  Number number_;
  std::shared_ptr<Contents> contents_;
};

/// As "3 x 2"; "1" for none.
std::string describe_sizes(std::span<const int> sizes);
/// Throws a SizeError that begins with `what`, unless they have the same sizes, through any members.
void require_same_sizes(const std::string& what, const Value& a, const Value& b);
/// `a` where the condition holds and `b` elsewhere. Throws Untraceable if their sizes differ.
Value choose(const TracedMask& condition, const Value& a, const Value& b);

}  // namespace myriad::detail::stan
