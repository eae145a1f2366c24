// The evaluator's statements, but for loops.
#include <fmt/format.h>

#include <algorithm>

#include "host/stan/run/evaluator.hpp"
#include "myriad/model/regression_densities.hpp"

namespace myriad::detail::stan {
namespace {

using StatementKind = Statement::Kind;

Number total_of(const Value& value) {
  Number total = 0;
  value.for_each([&](const Number& term) { total += term; });
  return total;
}

std::string printed(const Value& value) {
  if (value.is_scalar()) {
    const double number = value.number().offset;
    return number == std::floor(number) && std::abs(number) < 1e10 ? fmt::format("{:.0f}", number)
                                                                   : fmt::format("{:g}", number);
  }
  const bool is_array = !value.sizes().empty();
  std::string text = is_array ? "[" : "(";
  for (int i = 0; i < (is_array ? value.sizes()[0] : std::ssize(value.members())); ++i)
    text += (i > 0 ? "," : "") + printed(is_array ? value.element(i) : value.members()[i]);
  return text + (is_array ? "]" : ")");
}

}  // namespace

Declared Evaluator::evaluate(const SizedType& type, const std::string& name, bool with_bounds) {
  Declared declared{&type, {}};
  for (const Expression& size : type.sizes) {
    const int length = declared.sizes.emplace_back(to_int(number(size)));
    if (length < 0) throw SizeError(fmt::format("a size of {} is {}, but must be 0 or more", name, length));
  }
  for (const SizedType& member : type.members) declared.members.push_back(evaluate(member, name, with_bounds));
  if (!with_bounds) return declared;
  const auto bound = [&](const Expression& given) {
    return given.is_absent() ? std::nullopt : std::optional(evaluate(given));
  };
  declared.bounds = {bound(type.lower), bound(type.upper), bound(type.offset), bound(type.multiplier)};
  declared.bounds.require_fit(name, declared.sizes);
  return declared;
}

Declared Evaluator::evaluate(const Statement& declaration, bool with_bounds) {
  where_ = declaration.where;
  Declared declared = evaluate(declaration.declared, declaration.name, with_bounds);
  where_ = declaration.where;
  return declared;
}

void Evaluator::declare(int slot, Value value) {
  frame_->values[slot] = std::move(value);
  frame_->declared_under[slot] = frame_->branch.truth;
}

void Evaluator::run_declaration(const Statement& statement) {
  const bool has_value = !statement.expressions.empty();
  if (statement.declared.type.is_scalar() && has_value)
    return declare(statement.slot, number(statement.expressions[0]));
  const Declared declared = evaluate(statement.declared, statement.name, false);
  if (!has_value) return declare(statement.slot, declared.unset());
  Value value = evaluate(statement.expressions[0]);
  where_ = statement.where;
  if (count_of(declared.sizes) > 0 && (value.is_tuple() || value.sizes() != declared.sizes))
    require_same_sizes(statement.name + " and the value assigned to it", declared.unset(), value);
  declare(statement.slot, std::move(value));
}

Evaluator::Flow Evaluator::run_if(const Statement& statement) {
  const TracedMask holds = condition(statement.expressions[0]);
  const auto arm = [&](size_t which) {
    return which < statement.body.size() ? execute(statement.body[which]) : Flow::kOnward;
  };
  if (holds.truth.is_constant()) return arm(holds.may_hold() ? 0 : 1);
  Frame& frame = *frame_;
  const TracedMask before = frame.branch;
  const int jumps = frame.jumps;
  frame.branch = before && holds;
  const Flow first = arm(0);
  frame.branch = before && !holds;
  const Flow second = arm(1);
  frame.branch = frame.jumps == jumps ? before : before && !frame.broke && !frame.continued;
  return first == Flow::kLeft && second == Flow::kLeft ? Flow::kLeft : Flow::kOnward;
}

Evaluator::Flow Evaluator::run_return(const Statement& statement) {
  const Value value = statement.expressions.empty() ? Value() : evaluate(statement.expressions[0]);
  Frame& frame = *frame_;
  frame.result = frame.result ? choose(frame.returned, *frame.result, value) : value;
  frame.returned = frame.returned || frame.branch;
  return Flow::kLeft;
}

Evaluator::Flow Evaluator::run_message(const Statement& statement) {
  const bool prints = statement.kind == StatementKind::kPrint;
  const bool is_fatal = statement.kind == StatementKind::kFatalError;
  if (const TracedMask chains = live(); !prints && (!chains.truth.is_constant() || is_apart_)) {
    if (options_.may_run_on_host) throw Untraceable("an error that follows a draw");
    (is_fatal ? totals.fatal : totals.rejected) += chains.truth;
    totals.stopped += chains.truth;
    return Flow::kLeft;
  }
  if (prints && (!options_.print || is_apart_)) return Flow::kOnward;
  std::string text;
  for (const Expression& part : statement.expressions) {
    const Value value = part.kind == Expression::Kind::kText ? Value() : evaluate(part);
    text += part.kind == Expression::Kind::kText ? part.name : (value.is_constant() ? printed(value) : "...");
  }
  where_ = statement.where;
  if (is_fatal) throw FatalError(text);
  if (!prints) throw IntendedRejection(text);
  options_.print(text);
  return Flow::kOnward;
}

/// For arguments that stand for one distribution. The first of them is not read.
Number Evaluator::log_mass_within(const Statement& statement, std::span<const Value> arguments,
                                  std::span<const Type> types, const Bounds& bounds) {
  const auto at = [&](const Callee& callee, const Number& bound) {
    std::vector<Value> given(arguments.begin(), arguments.end());
    given[0] = bound;
    return invoke(callee, std::move(given), types, {Base::kReal}).number();
  };
  // The lower bound of a count is included.
  const Number below = bounds.lower_at(0) - (statement.expressions[0].name.ends_with("pmf") ? 1 : 0);
  if (!bounds.upper) return at(statement.lccdf, below);
  const Number whole = at(statement.lcdf, bounds.upper_at(0));
  return bounds.lower ? whole + log1m_exp(at(statement.lcdf, below) - whole) : whole;
}

void Evaluator::run_distribution(const Statement& statement) {
  const Expression& density = statement.expressions[0];
  std::vector<Value> arguments;
  arguments.reserve(density.operands.size());
  for (const Expression& operand : density.operands) arguments.push_back(evaluate(operand));
  where_ = density.where;
  const Number term = invoke(density.callee, arguments, density.argument_types, density.type).number();
  // Stan drops what data alone give, even if that is infinite.
  if (!density.is_data || density.callee.user != nullptr || std::isfinite(term.offset)) add_to_target(term);

  const auto bound = [&](size_t which) {
    const bool given = which < statement.expressions.size() && !statement.expressions[which].is_absent();
    return given ? std::optional(evaluate(statement.expressions[which])) : std::nullopt;
  };
  const Bounds bounds{bound(1), bound(2)};
  if (!bounds.lower && !bounds.upper) return;
  for (const Number& variate : arguments[0].numbers()) {
    if (bounds.lower) exclude_unless(!(variate < bounds.lower_at(0)));
    if (bounds.upper) exclude_unless(!(variate > bounds.upper_at(0)));
  }
  std::vector<Type> types = density.argument_types;
  types[0] = {density.name.ends_with("pmf") ? Base::kInt : Base::kReal};
  const auto listed =
      std::find_if(arguments.begin() + 1, arguments.end(), [](const Value& each) { return !each.is_scalar(); });
  if (listed == arguments.end() || density.callee.user != nullptr) {
    if (arguments[0].count() > 0)
      add_to_target(-arguments[0].count() * log_mass_within(statement, arguments, types, bounds));
    return;
  }
  for (Type& type : types) type = {type.base == Base::kInt ? Base::kInt : Base::kReal};
  std::vector<Value> one(arguments.size());
  for (int i = 0; i < listed->count(); ++i) {
    for (size_t k = 1; k < one.size(); ++k) one[k] = arguments[k][i];
    add_to_target(-log_mass_within(statement, one, types, bounds));
  }
}

Evaluator::Flow Evaluator::dispatch(const Statement& statement) {
  switch (statement.kind) {
    case StatementKind::kBlock:
      for (const Statement& inner : statement.body) {
        if (execute(inner) == Flow::kLeft) return Flow::kLeft;
      }
      break;
    case StatementKind::kDeclaration:
      run_declaration(statement);
      break;
    case StatementKind::kAssignment:
      assign(statement.expressions[0], evaluate(statement.expressions[1]));
      break;
    case StatementKind::kDistribution:
      run_distribution(statement);
      break;
    case StatementKind::kTargetIncrement:
      add_to_target(total_of(evaluate(statement.expressions[0])));
      break;
    case StatementKind::kJacobianIncrement:
      add_jacobian(total_of(evaluate(statement.expressions[0])));
      break;
    case StatementKind::kCall:
      evaluate(statement.expressions[0]);
      break;
    case StatementKind::kIf:
      return run_if(statement);
    case StatementKind::kWhile:
      return run_while(statement);
    case StatementKind::kFor:
    case StatementKind::kForEach:
      return run_for(statement);
    case StatementKind::kBreak:
    case StatementKind::kContinue: {
      TracedMask& jumped = statement.kind == StatementKind::kBreak ? frame_->broke : frame_->continued;
      jumped = jumped || frame_->branch;
      ++frame_->jumps;
      return Flow::kLeft;
    }
    case StatementKind::kReturn:
      return run_return(statement);
    default:
      return run_message(statement);
  }
  return Flow::kOnward;
}

Evaluator::Flow Evaluator::execute(const Statement& statement) {
  where_ = statement.where;
  try {
    return dispatch(statement);
  } catch (...) {
    if (!absorb_error()) throw;
    return Flow::kLeft;
  }
}

}  // namespace myriad::detail::stan
