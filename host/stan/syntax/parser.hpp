// From tokens to a tree, by recursive descent. parse_*.cpp hold the rules.
#pragma once

#include "host/stan/syntax/lexer.hpp"
#include "host/stan/syntax/tree.hpp"

namespace myriad::detail::stan {

inline constexpr const char* kBlockNames[kBlocks] = {
    "data", "transformed data", "parameters", "transformed parameters", "model", "generated quantities"};

/// Whether it begins a type, but for "array" and "tuple", which old programs have as names.
bool is_type_word(std::string_view word);
/// Whether nothing may have it as a name.
bool is_reserved_word(std::string_view word);

/// Rules fill in a node that is already in its place in the tree, which keeps their frames on the stack small.
class StanParser {
 public:
  StanParser(std::vector<Token> tokens, StanProgram& program, OldSpellings& old_spellings)
      : tokens_(std::move(tokens)), program_(program), old_spellings_(old_spellings) {}

  void parse_program();

 private:
  /// What a declaration may have, by where it stands.
  struct Allowed {
    bool constraints, value;
  };

  /// Counts a level of recursion while it lives.
  class Nested {
   public:
    explicit Nested(StanParser& parser);
    Nested(const Nested&) = delete;
    ~Nested() { --parser_.nesting_; }

   private:
    StanParser& parser_;
  };

  // parser.cpp
  [[nodiscard]] const Token& peek(size_t ahead = 0) const;
  const Token& take();
  bool take_if(std::string_view spelling);
  /// `purpose` follows it in the message, as "after the condition".
  void expect(std::string_view spelling, std::string_view purpose);
  /// How far ahead the token is that follows the [...] which opens so far ahead.
  [[nodiscard]] size_t past_brackets(size_t ahead) const;
  const Token& take_new_name(std::string_view of_what);
  [[noreturn]] void fail(Location where, std::string_view message) const;
  [[noreturn]] void fail_expecting(std::string_view expected) const;
  [[noreturn]] void fail_limit(std::string_view before, size_t limit, std::string_view after) const;
  void parse_block(Block block);
  void parse_function();
  /// Takes the "}" if that comes next.
  bool closes(const Token& brace);

  // parse_expression.cpp
  void parse_expression(Expression& into);
  void parse_infixes(Expression& into, int loosest);
  void parse_prefixes(Expression& into);
  void parse_postfixes(Expression& into);
  void parse_primary(Expression& into);
  void parse_parentheses(Expression& into);
  void parse_word(Expression& into);
  void parse_list(Expression& into, std::string_view closer);
  void parse_index(Expression& into);
  /// Makes the node the first operand of a new one in its place.
  static void wrap(Expression& node, Expression::Kind kind, Location where, Operator op = Operator::kNone);
  /// Once it has all its operands.
  void measure(Expression& node) const;

  // parse_type.cpp
  [[nodiscard]] bool starts_declaration() const;
  void parse_declaration(std::vector<Statement>& into, Allowed allowed);
  void parse_sized_type(SizedType& into, bool may_be_constrained);
  void parse_sized_element(SizedType& into, bool may_be_constrained);
  void parse_bounds(SizedType& into);
  int parse_array_sizes(std::vector<Expression>& into);
  void parse_unsized_type(Type& into);
  int parse_unsized_axes();
  bool tuple_continues(size_t members);
  void refuse_complex_type() const;

  // parse_statement.cpp
  Statement& add_statement(std::vector<Statement>& to);
  void parse_statement_or_declaration(std::vector<Statement>& into, bool may_be_constrained);
  void parse_braces(Statement& into);
  void parse_body(Statement& of);
  void parse_statement(Statement& into);
  /// As "{1, 2} ~ normal(0, 1);" does.
  [[nodiscard]] bool starts_with_array() const;
  void parse_condition(Statement& of);
  void parse_if(Statement& into);
  void parse_for(Statement& into);
  void parse_simple_statement(Statement& into);
  void parse_printed(Statement& into);
  [[nodiscard]] bool assigns_by_arrow() const;
  void parse_from_expression(Statement& into);
  void parse_distribution(Statement& into);
  void require_assignable(const Expression& left) const;

  std::vector<Token> tokens_;
  StanProgram& program_;
  OldSpellings& old_spellings_;
  size_t at_ = 0, taken_ = 0;
  int nesting_ = 0, else_ifs_ = 0, statements_ = 0;
  bool array_is_a_name_ = false;
};

}  // namespace myriad::detail::stan
