#include "host/stan/syntax/tree.hpp"

namespace myriad::detail::stan {
namespace {

/// A long sum is a tree that is tall on the left, and its own destructor would recurse once for each term.
void dismantle(Expression& node) {
  while (!node.operands.empty()) {
    std::vector<Expression> operands = std::move(node.operands);
    for (size_t index = 1; index < operands.size(); ++index) dismantle(operands[index]);
    node.operands = std::move(operands[0].operands);
  }
}

void dismantle(SizedType& type) {
  for (Expression& size : type.sizes) dismantle(size);
  for (Expression* bound : {&type.lower, &type.upper, &type.offset, &type.multiplier}) dismantle(*bound);
  for (SizedType& member : type.members) dismantle(member);
}

void dismantle(Statement& statement) {
  dismantle(statement.declared);
  for (Expression& expression : statement.expressions) dismantle(expression);
  for (Statement& inner : statement.body) dismantle(inner);
}

}  // namespace

StanProgram::~StanProgram() {
  for (UserFunction& function : functions)
    if (function.body) dismantle(*function.body);
  for (std::vector<Statement>& statements : blocks)
    for (Statement& statement : statements) dismantle(statement);
}

}  // namespace myriad::detail::stan
