// The rules for users' functions, blocks and scopes.
#include "host/stan/check/compile.hpp"

#include <algorithm>

#include "host/stan/check/checker.hpp"
#include "host/stan/check/promotion.hpp"
#include "host/stan/library/library.hpp"
#include "host/stan/syntax/limits.hpp"
#include "host/stan/syntax/parser.hpp"

namespace myriad::detail::stan {

std::vector<Type> types_of_arguments(const UserFunction& function) {
  std::vector<Type> types;
  types.reserve(function.arguments.size());
  for (const Argument& argument : function.arguments) types.push_back(argument.type);
  return types;
}

int StanChecker::declare(const std::string& name, Declared variable) {
  count_members(variable.type, variable.where);
  variable.block = block_;
  variable.slot = slots_++;
  variable.is_data |= holds_only_ints(variable.type) || is_in(Block::kData) || is_in(Block::kTransformedData);
  const auto [found, is_new] = variables_.emplace(name, variable);
  if (!is_new)
    fail(variable.where, in_quotes(name) + " is already declared, at " + program_.sources.place(found->second.where));
  in_scope_.push_back(name);
  return variable.slot;
}

void StanChecker::leave_scope(size_t kept) {
  for (; in_scope_.size() > kept; in_scope_.pop_back()) variables_.erase(in_scope_.back());
}

void StanChecker::check_heading(const UserFunction& function) const {
  const std::string& name = function.name;
  const std::vector<Type> types = types_of_arguments(function);
  if (is_variadic_name(name)) fail(function.where, "Stan's " + name + " cannot be overloaded; choose another name");
  for (const Function& known : library().find(name)) {
    const std::optional<SignatureMatch> match = match_function(known, types);
    if (match && match->promotions == 0)
      fail(function.where,
           "Stan's library already has " + name + list_types(types) + "; use that, or choose another name");
  }
  if (is_probability_name(name) && !function.result.is(Base::kReal))
    fail(function.where, "a density or CDF must return real, not " + to_string(function.result));
  if (name.ends_with("_lpdf") && (types.empty() || holds_only_ints(types[0])))
    fail(function.where, "the first argument of an _lpdf function must hold reals; for ints, name it _lpmf");
  if (name.ends_with("_lpmf") && (types.empty() || !holds_only_ints(types[0])))
    fail(function.where, "the first argument of an _lpmf function must hold ints; for reals, name it _lpdf");
}

void StanChecker::add_function(const UserFunction& function) {
  count_members(function.result, function.where);
  check_heading(function);
  std::vector<const UserFunction*>& overloads = functions_[function.name];
  const auto same = [&](const UserFunction* other, const auto& in_what) {
    return std::equal(function.arguments.begin(), function.arguments.end(), other->arguments.begin(),
                      other->arguments.end(), in_what);
  };
  for (const UserFunction*& other : overloads) {
    if (!same(other, [](const Argument& a, const Argument& b) { return a.type == b.type; })) continue;
    const std::string earlier = function.name + list_types(types_of_arguments(function)) + " is already " +
                                (other->body ? "defined" : "declared") + " at " + program_.sources.place(other->where);
    if (other->result != function.result)
      fail(function.where, earlier + "; overloads must differ in more than their result");
    if (other->body || !function.body) fail(function.where, earlier);
    if (!same(other, [](const Argument& a, const Argument& b) { return a.is_data == b.is_data; }))
      fail(function.where, earlier + ", with other arguments marked as data");
    other = &function;
    return;
  }
  if (overloads.size() == kMostOverloads)
    fail(function.where, "more than " + std::to_string(kMostOverloads) + " functions of one name are not supported");
  overloads.push_back(&function);
}

void StanChecker::check_function(UserFunction& function) {
  function_ = &function;
  slots_ = 0;
  for (const Argument& argument : function.arguments)
    declare(argument.name, {argument.type, Declared::Role::kArgument, argument.where, argument.is_data});
  if (function.body && check_statement(*function.body) != Ending::kReturns && !function.result.is(Base::kVoid))
    fail(function.where, in_quotes(function.name) +
                             " can reach its end without a value: expected every path to return " +
                             to_string(function.result));
  function.slots = slots_;
  leave_scope(0);
  function_ = nullptr;
}

void StanChecker::check_program() {
  for (const UserFunction& function : program_.functions) add_function(function);
  for (const auto& [name, overloads] : functions_)
    for (const UserFunction* function : overloads)
      if (!function->body)
        fail(function->where,
             in_quotes(name) +
                 " is declared but never defined: expected its body in Stan, since Myriad links no C++ to a program");
  for (UserFunction& function : program_.functions) check_function(function);

  slots_ = 0;
  for (int block = 0; block < kBlocks; ++block) {
    block_ = static_cast<Block>(block);
    const size_t before = in_scope_.size();
    for (Statement& statement : program_.blocks[block]) {
      if (statement.kind == Statement::Kind::kDeclaration)
        check_declaration(statement, block_ != Block::kModel);
      else
        check_statement(statement);
    }
    if (block_ == Block::kModel) leave_scope(before);
  }
  program_.slots = slots_;
}

std::unique_ptr<const StanProgram> compile(SourceFile program, const IncludeReader& read_include) {
  auto tree = std::make_unique<StanProgram>();
  tree->sources.files.push_back(std::move(program));
  OldSpellings old_spellings;
  StanParser(read_tokens(tree->sources, read_include, old_spellings), *tree, old_spellings).parse_program();
  StanChecker(*tree, old_spellings).check_program();
  tree->old_spellings = old_spellings.sentence(tree->sources);
  return tree;
}

}  // namespace myriad::detail::stan
