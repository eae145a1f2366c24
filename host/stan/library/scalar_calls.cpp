#include "host/stan/library/scalar_calls.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "myriad/model/vectors.hpp"

namespace myriad::detail::stan {
namespace {

/// As " at [2, 1]", or nothing for a scalar.
std::string place_of_element(const Value& value, int index) {
  std::string indices;
  for (auto size = value.sizes().rbegin(); size != value.sizes().rend(); index /= *size++)
    indices = std::to_string(index % *size + 1) + (indices.empty() ? "" : ", ") + indices;
  return indices.empty() ? "" : " at [" + indices + "]";
}

}  // namespace

TracedMask Interval::holds(const Number& number) const {
  if (words == nullptr) return true;
  // Floats cannot hold the ends that stand for open ones.
  const TracedMask above = low == domains::kLeast   ? number > 0
                           : low == -domains::kMost ? number > -kInfinity
                                                    : number >= low;
  if (high == kInfinity) return above;
  return above && (high == domains::kMost ? number < kInfinity : number <= high);
}

std::span<const ScalarArgument> named_arguments(std::span<const ScalarArgument> arguments) {
  return {arguments.begin(), std::ranges::find(arguments, nullptr, &ScalarArgument::name)};
}

ElementwiseCall::ElementwiseCall(const Call& call, std::span<const ScalarArgument> arguments, bool passes_nan)
    : call_(call) {
  for (size_t k = 0; k < call.count(); ++k) {
    const Value& value = call[k];
    if (value.is_scalar()) continue;
    if (shape_ == nullptr) shape_ = &value;
    if (value.sizes() == shape_->sizes()) continue;
    call.fail_sizes(fmt::format("the sizes of {} and {} must match, but are {} and {}",
                                arguments[shape_ - &call[0]].name, arguments[k].name, describe_sizes(shape_->sizes()),
                                describe_sizes(value.sizes())));
  }
  for (size_t k = 0; k < call.count(); ++k) {
    const Interval& domain = arguments[k].domain;
    if (domain.words == nullptr) continue;
    const auto inside = [&](double x) { return (x >= domain.low && x <= domain.high) || (passes_nan && x != x); };
    const std::span<const Number> numbers = call[k].numbers();
    for (int i = 0; i < std::ssize(numbers); ++i) {
      call.require_of_constant(numbers[i], inside, [&] {
        return fmt::format("{}{} must be {}, not {}", arguments[k].name, place_of_element(call[k], i), domain.words,
                           numbers[i].offset);
      });
    }
  }
}

Elements ElementwiseCall::at(int index) {
  index_ = index;
  for (size_t k = 0; k < call_.count(); ++k) elements_[k] = call_[k][index];
  return elements_.data();
}

TracedMask ElementwiseCall::check(const ScalarRelation& relation, int first) const {
  if (relation.holds == nullptr) return true;
  const TracedMask holds = relation.holds(elements_.data() + first);
  if (holds.may_hold()) return holds;
  std::string given;
  for (size_t k = 0; k < call_.count(); ++k)
    given +=
        (k == 0 ? "" : ", ") + (elements_[k].is_constant() ? fmt::format("{}", elements_[k].offset) : "a parameter");
  throw Rejection(fmt::format("{}: {}, but the arguments{} are {}", call_.name, relation.words,
                              shape_ == nullptr ? "" : place_of_element(*shape_, index_), given));
}

Number ElementwiseCall::as_result(const Number& number) const {
  if (call_.result.base != Base::kInt) return number;
  const auto fits = [](double x) { return x >= INT32_MIN && x <= INT32_MAX; };
  call_.require_of_constant(number, fits, [&] { return fmt::format("an int cannot hold {}", number.offset); });
  return (number + 0).as_integer();  // no int is -0
}

void ElementwiseCall::fail_to_trace() const {
  throw Untraceable("a count or an order in " + call_.name + " that follows a parameter or a draw");
}

Value ElementwiseCall::map(const std::function<Number(Elements)>& formula) {
  try {
    if (shape_ == nullptr) return as_result(formula(at(0)));
    Numbers results(count());
    for (int i = 0; i < count(); ++i) results[i] = as_result(formula(at(i)));
    return {shape_->sizes(), std::move(results)};
  } catch (const BranchOnParameter&) {
    fail_to_trace();
  }
}

Number ElementwiseCall::sum(const std::function<Number(Elements)>& formula) {
  try {
    return newer::sum_over(count(), [&](int i) { return formula(at(i)); });
  } catch (const BranchOnParameter&) {
    fail_to_trace();
  }
}

}  // namespace myriad::detail::stan
