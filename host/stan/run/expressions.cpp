// The evaluator's expressions, and its assignments.
#include <fmt/format.h>

#include <algorithm>

#include "host/stan/library/power.hpp"
#include "host/stan/run/evaluator.hpp"

namespace myriad::detail::stan {
namespace {

using ExpressionKind = Expression::Kind;

bool is_condition(const Expression& expression) {
  return expression.kind == ExpressionKind::kOperator &&
         (expression.op <= Operator::kGreaterOrEqual || expression.op == Operator::kNot);
}

const Expression& root_of(const Expression& expression) {
  const bool is_part = expression.kind == ExpressionKind::kIndex || expression.kind == ExpressionKind::kMember;
  return is_part ? root_of(expression.operands[0]) : expression;
}

}  // namespace

Number Evaluator::divide_ints(const Number& a, const Number& b) {
  if (b.is_constant() && b.offset == 0) throw Rejection("an int is divided by 0");
  if (a.is_constant() && b.is_constant()) return std::trunc(a.offset / b.offset) + 0.0;
  if (!b.is_constant()) reject_unless(b != 0);
  const Number quotient = a.as_integer() / b.as_integer();
  return select(quotient < 0, -floor(-quotient), floor(quotient));
}

Number Evaluator::arithmetic(const Expression& expression) {
  using enum Operator;
  const Number a = number(expression.operands[0]);
  if (expression.operands.size() == 1) return expression.op == kMinus ? -a : a;
  const Number b = number(expression.operands[1]);
  switch (expression.op) {
    case kAdd:
      return a + b;
    case kSubtract:
      return a - b;
    case kMultiply:
    case kElementMultiply:
      return a * b;
    case kModulus:
      return a - b * divide_ints(a, b);
    case kPower:
    case kElementPower:
      return power(a, b);
    default:
      return expression.type.base == Base::kInt ? divide_ints(a, b) : a / b;
  }
}

TracedMask Evaluator::condition(const Expression& expression) {
  using enum Operator;
  if (!is_condition(expression)) return number(expression) != 0;
  if (expression.op == kNot) return !condition(expression.operands[0]);
  if (expression.op == kOr || expression.op == kAnd) {
    const TracedMask first = condition(expression.operands[0]);
    const TracedMask open = expression.op == kAnd ? first : !first;
    if (!open.may_hold()) return first;
    const Setting arm(frame_->branch, frame_->branch && open);
    try {
      const TracedMask second = condition(expression.operands[1]);
      return expression.op == kAnd ? first && second : first || second;
    } catch (...) {
      if (open.truth.is_constant() || !absorb_error()) throw;
      return first;
    }
  }
  const Number a = number(expression.operands[0]);
  const Number b = number(expression.operands[1]);
  switch (expression.op) {
    case kEqual:
      return a == b;
    case kNotEqual:
      return a != b;
    case kLess:
      return a < b;
    case kLessOrEqual:
      return a <= b;
    case kGreater:
      return a > b;
    default:
      return a >= b;
  }
}

Number Evaluator::number(const Expression& expression) {
  if (expression.kind == ExpressionKind::kLiteral) return expression.number;
  if (expression.kind == ExpressionKind::kVariable) return frame_->values[expression.slot].number();
  if (expression.kind != ExpressionKind::kOperator || expression.callee.library != nullptr)
    return evaluate(expression).number();
  return is_condition(expression) ? condition(expression).truth : arithmetic(expression);
}

Value Evaluator::conditional(const Expression& expression) {
  const TracedMask holds = condition(expression.operands[0]);
  if (holds.truth.is_constant()) return evaluate(expression.operands[holds.may_hold() ? 1 : 2]);
  const auto arm = [&](const TracedMask& taken, const Expression& operand) -> std::optional<Value> {
    const Setting within(frame_->branch, frame_->branch && taken);
    try {
      return evaluate(operand);
    } catch (...) {
      if (!absorb_error()) throw;
      return std::nullopt;
    }
  };
  const std::optional<Value> first = arm(holds, expression.operands[1]);
  const std::optional<Value> second = arm(!holds, expression.operands[2]);
  if (first && second) return choose(holds, *first, *second);
  if (!first && !second) throw Rejection("both sides of ? : reject");
  return first ? *first : *second;
}

Value Evaluator::collect(const Expression& expression) {
  std::vector<Value> parts;
  parts.reserve(expression.operands.size());
  for (const Expression& operand : expression.operands) parts.push_back(evaluate(operand));
  if (expression.kind == ExpressionKind::kTuple) return Value::tuple(std::move(parts));
  return parts.empty() ? Value::filled(Sizes(expression.type.rank()), 0) : Value::stack(parts);
}

Value Evaluator::invoke(const Callee& callee, std::vector<Value> arguments, std::span<const Type> types,
                        const Type& result, const UserFunction* first) {
  if (callee.user != nullptr) return call(*callee.user, std::move(arguments));
  return callee.library->run({callee.library->name, arguments, types, result, *this, first});
}

Value Evaluator::invoke(const Expression& expression) {
  std::vector<Value> arguments;
  arguments.reserve(expression.operands.size());
  const UserFunction* function = nullptr;
  for (const Expression& operand : expression.operands) {
    if (operand.type.base == Base::kFunction) function = operand.callee.user;
    arguments.push_back(operand.type.base == Base::kFunction ? Value() : evaluate(operand));
  }
  where_ = expression.where;
  Value result = invoke(expression.callee, std::move(arguments), expression.argument_types, expression.type, function);
  if (!options_.single || expression.type.base != Base::kInt || !expression.name.ends_with("_rng")) return result;
  return result.map([](const Number& x) {
    return x.is_constant() ? x : select(abs(x) < kLeastRoundedInt, x, kNotANumber).as_integer();
  });
}

void Evaluator::push_indices(const Expression& indexing) {
  for (const Expression& operand : std::span(indexing.operands).subspan(1)) {
    Index index{.is_range = operand.kind == ExpressionKind::kRange};
    if (!index.is_range) {
      index.places = evaluate(operand);
    } else {
      index.places = operand.operands[0].is_absent() ? Number(1) : number(operand.operands[0]);
      if (!operand.operands[1].is_absent()) index.last = to_int(number(operand.operands[1]));
    }
    indices_.push_back(std::move(index));
  }
}

/// The value that the expression is a part of, whose indices this pushes. Since an array of tuples is a tuple of
/// arrays, a member may be taken before the indices that precede it.
Value* Evaluator::locate(const Expression& expression, Value& temporary, bool to_write) {
  if (expression.kind == ExpressionKind::kVariable) return &frame_->values[expression.slot];
  if (expression.kind != ExpressionKind::kIndex && expression.kind != ExpressionKind::kMember)
    return &(temporary = evaluate(expression));
  const Expression& inner = expression.operands[0];
  const auto is_single = [](const Expression& index) {
    return index.kind != ExpressionKind::kRange && index.type.is_scalar();
  };
  const bool joins =
      inner.kind != ExpressionKind::kIndex || std::all_of(inner.operands.begin() + 1, inner.operands.end(), is_single);
  if (!joins && to_write) throw Untraceable("an assignment through a range and then a further index");
  Value* whole = joins ? locate(inner, temporary, to_write) : &(temporary = evaluate(inner));
  if (expression.kind == ExpressionKind::kIndex) {
    push_indices(expression);
    return whole;
  }
  if (to_write) return &whole->edit_members()[expression.slot];
  return &(temporary = Value(whole->members()[expression.slot]));
}

int Evaluator::most_choices() const { return options_.may_run_on_host ? 256 : 10'000; }

void Evaluator::require_in_range(const TracedMask& in_range) {
  if (!in_range.truth.is_constant()) totals.fatal += (live() && !in_range).truth;
}

namespace {

/// Pops what has been pushed in its time.
class PushedIndices {
 public:
  explicit PushedIndices(std::vector<Index>& stack) : stack_(stack), first_(stack.size()) {}
  PushedIndices(const PushedIndices&) = delete;
  PushedIndices& operator=(const PushedIndices&) = delete;
  ~PushedIndices() { stack_.resize(first_); }

  [[nodiscard]] std::span<Index> all() const { return std::span(stack_).subspan(first_); }

 private:
  std::vector<Index>& stack_;
  size_t first_;
};

}  // namespace

Value Evaluator::read_part(const Expression& expression) {
  const PushedIndices indices(indices_);
  Value temporary;
  const Value& whole = *locate(expression, temporary, false);
  if (indices.all().empty()) return whole;
  where_ = expression.where;
  Indexer indexer(root_of(expression).name, indices.all(), most_choices());
  Value part = indexer.read(whole);
  require_in_range(indexer.in_range);
  return part;
}

void Evaluator::assign(const Expression& place, Value value) {
  if (place.kind == ExpressionKind::kTuple) {
    for (size_t i = 0; i < place.operands.size(); ++i) assign(place.operands[i], value.members()[i]);
    return;
  }
  const PushedIndices indices(indices_);
  Value unused;
  Value& whole = *locate(place, unused, true);
  const Expression& variable = root_of(place);
  const Number& branch = frame_->branch.truth;
  const Number& declared = frame_->declared_under[variable.slot];
  const bool is_own =
      declared.node == branch.node && declared.scale == branch.scale && declared.offset == branch.offset;
  const TracedMask mask = is_own ? TracedMask(true) : frame_->branch;
  where_ = place.where;
  if (!indices.all().empty()) {
    Indexer indexer(variable.name, indices.all(), most_choices());
    indexer.write(whole, value, mask);
    return require_in_range(indexer.in_range);
  }
  // As in Stan, an empty variable takes any size.
  if (!whole.is_scalar() && count_of(whole.sizes()) > 0 && (whole.is_tuple() || whole.sizes() != value.sizes()))
    require_same_sizes(variable.name + " and the value assigned to it", whole, value);
  whole = is_own ? std::move(value) : choose(mask, value, whole);
}

Value Evaluator::evaluate(const Expression& expression) {
  switch (expression.kind) {
    case ExpressionKind::kVariable:
      return frame_->values[expression.slot];
    case ExpressionKind::kTarget:
      return totals.target;
    case ExpressionKind::kOperator:
      return expression.callee.library == nullptr ? number(expression) : invoke(expression);
    case ExpressionKind::kCall:
      return invoke(expression);
    case ExpressionKind::kConditional:
      return conditional(expression);
    case ExpressionKind::kIndex:
    case ExpressionKind::kMember:
      return read_part(expression);
    case ExpressionKind::kArray:
    case ExpressionKind::kRow:
    case ExpressionKind::kTuple:
      return collect(expression);
    default:
      return Number(expression.number);
  }
}

}  // namespace myriad::detail::stan
