// The rules for declarations and types.
#include "host/stan/syntax/limits.hpp"
#include "host/stan/syntax/operators.hpp"
#include "host/stan/syntax/parser.hpp"

namespace myriad::detail::stan {
namespace {

struct TypeWord {
  std::string_view word;
  Base base;
  Constraint constraint = Constraint::kNone;
  bool may_be_square = false;  ///< a matrix that one size can give
};

constexpr TypeWord kTypeWords[] = {
    {"int", Base::kInt},
    {"real", Base::kReal},
    {"vector", Base::kVector},
    {"row_vector", Base::kRowVector},
    {"matrix", Base::kMatrix},
    {"ordered", Base::kVector, Constraint::kOrdered},
    {"positive_ordered", Base::kVector, Constraint::kPositiveOrdered},
    {"simplex", Base::kVector, Constraint::kSimplex},
    {"unit_vector", Base::kVector, Constraint::kUnitVector},
    {"sum_to_zero_vector", Base::kVector, Constraint::kSumToZero},
    {"sum_to_zero_matrix", Base::kMatrix, Constraint::kSumToZero},
    {"cholesky_factor_corr", Base::kMatrix, Constraint::kCholeskyFactorCorr, true},
    {"cholesky_factor_cov", Base::kMatrix, Constraint::kCholeskyFactorCov, true},
    {"corr_matrix", Base::kMatrix, Constraint::kCorrMatrix, true},
    {"cov_matrix", Base::kMatrix, Constraint::kCovMatrix, true},
    {"column_stochastic_matrix", Base::kMatrix, Constraint::kColumnStochastic},
    {"row_stochastic_matrix", Base::kMatrix, Constraint::kRowStochastic},
};

const TypeWord* find_type_word(std::string_view word) {
  for (const TypeWord& known : kTypeWords)
    if (known.word == word) return &known;
  return nullptr;
}

bool is_complex_type_word(std::string_view word) {
  return word == "complex" || word == "complex_vector" || word == "complex_row_vector" || word == "complex_matrix";
}

constexpr std::string_view kOnlyTopLevelConstraints =
    "a local variable can have no constraint: only those at the top level of a block other than the model can";

}  // namespace

bool is_type_word(std::string_view word) { return find_type_word(word) != nullptr || is_complex_type_word(word); }

bool StanParser::starts_declaration() const {
  if (peek().is("array"))
    return !array_is_a_name_ || (peek(1).is("[") && peek(past_brackets(1)).kind == Token::Kind::kWord);
  if (peek().is("tuple")) return peek(1).is("(");
  return peek().kind == Token::Kind::kWord && is_type_word(peek().text);
}

void StanParser::refuse_complex_type() const {
  if (peek().kind == Token::Kind::kWord && is_complex_type_word(peek().text))
    fail(peek().where, "the type " + peek().text + " is not supported: Myriad has no complex numbers");
}

void StanParser::parse_declaration(std::vector<Statement>& into, Allowed allowed) {
  const size_t type_at = at_;
  for (size_t name_at = 0;; name_at = at_) {
    Statement& declaration = add_statement(into);
    declaration.kind = Statement::Kind::kDeclaration;
    SizedType& declared = declaration.declared;
    at_ = type_at;  // Each name reads the type anew.
    parse_sized_type(declared, allowed.constraints);
    if (name_at > 0) at_ = name_at;
    declaration.where = peek().where;
    declaration.name = take_new_name("a variable").text;
    if (peek().is("[")) {
      if (declared.type.array_rank > 0)
        fail(peek().where, "an array has all its sizes before its type, as in array[M, N] real y");
      old_spellings_.note(peek().where, "real y[N] (now array[N] real y)");
      std::vector<Expression> sizes;
      declared.type.array_rank = parse_array_sizes(sizes);
      for (Expression& size : declared.sizes) sizes.push_back(std::move(size));
      declared.sizes = std::move(sizes);
    }
    if (peek().is("=") && !allowed.value)
      fail(peek().where,
           "data and parameters cannot be given values here; use the transformed data or transformed parameters block");
    if (take_if("=")) parse_expression(declaration.expressions.emplace_back());
    if (peek().is("<")) fail(peek().where, "expected \";\": bounds come before the name, as in real<lower=0> sigma");
    if (!take_if(",")) return expect(";", "after the declaration");
  }
}

int StanParser::parse_array_sizes(std::vector<Expression>& into) {
  expect("[", "and the array's sizes, as in array[N] real");
  do {
    if (into.size() == kMostArrayAxes) fail_limit("an array of more than", kMostArrayAxes, "dimensions is");
    parse_expression(into.emplace_back());
  } while (take_if(","));
  expect("]", "or \",\" after the array's size");
  return static_cast<int>(into.size());
}

bool StanParser::tuple_continues(size_t members) {
  if (members == 1) {
    expect(",", "after the first type of a tuple");
    return !take_if(")");
  }
  if (take_if(",")) return true;
  expect(")", "or \",\" after a type in a tuple");
  return false;
}

void StanParser::parse_sized_type(SizedType& into, bool may_be_constrained) {
  if (take_if("array")) into.type.array_rank = parse_array_sizes(into.sizes);
  if (!take_if("tuple")) return parse_sized_element(into, may_be_constrained);
  const Nested nested(*this);
  into.type.base = Base::kTuple;
  expect("(", "and the tuple's types");
  do {
    taken_ += nesting_;  // Each tuple around it keeps a copy of its type.
    parse_sized_type(into.members.emplace_back(), may_be_constrained);
    into.type.members.push_back(into.members.back().type);
  } while (tuple_continues(into.members.size()));
}

void StanParser::parse_sized_element(SizedType& into, bool may_be_constrained) {
  refuse_complex_type();
  const TypeWord* const word = peek().kind == Token::Kind::kWord ? find_type_word(peek().text) : nullptr;
  if (word == nullptr)
    fail_expecting(peek().is("array") ? "the type of the elements, after all the sizes, as in array[M, N] real"
                                      : "a type, such as int, real or vector[N]");
  into.type.base = word->base;
  into.constraint = word->constraint;
  if (!may_be_constrained && into.constraint != Constraint::kNone) fail(peek().where, kOnlyTopLevelConstraints);
  take();
  if (peek().is("<") && into.constraint == Constraint::kNone) {
    if (!may_be_constrained) fail(peek().where, kOnlyTopLevelConstraints);
    parse_bounds(into);
  }
  if (into.type.base_rank() == 0) {
    if (peek().is("["))
      fail(peek().where, "expected a name: an int or a real has no size, and an array is declared as array[N] real y");
    return;
  }
  expect("[",
         word->base == Base::kMatrix && !word->may_be_square ? "and the numbers of rows and columns" : "and the size");
  const size_t size_at = at_;
  parse_expression(into.sizes.emplace_back());
  if (word->base == Base::kMatrix) {
    if (word->may_be_square && !(into.constraint == Constraint::kCholeskyFactorCov && peek().is(",")))
      at_ = size_at;
    else
      expect(",", "and the number of columns");
    parse_expression(into.sizes.emplace_back());
  }
  expect("]", "after the size");
}

void StanParser::parse_bounds(SizedType& into) {
  take();
  const bool is_int = into.type.base == Base::kInt;
  const bool is_affine = !is_int && (peek().is("offset") || peek().is("multiplier"));
  const std::string_view words[] = {is_affine ? "offset" : "lower", is_affine ? "multiplier" : "upper"};
  Expression* const values[] = {is_affine ? &into.offset : &into.lower, is_affine ? &into.multiplier : &into.upper};
  if (!peek().is(words[0]) && !peek().is(words[1]))
    fail_expecting(is_int ? "\"lower\" or \"upper\"" : "\"lower\", \"upper\", \"offset\" or \"multiplier\"");
  const size_t first = peek().is(words[0]) ? 0 : 1;
  for (const size_t which : {first, 1 - first}) {
    if (which != first && !take_if(",")) break;
    expect(words[which], "after the comma");
    expect("=", "and a value");
    parse_infixes(*values[which], kBindingOfSums);  // ">" closes it
  }
  expect(">", "to close the constraint");
}

int StanParser::parse_unsized_axes() {
  expect("[", "after \"array\", as in array[] real");
  int axes = 1;
  while (take_if(","))
    if (++axes > kMostArrayAxes) fail_limit("an array of more than", kMostArrayAxes, "dimensions is");
  expect("]", "or \",\", since a function's arguments and result have no sizes");
  return axes;
}

void StanParser::parse_unsized_type(Type& into) {
  if (take_if("array")) into.array_rank = parse_unsized_axes();
  refuse_complex_type();
  if (take_if("tuple")) {
    const Nested nested(*this);
    into.base = Base::kTuple;
    expect("(", "and the tuple's types");
    do parse_unsized_type(into.members.emplace_back());
    while (tuple_continues(into.members.size()));
    return;
  }
  const TypeWord* const word = peek().kind == Token::Kind::kWord ? find_type_word(peek().text) : nullptr;
  if (word == nullptr || word->constraint != Constraint::kNone)
    fail_expecting("a type with no size or constraint (int, real, vector, row_vector, matrix, array[] or tuple)");
  into.base = word->base;
  take();
  if (peek().is("<") || (peek().is("[") && !peek(1).is("]") && !peek(1).is(",")))
    fail(peek().where, "a function's arguments and result have no sizes or constraints");
  if (peek().is("[") && into.array_rank == 0) {
    old_spellings_.note(peek().where, "real[] x (now array[] real x)");
    into.array_rank = parse_unsized_axes();
  }
}

}  // namespace myriad::detail::stan
