// Gives a parsed program its types, slots and callees, by Stan's rules. check_*.cpp hold them.
#pragma once

#include <map>
#include <span>

#include "host/stan/check/signature.hpp"
#include "host/stan/syntax/old_spellings.hpp"
#include "host/stan/syntax/tree.hpp"

namespace myriad::detail::stan {

bool ends_with_any(std::string_view name, std::initializer_list<std::string_view> suffixes);
/// Whether a function of that name is a density or a CDF, and so is called with "|".
bool is_probability_name(std::string_view name);
/// With _lpdf for _lupdf, and _lpmf for _lupmf.
std::string normalized_name(const std::string& name);
std::vector<Type> types_of_arguments(const UserFunction& function);
std::vector<Type> types_of_operands(const Expression& expression);
/// None if it cannot take those types.
std::optional<int> promotions_for(const UserFunction& function, std::span<const Type> types);
/// As "(int, vector)".
std::string list_types(std::span<const Type> types);
/// As "; did you mean "sigma"?", or empty if none is near.
std::string suggest_name(const std::string& name, const std::vector<std::string>& known);
/// Whether it takes a function and then any number of arguments, so that no user's function can share its name.
bool is_variadic_name(std::string_view name);
/// Where its text begins; `where` is that of its operator.
Location start_of(const Expression& expression);

class StanChecker {
 public:
  StanChecker(StanProgram& program, OldSpellings& old_spellings) : program_(program), old_spellings_(old_spellings) {}

  void check_program();

 private:
  struct Declared {
    enum class Role : uint8_t { kTopLevel, kLocal, kArgument, kLoop };

    Type type;
    Role role;
    Location where;
    bool is_data = false;
    Block block = Block::kData;
    int slot = -1;
  };

  /// How a statement can end.
  enum class Ending : uint8_t { kGoesOn, kReturns, kMayBreak };

  struct Overload {
    Callee callee;
    SignatureMatch match;
  };

  // compile.cpp
  [[noreturn]] void fail(Location where, const std::string& message) const { program_.sources.fail(where, message); }
  void check_heading(const UserFunction& function) const;
  void add_function(const UserFunction& function);
  void check_function(UserFunction& function);
  /// Returns its slot.
  int declare(const std::string& name, Declared variable);
  /// Forgets all but the first so many variables.
  void leave_scope(size_t kept);
  [[nodiscard]] bool is_in(Block block) const { return function_ == nullptr && block_ == block; }
  [[nodiscard]] bool is_in_function(std::string_view suffix) const {
    return function_ != nullptr && function_->name.ends_with(suffix);
  }

  // check_statement.cpp
  Ending check_statement(Statement& statement);
  Ending check_block(Statement& block);
  Ending check_if(Statement& statement);
  Ending check_loop(Statement& loop);
  void begin_loop(Statement& loop);
  void check_simple_statement(Statement& statement);
  void check_return(Statement& statement);
  void check_call_statement(Statement& statement);
  void check_increment(Statement& statement);
  void require_target(Location where, const char* what) const;

  // check_assignment.cpp
  void check_declaration(Statement& declaration, bool is_top_level);
  void check_sized_type(SizedType& declared, bool is_top_level);
  void check_bound(Expression& bound, const Type& declared, const char* what);
  void check_assignment(Statement& assignment);
  void check_assigned(const Expression& left, std::vector<const Expression*>& parts) const;
  void check_overlaps(const std::vector<const Expression*>& parts) const;
  void require_assignable(const Expression& value, const Type& type, const std::string& name) const;

  // check_expression.cpp
  void check_expression(Expression& root);
  void check_operands(Expression& root);
  void check_int(Expression& expression, const char* what);
  void require_int(const Expression& expression, const char* what) const;
  /// Once its operands have their types.
  void type_node(Expression& node);
  /// The same where it may not be void.
  void type_value(Expression& node);
  void type_variable(Expression& node) const;
  void type_target(Expression& node) const;
  void type_operator(Expression& node) const;
  void type_conditional(Expression& node) const;
  void type_index(Expression& node) const;
  void type_member(Expression& node) const;
  void type_array(Expression& node) const;
  void type_row(Expression& node) const;
  void count_members(const Type& type, Location where);

  // check_call.cpp
  [[nodiscard]] std::span<const UserFunction* const> users_functions(const std::string& name) const;
  [[nodiscard]] bool is_function(const std::string& name) const;
  static std::optional<Overload> find_in_library(const std::string& name, std::span<const Type> types);
  /// Under the first of the names that has any that fits, the function that needs the fewest promotions.
  [[nodiscard]] std::optional<Overload> find_overload(const std::vector<std::string>& names,
                                                      std::span<const Type> types, Location where) const;
  [[nodiscard]] std::string list_signatures(const std::vector<std::string>& names, size_t count) const;
  void refuse_if_unsupported(const std::string& name, Location where) const;
  [[noreturn]] void fail_unknown(const Expression& call, bool is_distribution) const;
  /// Of a call of no known function, so that a function among its arguments does not get the blame.
  void refuse_before_arguments(const Expression& call) const;
  void resolve(Expression& call, const std::vector<std::string>& names) const;
  void require_data(const Expression& argument, size_t index, const std::string& function) const;
  void check_placement(const std::string& name, Location where) const;
  void type_call(Expression& call);
  /// False unless it is of a function that Stan has removed.
  bool type_old_call(Expression& call);
  void check_distribution(Statement& statement);
  void check_truncation(Statement& statement, const std::string& family);

  // check_higher_order.cpp
  [[nodiscard]] bool takes_function(const Expression& call) const;
  void type_higher_order(Expression& call) const;
  void choose_callback(Expression& call, const Signature& callback, size_t first_passed) const;

  StanProgram& program_;
  OldSpellings& old_spellings_;
  std::map<std::string, std::vector<const UserFunction*>> functions_;
  std::map<std::string, Declared> variables_;
  std::vector<std::string> in_scope_;       ///< in the order of declaration
  const UserFunction* function_ = nullptr;  ///< that is being checked, or else
  Block block_ = Block::kData;
  int slots_ = 0, loops_ = 0;
  bool in_top_level_size_ = false;
  size_t tuple_members_ = 0;
};

}  // namespace myriad::detail::stan
