// The types of expressions, other than calls.
#include <algorithm>

#include "host/stan/check/checker.hpp"
#include "host/stan/check/promotion.hpp"
#include "host/stan/library/library.hpp"
#include "host/stan/syntax/limits.hpp"
#include "host/stan/syntax/operators.hpp"
#include "host/stan/syntax/parser.hpp"

namespace myriad::detail::stan {
namespace {

size_t members_within(const Type& type) {
  size_t count = type.members.size();
  for (const Type& member : type.members) count += members_within(member);
  return count;
}

bool takes_only_ints(Operator op) {
  return op == Operator::kOr || op == Operator::kAnd || op == Operator::kNot || op == Operator::kModulus ||
         op == Operator::kIntegerDivide;
}

/// What to write instead of the commonest mistakes.
const char* operator_advice(Operator op, std::span<const Type> types) {
  if (takes_only_ints(op))
    return op == Operator::kModulus ? "; it takes ints, and fmod takes reals" : "; it takes only ints";
  if (spelling_of(op).function.empty()) return "; it takes only ints and reals";
  if (types.front().array_rank > 0 || types.back().array_rank > 0)
    return "; arrays have no arithmetic, so use vectors, or to_vector";
  if (op == Operator::kTranspose) return "; it takes a vector, a row_vector or a matrix";
  if (op == Operator::kMultiply && types.front() == types.back())
    return "; use .* to multiply element by element, or dot_product";
  if (op == Operator::kDivide && types.back().base_rank() == 1) return "; use ./ to divide element by element";
  if (types.front().base_rank() == 1 && types.back().base_rank() == 1) return "; transpose one of them with '";
  return "";
}

}  // namespace

std::vector<Type> types_of_operands(const Expression& expression) {
  std::vector<Type> types;
  types.reserve(expression.operands.size());
  for (const Expression& operand : expression.operands) types.push_back(operand.type);
  return types;
}

Location start_of(const Expression& expression) {
  using Kind = Expression::Kind;
  const Expression* first = &expression;
  while (first->kind == Kind::kConditional || first->kind == Kind::kIndex || first->kind == Kind::kMember ||
         (first->kind == Kind::kOperator && (first->operands.size() == 2 || first->op == Operator::kTranspose)))
    first = &first->operands[0];
  return first->where;
}

void StanChecker::check_operands(Expression& root) {
  // A long sum is a tall tree, so this keeps a stack of its own: each node, and the next of its operands.
  std::vector<std::pair<Expression*, size_t>> open{{&root, 0}};
  for (;;) {
    auto& [node, next] = open.back();
    if (next == 0 && node->kind == Expression::Kind::kCall) {
      if (takes_function(*node))
        ++next;
      else if (!is_function(normalized_name(node->name)))
        refuse_before_arguments(*node);
    }
    if (next < node->operands.size()) {
      Expression* const operand = &node->operands[next++];
      open.emplace_back(operand, 0);
    } else if (node == &root) {
      return;
    } else {
      type_value(*node);
      open.pop_back();
    }
  }
}

void StanChecker::check_expression(Expression& root) {
  check_operands(root);
  type_value(root);
}

void StanChecker::check_int(Expression& expression, const char* what) {
  check_expression(expression);
  require_int(expression, what);
}

void StanChecker::require_int(const Expression& expression, const char* what) const {
  if (!expression.type.is(Base::kInt))
    fail(start_of(expression), std::string(what) + " must be an int, but this is " + to_string(expression.type));
}

void StanChecker::count_members(const Type& type, Location where) {
  const size_t count = members_within(type);
  tuple_members_ += count;
  if (count > kMostTupleMembers)
    fail(where, "a tuple of more than " + std::to_string(kMostTupleMembers) + " members is not supported");
  if (tuple_members_ > kMostTupleMembersInAll) fail(where, "so many uses of large tuples are not supported");
  if (type.array_rank > kMostArrayAxes)
    fail(where, "an array of more than " + std::to_string(kMostArrayAxes) + " dimensions is not supported");
}

void StanChecker::type_value(Expression& node) {
  type_node(node);
  if (node.kind == Expression::Kind::kCall && node.type.is(Base::kVoid))
    fail(node.where, "expected a value, but " + in_quotes(node.name) + " is void and returns none");
  count_members(node.type, node.where);
}

void StanChecker::type_node(Expression& node) {
  using Kind = Expression::Kind;
  node.is_data = std::all_of(node.operands.begin(), node.operands.end(),
                             [](const Expression& operand) { return operand.is_data; });
  switch (node.kind) {
    case Kind::kAbsent:
    case Kind::kLiteral:
    case Kind::kText:
      return;
    case Kind::kVariable:
      return type_variable(node);
    case Kind::kTarget:
      return type_target(node);
    case Kind::kOperator:
      return type_operator(node);
    case Kind::kConditional:
      return type_conditional(node);
    case Kind::kCall:
      type_call(node);
      node.is_data |= holds_only_ints(node.type);
      return;
    case Kind::kIndex:
      return type_index(node);
    case Kind::kRange:
      for (const Expression& end : node.operands)
        if (!end.is_absent()) require_int(end, "each end of a range");
      node.type = {Base::kInt, 1};
      return;
    case Kind::kMember:
      return type_member(node);
    case Kind::kArray:
      return type_array(node);
    case Kind::kRow:
      return type_row(node);
    case Kind::kTuple:
      node.type = {Base::kTuple, 0, types_of_operands(node)};
  }
}

void StanChecker::type_variable(Expression& node) const {
  const auto found = variables_.find(node.name);
  if (found == variables_.end()) {
    if (node.name == "lp__")
      fail(node.where, "lp__ is no variable: use target() to read the log density, and \"target +=\" to add to it");
    const std::string suggestion = suggest_name(node.name, in_scope_);
    fail(node.where,
         in_quotes(node.name) + " is not declared as a variable here" +
             (!suggestion.empty()                       ? suggestion
              : is_function(normalized_name(node.name)) ? "; to call the function of that name, add parentheses"
              : function_ != nullptr                    ? "; a function sees only its arguments and its own variables"
                                                        : ""));
  }
  const Declared& variable = found->second;
  if (in_top_level_size_ && variable.block > Block::kTransformedData)
    fail(node.where, "the size of a top-level variable can depend only on data and transformed data, but " +
                         in_quotes(node.name) + " belongs to the " + kBlockNames[static_cast<size_t>(variable.block)] +
                         " block");
  node.type = variable.type;
  node.slot = variable.slot;
  node.is_data = variable.is_data || is_in(Block::kGenerated);
}

void StanChecker::type_target(Expression& node) const {
  if (in_top_level_size_) fail(node.where, "the size of a top-level variable cannot depend on target()");
  if (!is_in(Block::kTransformedParameters)) require_target(node.where, "target()");
  node.type = {Base::kReal};
  node.is_data = false;
}

void StanChecker::type_operator(Expression& node) const {
  std::vector<Type> types = types_of_operands(node);
  const Operator op = node.op;
  const OperatorSpelling& spelling = spelling_of(op);
  if (types.front().is_scalar() && types.back().is_scalar()) {
    const bool are_ints = types.front().is(Base::kInt) && types.back().is(Base::kInt);
    const bool is_power = op == Operator::kPower || op == Operator::kElementPower;
    node.type = {spelling.function.empty() || (are_ints && !is_power) ? Base::kInt : Base::kReal};
    if (op != Operator::kLeftDivide && op != Operator::kTranspose && (are_ints || !takes_only_ints(op))) return;
  } else {
    const bool is_solve = op == Operator::kDivide && !types.front().is_scalar() && types.back().is(Base::kMatrix);
    const std::string name(is_solve ? "mdivide_right" : spelling.function);
    if (std::optional<Overload> overload = find_in_library(name, types)) {
      node.name = name;
      node.callee = overload->callee;
      node.type = std::move(overload->match.result);
      node.argument_types = std::move(types);
      return;
    }
  }
  fail(node.where, "the operator " + std::string(spelling.symbol) + " cannot take " + to_string(types[0]) +
                       (types.size() > 1 ? " and " + to_string(types[1]) : "") + operator_advice(op, types));
}

void StanChecker::type_conditional(Expression& node) const {
  require_int(node.operands[0], "a condition");
  const Type &one = node.operands[1].type, &other = node.operands[2].type;
  const std::optional<Type> both = promoted_together(one, other);
  if (!both)
    fail(node.where,
         "the two values of \"? :\" must have one type, but they are " + to_string(one) + " and " + to_string(other));
  node.type = *both;
}

void StanChecker::type_index(Expression& node) const {
  const Type& whole = node.operands[0].type;
  const int count = static_cast<int>(node.operands.size()) - 1;
  if (count > whole.rank())
    fail(start_of(node.operands[whole.rank() + 1]),
         to_string(whole) +
             (whole.rank() == 0
                  ? " takes no index"
                  : " takes at most " + std::to_string(whole.rank()) + (whole.rank() == 1 ? " index" : " indices")) +
             ", but has " + std::to_string(count) + " here" +
             (whole.is(Base::kTuple) ? "; its members are .1, .2 and so on" : ""));
  node.type = whole;
  for (int axis = 0; axis < count; ++axis) {
    const Expression& index = node.operands[axis + 1];
    if (index.type.base != Base::kInt || index.type.array_rank > 1)
      fail(start_of(index), "an index must be an int, an array[] int or a range, but this is " + to_string(index.type));
    if (index.type.array_rank == 1) continue;
    if (axis < whole.array_rank)
      --node.type.array_rank;
    else if (node.type.base != Base::kMatrix)
      node.type.base = Base::kReal;
    else
      node.type.base = axis == whole.array_rank ? Base::kRowVector : Base::kVector;
  }
}

void StanChecker::type_member(Expression& node) const {
  const Type& whole = node.operands[0].type;
  if (!whole.is(Base::kTuple))
    fail(node.where, "only a tuple has numbered members, but this follows " + to_string(whole));
  if (node.slot < 0 || node.slot >= static_cast<int>(whole.members.size()))
    fail(node.where,
         "expected a member from .1 to ." + std::to_string(whole.members.size()) + " of " + to_string(whole));
  node.type = whole.members[node.slot];
  if (node.operands[0].kind == Expression::Kind::kTuple) node.is_data = node.operands[0].operands[node.slot].is_data;
  node.is_data |= holds_only_ints(node.type);
}

void StanChecker::type_array(Expression& node) const {
  node.type = node.operands[0].type;
  for (const Expression& element : node.operands) {
    const std::optional<Type> both = promoted_together(node.type, element.type);
    if (!both)
      fail(start_of(element), "an array's elements must have one type: expected " + to_string(node.type) +
                                  ", but this is " + to_string(element.type));
    node.type = *both;
  }
  ++node.type.array_rank;
}

void StanChecker::type_row(Expression& node) const {
  const bool is_matrix = !node.operands.empty() && node.operands[0].type.is(Base::kRowVector);
  for (const Expression& element : node.operands)
    if (is_matrix ? !element.type.is(Base::kRowVector) : !element.type.is_scalar())
      fail(start_of(element),
           "[...] takes either ints and reals, or the row_vectors of a matrix, but this is " + to_string(element.type));
  node.type = {is_matrix ? Base::kMatrix : Base::kRowVector};
}

}  // namespace myriad::detail::stan
