#include "host/stan/check/variable_uses.hpp"

#include <algorithm>

namespace myriad::detail::stan {

void VariableUses::add(const Expression& expression, bool is_assigned) {
  using Kind = Expression::Kind;
  if (expression.kind == Kind::kVariable && expression.type.base != Base::kFunction) {
    (is_assigned ? assigned : read).insert(expression.slot);
    if (expression.type.base == Base::kInt) ints.insert(expression.slot);
  }
  if (expression.kind == Kind::kCall)
    has_effects = has_effects || expression.name.ends_with("_rng") || expression.name.ends_with("_lp");
  for (const Expression& operand : expression.operands)
    add(operand, is_assigned && (expression.kind == Kind::kTuple || &operand == expression.operands.data()));
}

void VariableUses::add(const SizedType& type) {
  for (const Expression& size : type.sizes) add(size);
  for (const SizedType& member : type.members) add(member);
}

void VariableUses::add(const Statement& statement) {
  using Kind = Statement::Kind;
  if (statement.slot >= 0) declared.insert(statement.slot);
  returns = returns || statement.kind == Kind::kReturn;
  jumps = jumps || returns || statement.kind == Kind::kBreak;
  add(statement.declared);
  for (const Expression& expression : statement.expressions)
    add(expression, statement.kind == Kind::kAssignment && &expression == statement.expressions.data());
  for (const Statement& inner : statement.body) add(inner);
}

bool may_change(const Expression& expression, const Statement& statement) {
  VariableUses of_expression;
  of_expression.add(expression);
  if (of_expression.has_effects || of_expression.read.empty()) return of_expression.has_effects;
  VariableUses of_statement;
  of_statement.add(statement);
  return std::ranges::any_of(of_expression.read, [&](int slot) { return of_statement.assigned.contains(slot); });
}

}  // namespace myriad::detail::stan
