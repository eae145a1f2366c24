// Which function a call or a distribution names, and whether it may be used there.
#include <algorithm>

#include "host/stan/check/checker.hpp"
#include "host/stan/check/promotion.hpp"
#include "host/stan/library/library.hpp"

namespace myriad::detail::stan {

std::optional<int> promotions_for(const UserFunction& function, std::span<const Type> types) {
  if (types.size() != function.arguments.size()) return std::nullopt;
  int total = 0;
  for (size_t index = 0; index < types.size(); ++index) {
    const std::optional<int> count = promotions(types[index], function.arguments[index].type);
    if (!count) return std::nullopt;
    total += *count;
  }
  return total;
}

std::span<const UserFunction* const> StanChecker::users_functions(const std::string& name) const {
  const auto found = functions_.find(name);
  return found == functions_.end() ? std::span<const UserFunction* const>() : found->second;
}

bool StanChecker::is_function(const std::string& name) const {
  return functions_.contains(name) || !library().find(name).empty();
}

std::optional<StanChecker::Overload> StanChecker::find_in_library(const std::string& name,
                                                                  std::span<const Type> types) {
  std::optional<Overload> best;
  for (const Function& function : library().find(name)) {
    std::optional<SignatureMatch> match = match_function(function, types);
    if (match && (!best || match->promotions < best->match.promotions))
      best = Overload{{.library = &function}, std::move(*match)};
  }
  return best;
}

std::optional<StanChecker::Overload> StanChecker::find_overload(const std::vector<std::string>& names,
                                                                std::span<const Type> types, Location where) const {
  std::optional<Overload> best;
  bool is_tied = false;
  const auto consider = [&](Overload overload) {
    if (best && overload.match.promotions > best->match.promotions) return;
    is_tied = best && overload.match.promotions == best->match.promotions;
    best = std::move(overload);
  };
  for (const std::string& name : names) {
    if (std::optional<Overload> overload = find_in_library(name, types)) consider(std::move(*overload));
    for (const UserFunction* function : users_functions(name))
      if (const std::optional<int> count = promotions_for(*function, types))
        consider({{.user = function}, {{}, *count}});
    if (best) break;
  }
  if (is_tied)
    fail(where, "this call is ambiguous: " + list_types(types) +
                    " fits several functions equally well, once ints are promoted to reals" +
                    list_signatures(names, types.size()));
  if (best && best->callee.user != nullptr) best->match.result = best->callee.user->result;
  return best;
}

std::string StanChecker::list_signatures(const std::vector<std::string>& names, size_t count) const {
  constexpr size_t kMostListed = 8;
  std::vector<std::string> lines, other_lengths;
  for (const std::string& name : names) {
    for (const UserFunction* function : users_functions(name))
      (function->arguments.size() == count ? lines : other_lengths)
          .push_back(name + list_types(types_of_arguments(*function)));
    for (const Function& function : library().find(name)) {
      if (function.rule) {
        lines.push_back(function.signatures);
        continue;
      }
      for (const Signature& signature : signatures_of(function))
        (signature.parameters.size() == count ? lines : other_lengths).push_back(name + signature.text);
    }
  }
  lines.insert(lines.end(), other_lengths.begin(), other_lengths.end());
  std::string text = lines.size() == 1 ? "; expected" : "; expected one of";
  for (size_t line = 0; line < std::min(lines.size(), kMostListed); ++line)
    text += (lines.size() == 1 ? " " : "\n    ") + lines[line];
  if (lines.size() > kMostListed) text += "\n    and " + std::to_string(lines.size() - kMostListed) + " more";
  return text;
}

void StanChecker::refuse_if_unsupported(const std::string& name, Location where) const {
  if (const std::string* reason = library().refusal(name)) fail(where, name + " is not supported: " + *reason);
  if (name.starts_with("laplace_") && !functions_.contains(name) && name != "laplace_lpdf" && name != "laplace_lpmf")
    fail(where, name + " is not supported: Myriad has no embedded Laplace approximation");
}

void StanChecker::fail_unknown(const Expression& call, bool is_distribution) const {
  std::vector<std::string> known = library().names();
  for (const auto& [name, overloads] : functions_) known.push_back(name);
  if (is_distribution) {
    std::erase_if(known, [](const std::string& name) { return !ends_with_any(name, {"_lpdf", "_lpmf"}); });
    for (std::string& name : known) name.resize(name.size() - 5);
  }
  std::string advice = suggest_name(call.name, known);
  if (!is_distribution && (is_function(call.name + "_lpdf") || is_function(call.name + "_lpmf")))
    advice = "; that distribution is used after \"~\", or with a suffix such as " +
             std::string(is_function(call.name + "_lpdf") ? "_lpdf" : "_lpmf") + " or _rng";
  if (const std::string name = normalized_name(call.name); ends_with_any(name, {"_lpdf", "_lpmf"})) {
    const std::string other = name.substr(0, name.size() - 2) + (name.ends_with("df") ? "mf" : "df");
    if (is_function(other)) advice = "; did you mean " + in_quotes(other) + "?";
  }
  if (is_distribution && is_function(call.name)) advice = "; the name of its function must end in _lpdf or _lpmf";
  fail(call.where,
       std::string("there is no ") + (is_distribution ? "distribution " : "function ") + in_quotes(call.name) + advice);
}

void StanChecker::refuse_before_arguments(const Expression& call) const {
  refuse_if_unsupported(normalized_name(call.name), call.where);
  if (!call.operands.empty() && call.operands[0].kind == Expression::Kind::kVariable &&
      functions_.contains(call.operands[0].name) && !variables_.contains(call.operands[0].name))
    fail_unknown(call, false);
}

void StanChecker::require_data(const Expression& argument, size_t index, const std::string& function) const {
  if (!argument.is_data)
    fail(start_of(argument),
         "argument " + std::to_string(index + 1) + " of " + function +
             " must be data, but this could depend on a parameter" +
             (function_ != nullptr ? "; in a function, reals are data only in arguments that are marked so"
                                   : "; compute it in the transformed data block"));
}

void StanChecker::resolve(Expression& call, const std::vector<std::string>& names) const {
  call.argument_types = types_of_operands(call);
  std::optional<Overload> overload = find_overload(names, call.argument_types, call.where);
  if (!overload) {
    for (const std::string& name : names) refuse_if_unsupported(name, call.where);
    if (std::none_of(names.begin(), names.end(), [&](const std::string& name) { return is_function(name); }))
      fail_unknown(call, names.size() > 1);
    fail(call.where, call.name + " cannot take " + list_types(call.argument_types) +
                         (names.size() > 1 ? ", of which the first is the left of \"~\"" : "") +
                         list_signatures(names, call.operands.size()));
  }
  call.callee = overload->callee;
  call.type = std::move(overload->match.result);
  const UserFunction* const user = call.callee.user;
  const Signature* const signature = overload->match.signature;
  call.name = user != nullptr ? user->name : call.callee.library->name;
  for (size_t index = 0; index < call.operands.size(); ++index)
    if (user != nullptr ? user->arguments[index].is_data : signature != nullptr && signature->parameters[index].is_data)
      require_data(call.operands[index], index, call.name);
}

void StanChecker::check_placement(const std::string& name, Location where) const {
  const auto require = [&](bool is_allowed, const char* places, const char* suffix) {
    if (!is_allowed)
      fail(where, name + " can only be used in " + places + ", or in a function whose name ends in " + suffix);
  };
  if (in_top_level_size_ && ends_with_any(name, {"_rng", "_lp", "_jacobian"}))
    fail(where,
         "a call of " + name +
             " in the size of a top-level variable is not supported; compute the size in the transformed data block");
  if (name.ends_with("_rng"))
    require(is_in(Block::kTransformedData) || is_in(Block::kGenerated) || is_in_function("_rng"),
            "the transformed data and generated quantities blocks", "_rng");
  if (name.ends_with("_lp"))
    require(is_in(Block::kTransformedParameters) || is_in(Block::kModel) || is_in_function("_lp"),
            "the transformed parameters and model blocks", "_lp");
  if (name.ends_with("_jacobian"))
    require(is_in(Block::kTransformedParameters) || is_in_function("_jacobian"), "the transformed parameters block",
            "_jacobian");
  if (ends_with_any(name, {"_lupdf", "_lupmf"}))
    require(is_in(Block::kModel) || is_in_function("_lpdf") || is_in_function("_lpmf"), "the model block",
            "_lpdf or _lpmf");
}

void StanChecker::type_call(Expression& call) {
  const std::string written = call.name, name = normalized_name(written);
  if (variables_.contains(name) && library().find(name).empty() && !takes_function(call))
    fail(call.where, in_quotes(name) + " is a variable, not a function; indices go in square brackets");
  if (call.has_bar && !is_probability_name(name) && is_function(name))
    fail(call.where,
         "expected \",\" in place of \"|\", which is only for functions whose names end in _lpdf, _lpmf, _cdf, _lcdf "
         "or _lccdf");
  if (takes_function(call)) return type_higher_order(call);
  if (!functions_.contains(name) && !call.has_bar && type_old_call(call)) return;
  if (is_probability_name(name) && !call.has_bar && call.operands.size() > 1 && is_function(name)) {
    if (!name.ends_with("_cdf"))
      fail(start_of(call.operands[1]), "expected \"|\" in place of the first \",\", as in " + written + "(y | ...)");
    old_spellings_.note(call.where, "a comma after the first argument of a _cdf (now |)");
  }
  resolve(call, {name});
  check_placement(written, call.where);
}

bool StanChecker::type_old_call(Expression& call) {
  const std::string old = call.name;
  if (old == "get_lp" && call.operands.empty()) {
    old_spellings_.note(call.where, "get_lp() (now target())");
    call.kind = Expression::Kind::kTarget;
    type_target(call);
    return true;
  }
  if (old == "if_else" && call.operands.size() == 3) {
    old_spellings_.note(call.where, "if_else (now ? :)");
    call.kind = Expression::Kind::kConditional;
    type_conditional(call);
  } else {
    // Those that begin with an underscore are suffixes.
    constexpr std::pair<std::string_view, std::string_view> kRenamed[] = {{"fabs", "abs"},
                                                                          {"multiply_log", "lmultiply"},
                                                                          {"binomial_coefficient_log", "lchoose"},
                                                                          {"cov_exp_quad", "gp_exp_quad_cov"},
                                                                          {"_cdf_log", "_lcdf"},
                                                                          {"_ccdf_log", "_lccdf"},
                                                                          {"_log", "_lpdf"},
                                                                          {"_log", "_lpmf"}};
    const auto modern = [&](const auto& pair) {
      return old.substr(0, old.size() - pair.first.size()) + std::string(pair.second);
    };
    const auto* const found = std::find_if(std::begin(kRenamed), std::end(kRenamed), [&](const auto& pair) {
      return pair.first[0] == '_' ? old.ends_with(pair.first) && !is_function(old) && is_function(modern(pair))
                                  : old == pair.first;
    });
    if (found == std::end(kRenamed)) return false;
    old_spellings_.note(call.where, std::string(found->first) + " (now " + std::string(found->second) + ")");
    resolve(call, {modern(*found)});
  }
  if (call.type.base == Base::kInt) call.type.base = Base::kReal;  // None of them gave ints, which divide otherwise.
  return true;
}

void StanChecker::check_distribution(Statement& statement) {
  require_target(statement.where, "\"~\"");
  Expression& density = statement.expressions[0];
  const std::string family = density.name;
  std::vector<std::string> names{family + "_lpmf", family + "_lpdf"};
  if (!is_function(names[0]) && !is_function(names[1])) {
    if (is_probability_name(family) || family.ends_with("_rng"))
      fail(density.where, "after \"~\", expected the name of a distribution with no suffix, as in y ~ " +
                              family.substr(0, family.rfind('_')) + "(...)");
    if (functions_.contains(family + "_log")) {
      old_spellings_.note(density.where, "a density whose name ends in _log (now _lpdf or _lpmf)");
      names[0] = family + "_log";
    }
  }
  if (!is_function(names[0]) && !is_function(names[1])) refuse_if_unsupported(family, density.where);
  for (Expression& operand : density.operands) check_expression(operand);
  resolve(density, names);
  if (!density.type.is(Base::kReal)) fail(density.where, "a density must return real, not " + to_string(density.type));
  density.is_data = std::all_of(density.operands.begin(), density.operands.end(),
                                [](const Expression& operand) { return operand.is_data; });
  // An old density's name does not say whether it is of counts, which a truncation must know.
  if (density.name == family + "_log")
    density.name = family + (holds_only_ints(density.callee.user->arguments[0].type) ? "_lpmf" : "_lpdf");
  if (statement.expressions.size() > 1) check_truncation(statement, family);
}

void StanChecker::check_truncation(Statement& statement, const std::string& family) {
  const Expression& density = statement.expressions[0];
  std::vector<Type> types = density.argument_types;
  types[0] = {Base::kInt};
  for (Expression& bound : std::span(statement.expressions).subspan(1)) {
    if (bound.is_absent()) continue;
    check_expression(bound);
    if (!bound.type.is_scalar())
      fail(start_of(bound), "the bound of a truncation must be int or real, but this is " + to_string(bound.type));
    if (bound.type.is(Base::kReal)) types[0] = bound.type;
  }
  const auto find_tail = [&](const char* suffix, const char* old_suffix) {
    std::string name = family + suffix;
    if (!is_function(name) && functions_.contains(family + old_suffix)) {
      old_spellings_.note(density.where, std::string(old_suffix) + " (now " + suffix + ")");
      name = family + old_suffix;
    }
    const std::optional<Overload> overload = find_overload({name}, types, density.where);
    if (overload && overload->match.result.is(Base::kReal)) return overload->callee;
    refuse_if_unsupported(name, density.where);
    fail(density.where,
         "a truncation needs " + name + list_types(types) + ", where the first is the bound" +
             (is_function(name) ? list_signatures({name}, types.size()) : ", but there is no such function"));
  };
  statement.lcdf = find_tail("_lcdf", "_cdf_log");
  statement.lccdf = find_tail("_lccdf", "_ccdf_log");
  (statement.expressions[2].is_absent() ? statement.lcdf : statement.lccdf) = {};
}

}  // namespace myriad::detail::stan
