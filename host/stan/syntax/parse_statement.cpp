// The rules for statements.
#include "host/stan/syntax/limits.hpp"
#include "host/stan/syntax/operators.hpp"
#include "host/stan/syntax/parser.hpp"

namespace myriad::detail::stan {
namespace {

/// The operator of "+=" and its kin, or none.
Operator compound_of(const Token& token) {
  for (const Operator op : {Operator::kAdd, Operator::kSubtract, Operator::kMultiply, Operator::kDivide,
                            Operator::kElementMultiply, Operator::kElementDivide})
    if (token.is(std::string(spelling_of(op).symbol) + "=")) return op;
  return Operator::kNone;
}

}  // namespace

Statement& StanParser::add_statement(std::vector<Statement>& to) {
  if (++statements_ > kMostStatements) fail_limit("a program of more than", kMostStatements, "statements is");
  Statement& statement = to.emplace_back();
  statement.where = peek().where;
  return statement;
}

void StanParser::parse_statement_or_declaration(std::vector<Statement>& into, bool may_be_constrained) {
  if (starts_declaration()) return parse_declaration(into, {.constraints = may_be_constrained, .value = true});
  parse_statement(add_statement(into));
}

void StanParser::parse_braces(Statement& into) {
  const Token& brace = peek();
  expect("{", "to open the body");
  while (!closes(brace)) parse_statement_or_declaration(into.body, false);
}

void StanParser::parse_body(Statement& of) {
  Statement& body = add_statement(of.body);
  if (starts_declaration()) return parse_statement_or_declaration(body.body, false);
  parse_statement(body);
}

void StanParser::parse_statement(Statement& into) {
  const Nested nested(*this);
  if (take_if(";")) return;
  if (peek().is("{") && !starts_with_array()) return parse_braces(into);
  if (peek().is("if")) return parse_if(into);
  if (take_if("for")) return parse_for(into);
  if (take_if("while")) {
    into.kind = Statement::Kind::kWhile;
    parse_condition(into);
    return parse_body(into);
  }
  if (take_if("profile")) {
    expect("(", "and the profile's name");
    if (peek().kind != Token::Kind::kText) fail_expecting("the profile's name, in quotes");
    take();
    expect(")", "after the profile's name");
    return parse_braces(into);
  }
  parse_simple_statement(into);
  expect(";", "after the statement");
}

bool StanParser::starts_with_array() const {
  // A block holds a ";" or an empty pair of braces, as an array never does.
  size_t ahead = 0;
  for (int open = 0; ahead == 0 || open > 0; ++ahead) {
    const Token& token = peek(ahead);
    if (token.kind == Token::Kind::kEnd || token.is(";") || (token.is("}") && peek(ahead - 1).is("{"))) return false;
    open += static_cast<int>(token.is("{")) - static_cast<int>(token.is("}"));
  }
  return peek(ahead).is("~") || peek(ahead).is("[");
}

void StanParser::parse_condition(Statement& of) {
  expect("(", "and a condition");
  parse_expression(of.expressions.emplace_back());
  if (peek().is("=")) fail(peek().where, "expected \"==\" to compare, since \"=\" assigns");
  if (peek().is("|")) fail(peek().where, "expected \"||\" for \"or\"");
  expect(")", "after the condition");
}

void StanParser::parse_if(Statement& into) {
  const int before = else_ifs_;
  for (Statement* link = &into;; link = &add_statement(link->body)) {
    take();
    link->kind = Statement::Kind::kIf;
    parse_condition(*link);
    parse_body(*link);
    if (!take_if("else")) break;
    if (!peek().is("if")) {
      parse_body(*link);
      break;
    }
    if (++else_ifs_ > kMostElseIfs) fail_limit("a chain of more than", kMostElseIfs, "\"else if\" is");
  }
  else_ifs_ = before;
}

void StanParser::parse_for(Statement& into) {
  expect("(", "after \"for\", as in for (n in 1:N)");
  if (peek().is("int")) fail_expecting("the loop's variable with no type, as in for (n in 1:N)");
  into.name = take_new_name("the loop's variable").text;
  expect("in", "after the loop's variable, as in for (n in 1:N)");
  parse_expression(into.expressions.emplace_back());
  into.kind = take_if(":") ? Statement::Kind::kFor : Statement::Kind::kForEach;
  if (into.kind == Statement::Kind::kFor) parse_expression(into.expressions.emplace_back());
  expect(")", "after the loop's range");
  parse_body(into);
}

void StanParser::parse_simple_statement(Statement& into) {
  using Kind = Statement::Kind;
  const Token& first = peek();
  if (first.is("break") || first.is("continue")) {
    into.kind = take().is("break") ? Kind::kBreak : Kind::kContinue;
  } else if (take_if("return")) {
    into.kind = Kind::kReturn;
    if (!peek().is(";")) parse_expression(into.expressions.emplace_back());
  } else if (first.is("print") || first.is("reject") || first.is("fatal_error")) {
    into.kind = first.is("print") ? Kind::kPrint : first.is("reject") ? Kind::kReject : Kind::kFatalError;
    parse_printed(into);
  } else if ((first.is("target") || first.is("jacobian")) && peek(1).is("+=")) {
    into.kind = take().is("target") ? Kind::kTargetIncrement : Kind::kJacobianIncrement;
    take();
    parse_expression(into.expressions.emplace_back());
  } else if (first.is("else")) {
    fail(first.where, "this \"else\" follows no \"if\"; an \"if\" with several statements needs braces around them");
  } else if (first.is("}") || first.is(")") || first.is("]") || first.kind == Token::Kind::kEnd ||
             (first.kind == Token::Kind::kWord && !first.is("target") && is_reserved_word(first.text))) {
    fail_expecting("a statement");
  } else {
    parse_from_expression(into);
  }
}

void StanParser::parse_printed(Statement& into) {
  take();
  expect("(", "and what to print");
  do {
    Expression& printed = into.expressions.emplace_back();
    if (peek().kind == Token::Kind::kText) {
      printed.kind = Expression::Kind::kText;
      printed.where = peek().where;
      printed.name = take().text;
    } else {
      parse_expression(printed);
    }
  } while (take_if(","));
  expect(")", "or \",\" after what is printed");
}

void StanParser::require_assignable(const Expression& left) const {
  if (left.kind == Expression::Kind::kTuple) {
    for (const Expression& member : left.operands) require_assignable(member);
    return;
  }
  const Expression* root = &left;
  while (root->kind == Expression::Kind::kIndex || root->kind == Expression::Kind::kMember) root = &root->operands[0];
  if (root->kind != Expression::Kind::kVariable)
    fail(root->where, "only a variable, or a part of one, can be assigned to");
}

bool StanParser::assigns_by_arrow() const {
  size_t ahead = 1;
  while (peek(ahead).is("[")) ahead = past_brackets(ahead);
  if (peek().kind != Token::Kind::kWord || !peek(ahead).is("<") || !peek(ahead + 1).is("-") ||
      peek(ahead).end_column != peek(ahead + 1).where.column)
    return false;
  while (!peek(ahead).is(";") && !peek(ahead).is("~") && peek(ahead).kind != Token::Kind::kEnd) ++ahead;
  return !peek(ahead).is("~");  // "x<-1 ~ bernoulli(p)" compares
}

void StanParser::parse_from_expression(Statement& into) {
  const size_t left_at = at_;
  into.expressions.reserve(3);
  Expression& left = into.expressions.emplace_back();

  const bool has_arrow = assigns_by_arrow();
  if (has_arrow) {
    parse_prefixes(left);
    old_spellings_.note(take().where, "<- (now =)");
  } else {
    parse_expression(left);
  }
  if (take_if("~")) return parse_distribution(into);

  into.compound = compound_of(peek());
  if (!has_arrow && !peek().is("=") && into.compound == Operator::kNone) {
    into.kind = Statement::Kind::kCall;
    if (left.kind == Expression::Kind::kCall) return;
    if (left.kind == Expression::Kind::kVariable && peek().kind == Token::Kind::kWord &&
        peek().where.line == left.where.line)
      fail(left.where,
           in_quotes(left.name) + " is not a type, such as int, real or vector[N], and no \"=\" or \"~\" follows it");
    if (left.op == Operator::kEqual) fail(left.where, "expected \"=\" to assign, since \"==\" compares");
    fail_expecting("\"=\" or \"~\" after the expression, which is no statement by itself");
  }
  into.kind = Statement::Kind::kAssignment;
  require_assignable(left);
  if (tokens_[left_at].is("(") && left.kind != Expression::Kind::kTuple)
    fail(into.where, "what is assigned to cannot stand in parentheses");
  const Location where = take().where;
  Expression& right = into.expressions.emplace_back();
  if (into.compound == Operator::kNone) return parse_expression(right);
  at_ = left_at;
  parse_expression(right);
  take();
  wrap(right, Expression::Kind::kOperator, where, into.compound);
  parse_expression(right.operands.emplace_back());
  measure(right);
}

void StanParser::parse_distribution(Statement& into) {
  into.kind = Statement::Kind::kDistribution;
  if (peek().kind != Token::Kind::kWord) fail_expecting("the name of a distribution after \"~\"");
  Expression& density = into.expressions[0];
  wrap(density, Expression::Kind::kCall, peek().where);
  density.name = take().text;
  expect("(", "and the distribution's arguments");
  if (!take_if(")")) parse_list(density, ")");
  measure(density);
  if (!peek().is("T") || (!peek(1).is("[") && peek().where.line != tokens_[at_ - 1].where.line)) return;
  take();
  into.expressions.resize(3);
  expect("[", "after \"T\", as in T[0, ]");
  if (!peek().is(",")) parse_expression(into.expressions[1]);
  expect(",", "between the bounds of a truncation, as in T[0, ]");
  if (!peek().is("]")) parse_expression(into.expressions[2]);
  expect("]", "after the bounds of the truncation");
  if (into.expressions[1].is_absent() && into.expressions[2].is_absent()) into.expressions.resize(1);
}

}  // namespace myriad::detail::stan
