// The rules for declarations and assignments.
#include <algorithm>
#include <set>

#include "host/stan/check/checker.hpp"
#include "host/stan/check/promotion.hpp"
#include "host/stan/syntax/operators.hpp"
#include "host/stan/syntax/parser.hpp"

namespace myriad::detail::stan {
namespace {

/// From the variable, through each index and member, to the whole of what is assigned.
std::vector<const Expression*> assigned_path(const Expression& part) {
  std::vector<const Expression*> path{&part};
  while (path.back()->kind != Expression::Kind::kVariable) path.push_back(&path.back()->operands[0]);
  std::reverse(path.begin(), path.end());
  return path;
}

}  // namespace

void StanChecker::check_bound(Expression& bound, const Type& declared, const char* what) {
  if (bound.is_absent()) return;
  check_expression(bound);
  const bool is_int = declared.base == Base::kInt;
  if (bound.type == declared || (is_int ? bound.type.is(Base::kInt) : bound.type.is_scalar())) return;
  fail(start_of(bound), std::string(what) + " must be " + (is_int ? "int" : "int or real") +
                            (declared.rank() > 0 ? ", or " + to_string(declared) : "") + ", but this is " +
                            to_string(bound.type));
}

void StanChecker::check_sized_type(SizedType& declared, bool is_top_level) {
  in_top_level_size_ = is_top_level;
  for (Expression& size : declared.sizes) check_int(size, "a size");
  in_top_level_size_ = false;
  check_bound(declared.lower, declared.type, "the lower bound");
  check_bound(declared.upper, declared.type, "the upper bound");
  check_bound(declared.offset, declared.type, "the offset");
  check_bound(declared.multiplier, declared.type, "the multiplier");
  for (SizedType& member : declared.members) check_sized_type(member, is_top_level);
}

void StanChecker::check_declaration(Statement& declaration, bool is_top_level) {
  const Type& type = declaration.declared.type;
  if (is_top_level && (is_in(Block::kParameters) || is_in(Block::kTransformedParameters)) && holds_any_int(type))
    fail(declaration.where, std::string(kBlockNames[static_cast<size_t>(block_)]) + " must be continuous, but " +
                                in_quotes(declaration.name) + " is " + to_string(type) + "; " +
                                (is_in(Block::kParameters) ? "declare it real, or sum over its values in the model"
                                                           : "declare it real, or as a local variable within braces"));
  check_sized_type(declaration.declared, is_top_level);
  declaration.slot = declare(
      declaration.name, {type, is_top_level ? Declared::Role::kTopLevel : Declared::Role::kLocal, declaration.where});
  for (Expression& value : declaration.expressions) {
    check_expression(value);
    require_assignable(value, type, in_quotes(declaration.name));
  }
}

void StanChecker::require_assignable(const Expression& value, const Type& type, const std::string& name) const {
  if (promotions(value.type, type)) return;
  const bool is_transposed =
      type.base_rank() == 1 && value.type.base_rank() == 1 && type.rank() == 1 && value.type.rank() == 1;
  fail(start_of(value), name + " is " + to_string(type) + ", but the value that is assigned to it is " +
                            to_string(value.type) + (is_transposed ? "; transpose it with '" : ""));
}

void StanChecker::check_assigned(const Expression& left, std::vector<const Expression*>& parts) const {
  if (left.kind == Expression::Kind::kTuple) {
    for (const Expression& member : left.operands) check_assigned(member, parts);
    return;
  }
  parts.push_back(&left);
  const std::vector<const Expression*> path = assigned_path(left);
  const Expression& root = *path[0];
  const Declared& variable = variables_.at(root.name);
  const auto refuse = [&](const std::string& why) {
    fail(root.where, in_quotes(root.name) + " cannot be assigned to" + why);
  };
  if (variable.role == Declared::Role::kArgument) refuse(", since it is an argument; copy it to a local variable");
  if (variable.role == Declared::Role::kLoop) refuse(", since it is a loop's variable");
  if (variable.role == Declared::Role::kTopLevel && variable.block != block_)
    refuse(std::string(" here, since it belongs to the ") + kBlockNames[static_cast<size_t>(variable.block)] +
           " block");
  for (const Expression* step : path) {
    if (step == &left || step->kind != Expression::Kind::kIndex) continue;
    for (size_t index = 1; index < step->operands.size(); ++index)
      if (!step->operands[index].type.is(Base::kInt))
        fail(start_of(step->operands[index]),
             "in what is assigned to, a range or an array of indices can only stand in the last brackets");
  }
}

void StanChecker::check_overlaps(const std::vector<const Expression*>& parts) const {
  std::vector<std::vector<int>>
      places;  // each the variable's slot and then its members; any two indices might be equal
  std::set<int> slots;
  std::vector<const Expression*> read;
  for (const Expression* part : parts) {
    const std::vector<const Expression*> path = assigned_path(*part);
    std::vector<int> place;
    for (const Expression* step : path) {
      if (step->kind != Expression::Kind::kIndex) place.push_back(step->slot);
      for (size_t index = 1; index < step->operands.size(); ++index) read.push_back(&step->operands[index]);
    }
    for (const std::vector<int>& other : places)
      if (std::equal(place.begin(), place.begin() + static_cast<int>(std::min(place.size(), other.size())),
                     other.begin()))
        fail(path[0]->where, in_quotes(path[0]->name) + " is assigned to twice in one statement");
    slots.insert(place[0]);
    places.push_back(std::move(place));
  }
  while (!read.empty()) {
    const Expression& node = *read.back();
    read.pop_back();
    if (node.kind == Expression::Kind::kVariable && slots.contains(node.slot))
      fail(
          node.where,
          in_quotes(node.name) +
              " cannot be both assigned to and read on the left of one assignment; keep the index in a variable first");
    for (const Expression& operand : node.operands) read.push_back(&operand);
  }
}

void StanChecker::check_assignment(Statement& assignment) {
  Expression &left = assignment.expressions[0], &right = assignment.expressions[1];
  check_expression(left);
  std::vector<const Expression*> parts;
  check_assigned(left, parts);
  check_overlaps(parts);
  check_expression(right);
  if (left.type.is_scalar() &&
      (assignment.compound == Operator::kElementMultiply || assignment.compound == Operator::kElementDivide))
    fail(right.where, "the operator " + std::string(spelling_of(assignment.compound).symbol) +
                          "= needs a vector or a matrix on its left, but this is " + to_string(left.type));
  if (assignment.compound == Operator::kDivide && !right.operands[1].type.is_scalar())
    fail(right.where,
         "the operator /= needs an int or a real on its right, but this is " + to_string(right.operands[1].type));
  require_assignable(right, left.type,
                     left.kind == Expression::Kind::kVariable ? in_quotes(left.name) : "the left side");
}

}  // namespace myriad::detail::stan
