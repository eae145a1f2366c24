// The parser's hold on the tokens, and the rules for blocks and functions.
#include "host/stan/syntax/parser.hpp"

#include <algorithm>

#include "host/stan/syntax/limits.hpp"

namespace myriad::detail::stan {
namespace {

constexpr std::string_view kReservedWords[] = {
    "auto",       "break",     "continue",  "data",   "else",   "export", "extern",     "false", "fatal_error",
    "for",        "functions", "generated", "if",     "in",     "model",  "parameters", "print", "profile",
    "quantities", "reject",    "repeat",    "return", "static", "struct", "target",     "then",  "transformed",
    "true",       "typedef",   "until",     "var",    "void",   "while"};
constexpr std::string_view kLaterKeywords[] = {"array", "jacobian", "lower", "multiplier", "offset", "tuple", "upper"};
constexpr const char* kOrderOfBlocks =
    "functions, data, transformed data, parameters, transformed parameters, model, generated quantities";

}  // namespace

bool is_reserved_word(std::string_view word) {
  return is_type_word(word) || std::count(std::begin(kReservedWords), std::end(kReservedWords), word) > 0;
}

StanParser::Nested::Nested(StanParser& parser) : parser_(parser) {
  if (++parser.nesting_ > kDeepestNesting) parser.fail_limit("nesting more than", kDeepestNesting, "deep is");
}

const Token& StanParser::peek(size_t ahead) const { return tokens_[std::min(at_ + ahead, tokens_.size() - 1)]; }

const Token& StanParser::take() {
  const Token& token = peek();
  // A long name or text counts for more, since it is copied each time that it is read.
  taken_ += 1 + token.text.size() / 64;
  if (taken_ > kMostTokens) fail(token.where, too_many_tokens());
  if (token.kind != Token::Kind::kEnd) ++at_;
  return token;
}

bool StanParser::take_if(std::string_view spelling) {
  if (!peek().is(spelling)) return false;
  take();
  return true;
}

void StanParser::expect(std::string_view spelling, std::string_view purpose) {
  if (take_if(spelling)) return;
  const std::string expected = in_quotes(spelling) + " " + std::string(purpose);
  const Token& last = tokens_[at_ > 0 ? at_ - 1 : 0];
  // What is missing at the end of a line is shown there, and not at whatever comes next.
  if (spelling != "{" && (last.where.line != peek().where.line || last.where.file != peek().where.file))
    fail({last.where.file, last.where.line, last.end_column}, "expected " + expected);
  fail_expecting(expected);
}

size_t StanParser::past_brackets(size_t ahead) const {
  int open = 0;
  do {
    const Token& token = peek(ahead++);
    if (token.kind == Token::Kind::kEnd) break;
    open += static_cast<int>(token.is("[")) - static_cast<int>(token.is("]"));
  } while (open > 0);
  return ahead;
}

const Token& StanParser::take_new_name(std::string_view of_what) {
  if (peek().kind != Token::Kind::kWord) fail_expecting("the name of " + std::string(of_what));
  const Token& name = take();
  if (is_reserved_word(name.text))
    fail(name.where,
         "expected the name of " + std::string(of_what) + ", but " + in_quotes(name.text) + " is a reserved word");
  if (name.text.ends_with("__")) fail(name.where, "names that end in two underscores are reserved");
  if (name.text.ends_with("_lupdf") || name.text.ends_with("_lupmf"))
    fail(name.where,
         "names that end in _lupdf or _lupmf are reserved: define the _lpdf or _lpmf function, and the other comes "
         "with it");
  if (std::count(std::begin(kLaterKeywords), std::end(kLaterKeywords), name.text) > 0)
    old_spellings_.note(name.where, name.text + " as a name (now reserved)");
  array_is_a_name_ |= name.is("array");
  return name;
}

void StanParser::fail(Location where, std::string_view message) const {
  program_.sources.fail(where, std::string(message));
}

void StanParser::fail_expecting(std::string_view expected) const {
  const Token& token = peek();
  fail(token.where, "expected " + std::string(expected) + ", but " +
                        (token.kind == Token::Kind::kEnd    ? "the program ends"
                         : token.kind == Token::Kind::kText ? "found text in quotes"
                                                            : "found " + in_quotes(token.text)));
}

void StanParser::fail_limit(std::string_view before, size_t limit, std::string_view after) const {
  fail(peek().where, std::string(before) + " " + std::to_string(limit) + " " + std::string(after) + " not supported");
}

bool StanParser::closes(const Token& brace) {
  const bool starts_block = peek(1).is("{") ? peek().is("data") || peek().is("parameters") || peek().is("model")
                                            : peek().is("transformed") || peek().is("generated");
  if (peek().kind == Token::Kind::kEnd || starts_block)
    fail_expecting("\"}\" to close the \"{\" of line " + std::to_string(brace.where.line));
  return take_if("}");
}

void StanParser::parse_function() {
  UserFunction& function = program_.functions.emplace_back();
  if (!take_if("void")) parse_unsized_type(function.result);
  const Token& name = take_new_name("a function");
  function.name = name.text;
  function.where = name.where;
  expect("(", "and the function's arguments");
  if (!peek().is(")")) {
    do {
      Argument& argument = function.arguments.emplace_back();
      argument.is_data = take_if("data");
      parse_unsized_type(argument.type);
      argument.where = peek().where;
      argument.name = take_new_name("an argument").text;
    } while (take_if(","));
  }
  if (peek().is("|"))
    fail(peek().where, "expected \",\": a density has \"|\" where it is called, but not where it is defined");
  expect(")", "or \",\" after an argument");
  if (take_if(";")) return;
  if (!peek().is("{")) fail_expecting("\"{\" and the function's body");
  function.body = Statement{.where = peek().where};
  parse_braces(*function.body);
}

void StanParser::parse_block(Block block) {
  std::vector<Statement>& statements = program_.blocks[static_cast<size_t>(block)];
  const Token& brace = peek();
  expect("{", "after the name of the block");
  while (!closes(brace)) {
    if (block != Block::kData && block != Block::kParameters) {
      parse_statement_or_declaration(statements, block != Block::kModel);
    } else if (starts_declaration()) {
      parse_declaration(statements, {.constraints = true, .value = false});
    } else if (!take_if(";")) {
      fail_expecting("a type, such as real or vector[N], since the " +
                     std::string(kBlockNames[static_cast<size_t>(block)]) + " block holds only declarations");
    }
  }
}

void StanParser::parse_program() {
  if (take_if("functions")) {
    const Token& brace = peek();
    expect("{", "after the name of the block");
    while (!closes(brace)) parse_function();
  }
  for (int last = -1; peek().kind != Token::Kind::kEnd;) {
    const Location where = peek().where;
    const bool has_two_words = peek().is("transformed") || peek().is("generated");
    const std::string name = has_two_words ? peek().text + " " + peek(1).text : peek().text;
    const int block = static_cast<int>(std::find(std::begin(kBlockNames), std::end(kBlockNames), name) - kBlockNames);
    if (block == kBlocks && has_two_words)
      fail_expecting(take().is("generated") ? "\"quantities\" after \"generated\""
                                            : "\"data\" or \"parameters\" after \"transformed\"");
    if (peek().kind != Token::Kind::kWord || (block == kBlocks && name != "functions") ||
        (has_two_words && peek(1).kind != Token::Kind::kWord))
      fail_expecting(std::string("the name of a block (") + kOrderOfBlocks + ")");
    if (block <= last || block == kBlocks)
      fail(where, "the " + name + " block is " + (block == last ? "repeated" : "out of order") +
                      ": each block may come once, in the order " + kOrderOfBlocks);
    take();
    if (has_two_words) take();
    parse_block(static_cast<Block>(block));
    last = block;
  }
}

}  // namespace myriad::detail::stan
