// The rules for statements that neither declare nor assign.
#include "host/stan/check/checker.hpp"
#include "host/stan/check/promotion.hpp"
#include "host/stan/check/variable_uses.hpp"

namespace myriad::detail::stan {

StanChecker::Ending StanChecker::check_statement(Statement& statement) {
  using Kind = Statement::Kind;
  if (statement.kind == Kind::kBlock) return check_block(statement);
  if (statement.kind == Kind::kIf) return check_if(statement);
  if (statement.kind == Kind::kWhile || statement.kind == Kind::kFor || statement.kind == Kind::kForEach)
    return check_loop(statement);
  check_simple_statement(statement);
  if (statement.kind == Kind::kReturn || statement.kind == Kind::kReject || statement.kind == Kind::kFatalError)
    return Ending::kReturns;
  return statement.kind == Kind::kBreak ? Ending::kMayBreak : Ending::kGoesOn;
}

StanChecker::Ending StanChecker::check_block(Statement& block) {
  const size_t before = in_scope_.size();
  Ending ending = Ending::kGoesOn;
  for (Statement& statement : block.body) {
    const Ending own = check_statement(statement);
    if (ending == Ending::kGoesOn) ending = own;
  }
  leave_scope(before);
  return ending;
}

StanChecker::Ending StanChecker::check_if(Statement& statement) {
  bool all_return = true, any_breaks = false;
  for (Statement* link = &statement; link != nullptr;) {
    const bool is_if = link->kind == Statement::Kind::kIf;
    if (is_if) check_int(link->expressions[0], "a condition");
    const Ending ending = check_statement(is_if ? link->body[0] : *link);
    const bool has_else = is_if && link->body.size() > 1;
    all_return &= ending == Ending::kReturns && (has_else || !is_if);
    any_breaks |= ending == Ending::kMayBreak;
    link = has_else ? &link->body[1] : nullptr;
  }
  return any_breaks ? Ending::kMayBreak : all_return ? Ending::kReturns : Ending::kGoesOn;
}

void StanChecker::begin_loop(Statement& loop) {
  Expression& first = loop.expressions[0];
  if (loop.kind == Statement::Kind::kWhile) return check_int(first, "a condition");
  Type element{Base::kInt};
  if (loop.kind == Statement::Kind::kFor) {
    for (Expression& end : loop.expressions) check_int(end, "each end of a loop's range");
  } else {
    check_expression(first);
    if (first.type.rank() == 0)
      fail(start_of(first), "expected a range such as 1:N, or an array, vector or matrix to loop over, but found " +
                                to_string(first.type));
    element = first.type.array_rank > 0 ? Type{first.type.base, first.type.array_rank - 1, first.type.members}
                                        : Type{Base::kReal};
  }
  loop.slot = declare(loop.name, {element, Declared::Role::kLoop, loop.where});
}

StanChecker::Ending StanChecker::check_loop(Statement& loop) {
  const size_t before = in_scope_.size();
  begin_loop(loop);
  ++loops_;
  const Ending ending = check_statement(loop.body[0]);
  --loops_;
  loop.end_may_change = loop.kind != Statement::Kind::kForEach && may_change(loop.expressions.back(), loop.body[0]);
  leave_scope(before);
  const Expression& condition = loop.expressions[0];
  const bool is_endless =
      loop.kind == Statement::Kind::kWhile && condition.kind == Expression::Kind::kLiteral && condition.number != 0;
  // As in Stan, a body that returns is enough, though it might never run.
  return ending == Ending::kReturns || (is_endless && ending == Ending::kGoesOn) ? Ending::kReturns : Ending::kGoesOn;
}

void StanChecker::check_simple_statement(Statement& statement) {
  using Kind = Statement::Kind;
  switch (statement.kind) {
    case Kind::kDeclaration:
      return check_declaration(statement, false);
    case Kind::kAssignment:
      return check_assignment(statement);
    case Kind::kDistribution:
      return check_distribution(statement);
    case Kind::kTargetIncrement:
    case Kind::kJacobianIncrement:
      return check_increment(statement);
    case Kind::kCall:
      return check_call_statement(statement);
    case Kind::kReturn:
      return check_return(statement);
    case Kind::kBreak:
    case Kind::kContinue:
      if (loops_ == 0)
        fail(statement.where,
             std::string(statement.kind == Kind::kBreak ? "break" : "continue") + " can only be used in a loop");
      return;
    default:
      for (Expression& printed : statement.expressions) check_expression(printed);
  }
}

void StanChecker::check_return(Statement& statement) {
  if (function_ == nullptr) fail(statement.where, "return can only be used in a function");
  const Type& result = function_->result;
  if (statement.expressions.empty()) {
    if (!result.is(Base::kVoid)) fail(statement.where, "expected a value of type " + to_string(result) + " to return");
    return;
  }
  Expression& value = statement.expressions[0];
  check_expression(value);
  if (!promotions(value.type, result))
    fail(start_of(value), in_quotes(function_->name) + " is declared to return " + to_string(result) +
                              ", but this is " + to_string(value.type));
}

void StanChecker::check_call_statement(Statement& statement) {
  Expression& call = statement.expressions[0];
  if (call.name == "increment_log_prob" && !is_function(call.name) && call.operands.size() == 1 && !call.has_bar) {
    old_spellings_.note(call.where, "increment_log_prob (now target +=)");
    statement.kind = Statement::Kind::kTargetIncrement;
    statement.expressions = std::vector<Expression>(std::move(call.operands));
    return check_increment(statement);
  }
  check_operands(call);
  type_node(call);
  if (!call.type.is(Base::kVoid))
    fail(statement.where, "the " + to_string(call.type) + " that this returns is not used: expected it to be assigned" +
                              (is_probability_name(call.name) ? ", or added with \"target +=\"" : ""));
}

void StanChecker::require_target(Location where, const char* what) const {
  if (!is_in(Block::kModel) && !is_in_function("_lp"))
    fail(where, std::string(what) + " can only be used in the model block, or in a function whose name ends in _lp");
}

void StanChecker::check_increment(Statement& statement) {
  if (statement.kind == Statement::Kind::kTargetIncrement) {
    require_target(statement.where, "\"target +=\"");
  } else if (variables_.contains("jacobian")) {
    // A program from before the word was reserved adds to its own variable.
    const Expression variable{.kind = Expression::Kind::kVariable, .where = statement.where, .name = "jacobian"};
    Expression sum{.kind = Expression::Kind::kOperator,
                   .where = statement.where,
                   .op = Operator::kAdd,
                   .height = statement.expressions[0].height + 1,
                   .operands = {variable}};
    sum.operands.push_back(std::move(statement.expressions[0]));
    statement.kind = Statement::Kind::kAssignment;
    statement.compound = Operator::kAdd;
    statement.expressions[0] = variable;
    statement.expressions.push_back(std::move(sum));
    return check_assignment(statement);
  } else if (!is_in(Block::kTransformedParameters) && !is_in_function("_jacobian")) {
    fail(statement.where,
         "\"jacobian +=\" can only be used in the transformed parameters block, or in a function whose name ends in "
         "_jacobian");
  }
  check_expression(statement.expressions[0]);
}

}  // namespace myriad::detail::stan
