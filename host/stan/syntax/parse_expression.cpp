// The rules for expressions, from the loosest to the tightest.
#include <algorithm>

#include "host/stan/syntax/limits.hpp"
#include "host/stan/syntax/operators.hpp"
#include "host/stan/syntax/parser.hpp"

namespace myriad::detail::stan {
namespace {

const OperatorSpelling& infix_of(const Token& token) {
  for (const OperatorSpelling& spelling : kOperatorSpellings)
    if (spelling.binding > 0 && token.is(spelling.symbol)) return spelling;
  return spelling_of(Operator::kNone);
}

/// The lexer takes the ".2" of "pair.2" for a real.
bool is_member_number(const Token& token) {
  return token.kind == Token::Kind::kReal && token.text[0] == '.' &&
         token.text.find_first_not_of("0123456789", 1) == std::string::npos;
}

}  // namespace

void StanParser::wrap(Expression& node, Expression::Kind kind, Location where, Operator op) {
  Expression outer{.kind = kind, .where = where, .op = op};
  outer.operands.reserve(2);
  outer.operands.push_back(std::move(node));
  node = std::move(outer);
}

void StanParser::measure(Expression& node) const {
  for (const Expression& operand : node.operands) node.height = std::max(node.height, operand.height + 1);
  if (node.height > kTallestExpression)
    fail_limit("a chain of more than", kTallestExpression, "operations in one expression is");
}

void StanParser::parse_expression(Expression& into) {
  parse_infixes(into, 1);
  if (!peek().is("?")) return;
  const Nested nested(*this);
  wrap(into, Expression::Kind::kConditional, take().where);
  parse_expression(into.operands.emplace_back());
  expect(":", "and the value for when the condition fails");
  parse_expression(into.operands.emplace_back());
  measure(into);
}

void StanParser::parse_infixes(Expression& into, int loosest) {
  // The operators whose right operands are still being read, each of which binds more tightly than the one before.
  std::vector<Expression*> open;
  for (Expression* operand = &into;;) {
    parse_prefixes(*operand);
    const OperatorSpelling& infix = infix_of(peek());
    const int binding = infix.binding >= loosest ? infix.binding : 0;
    for (; !open.empty() && spelling_of(open.back()->op).binding >= binding; open.pop_back()) {
      operand = open.back();
      measure(*operand);
    }
    if (binding == 0) return;
    wrap(*operand, Expression::Kind::kOperator, take().where, infix.op);
    open.push_back(operand);
    operand = &operand->operands.emplace_back();
  }
}

void StanParser::parse_prefixes(Expression& into) {
  const Nested nested(*this);
  const Operator prefix = peek().is("-")   ? Operator::kMinus
                          : peek().is("+") ? Operator::kPlus
                          : peek().is("!") ? Operator::kNot
                                           : Operator::kNone;
  if (prefix != Operator::kNone) {
    into.kind = Expression::Kind::kOperator;
    into.op = prefix;
    into.where = take().where;
  } else {
    parse_primary(into);
    parse_postfixes(into);
    if (!peek().is("^") && !peek().is(".^")) return;
    const Token& power = take();
    wrap(into, Expression::Kind::kOperator, power.where, power.is("^") ? Operator::kPower : Operator::kElementPower);
  }
  parse_prefixes(into.operands.emplace_back());
  measure(into);
}

void StanParser::parse_postfixes(Expression& into) {
  for (;; measure(into)) {
    if (peek().is("'")) {
      wrap(into, Expression::Kind::kOperator, take().where, Operator::kTranspose);
    } else if (is_member_number(peek())) {
      const Token& number = take();
      wrap(into, Expression::Kind::kMember, number.where);
      int member = 0;
      for (size_t digit = 1; digit < number.text.size(); ++digit)
        member = std::min(10 * member + (number.text[digit] - '0'), 1'000'000);
      into.slot = member - 1;
    } else if (take_if("[")) {
      wrap(into, Expression::Kind::kIndex, into.where);
      do parse_index(into.operands.emplace_back());
      while (take_if(","));
      expect("]", "or \",\" after an index");
    } else {
      return;
    }
  }
}

void StanParser::parse_index(Expression& into) {
  const auto ends = [&] { return peek().is(",") || peek().is("]"); };
  const Location where = peek().where;
  if (!ends() && !peek().is(":")) {
    parse_expression(into);
    if (!peek().is(":")) return;
  }
  wrap(into, Expression::Kind::kRange, where);
  into.operands.emplace_back();
  if (take_if(":") && !ends()) parse_expression(into.operands[1]);
  measure(into);
}

void StanParser::parse_list(Expression& into, std::string_view closer) {
  do parse_expression(into.operands.emplace_back());
  while (take_if(","));
  if (peek().is("|") && into.kind == Expression::Kind::kCall)
    fail(peek().where,
         "expected \",\": \"|\" can only follow the first argument of a density or CDF, and never after ~");
  expect(closer, into.kind == Expression::Kind::kCall ? "or \",\" after an argument" : "or \",\" after an element");
  measure(into);
}

void StanParser::parse_parentheses(Expression& into) {
  const Location where = take().where;
  parse_expression(into);
  if (!take_if(",")) return expect(")", "to close the \"(\"");
  wrap(into, Expression::Kind::kTuple, where);
  if (take_if(")")) return measure(into);
  parse_list(into, ")");
}

void StanParser::parse_word(Expression& into) {
  if (peek().is("target")) {
    take();
    if (!take_if("(") || !take_if(")"))
      fail(into.where, "expected \"target()\" to read the log density, or \"target +=\" to add to it");
    into.kind = Expression::Kind::kTarget;
    return;
  }
  if (peek().is("true") || peek().is("false")) fail_expecting("1 for true or 0 for false");
  if (is_reserved_word(peek().text)) fail_expecting("an expression");
  into.name = take().text;
  into.kind = take_if("(") ? Expression::Kind::kCall : Expression::Kind::kVariable;
  if (into.kind == Expression::Kind::kVariable || take_if(")")) return;
  parse_expression(into.operands.emplace_back());
  into.has_bar = take_if("|");
  if (into.has_bar ? !peek().is(")") : take_if(",")) return parse_list(into, ")");
  expect(")", "or \",\" after an argument");
  measure(into);
}

void StanParser::parse_primary(Expression& into) {
  const Token& token = peek();
  into.where = token.where;
  if (token.kind == Token::Kind::kInt || token.kind == Token::Kind::kReal) {
    into.kind = Expression::Kind::kLiteral;
    into.type.base = token.kind == Token::Kind::kInt ? Base::kInt : Base::kReal;
    into.number = take().number;
  } else if (token.kind == Token::Kind::kWord) {
    parse_word(into);
  } else if (token.is("(")) {
    parse_parentheses(into);
  } else if (take_if("{")) {
    into.kind = Expression::Kind::kArray;
    parse_list(into, "}");
  } else if (take_if("[")) {
    into.kind = Expression::Kind::kRow;
    if (!take_if("]")) parse_list(into, "]");
  } else if (token.is("*") && at_ > 0 && tokens_[at_ - 1].is("*")) {
    fail(token.where, "expected an expression; a power is written with ^");
  } else if (token.is(";") && at_ > 1 && tokens_[at_ - 1].is("+") && tokens_[at_ - 2].is("+")) {
    fail(token.where, "expected an expression; Stan has no ++, so write += 1");
  } else {
    fail_expecting("an expression");
  }
}

}  // namespace myriad::detail::stan
