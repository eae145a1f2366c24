// The types of the functions whose first argument is a function.
#include "host/stan/check/checker.hpp"
#include "host/stan/library/library.hpp"

namespace myriad::detail::stan {
namespace {

struct HigherOrderForm {
  std::vector<std::string_view> names;
  const char* own;       ///< the signatures for the arguments after the function
  const char* callback;  ///< in which `data` marks what the user's function may mark so
  bool is_variadic;      ///< any further arguments are passed on
};

const HigherOrderForm* higher_order_form(std::string_view name) {
  constexpr const char* kOldSystem = "real[](real, real[], real[], data real[], data int[])";
  constexpr const char* kOfTwoVectors = "vector(vector, vector, data real[], data int[])";
  static const HigherOrderForm forms[] = {
      {{"reduce_sum", "reduce_sum_static"},
       "real(int[][...]|real[][...]|vector[][...]|row_vector[][...]|matrix[][...], int)",
       "real(real[], int, int)",
       true},
      {{"map_rect"}, "vector(vector, vector[], data real[,], data int[,])", kOfTwoVectors, false},
      {{"ode_rk45", "ode_ckrk", "ode_adams", "ode_bdf"},
       "vector[](vector, real, real[])",
       "vector(real, vector)",
       true},
      {{"ode_rk45_tol", "ode_ckrk_tol", "ode_adams_tol", "ode_bdf_tol"},
       "vector[](vector, real, real[], data real, data real, data int)",
       "vector(real, vector)",
       true},
      {{"integrate_ode"}, "real[,](real[], real, real[], real[], data real[], data int[])", kOldSystem, false},
      {{"integrate_ode_rk45", "integrate_ode_adams", "integrate_ode_bdf"},
       "real[,](real[], real, real[], real[], data real[], data int[]);"
       "real[,](real[], real, real[], real[], data real[], data int[], data real, data real, data real)",
       kOldSystem,
       false},
      {{"integrate_1d"},
       "real(real, real, real[], data real[], data int[]); real(real, real, real[], data real[], data int[], data "
       "real)",
       "real(real, real, real[], data real[], data int[])",
       false},
      {{"algebra_solver", "algebra_solver_newton"},
       "vector(vector, vector, data real[], data int[]);"
       "vector(vector, vector, data real[], data int[], data real, data real, data real)",
       kOfTwoVectors,
       false},
      {{"solve_newton", "solve_powell"}, "vector(vector)", "vector(vector)", true},
      {{"solve_newton_tol", "solve_powell_tol"},
       "vector(vector, data real, data real, data int)",
       "vector(vector)",
       true},
  };
  for (const HigherOrderForm& form : forms)
    for (const std::string_view known : form.names)
      if (known == name) return &form;
  return nullptr;
}

}  // namespace

bool is_variadic_name(std::string_view name) {
  const HigherOrderForm* const form = higher_order_form(name);
  return form != nullptr ? form->is_variadic
                         : name == "dae" || name == "dae_tol" || name == "ode_adjoint_tol_ctl" ||
                               name.starts_with("laplace_marginal") || name.starts_with("laplace_latent");
}

bool StanChecker::takes_function(const Expression& call) const {
  if (call.kind != Expression::Kind::kCall || higher_order_form(call.name) == nullptr) return false;
  if (!functions_.contains(call.name)) return true;
  return !call.operands.empty() && call.operands[0].kind == Expression::Kind::kVariable &&
         !variables_.contains(call.operands[0].name);
}

void StanChecker::type_higher_order(Expression& call) const {
  const HigherOrderForm& form = *higher_order_form(call.name);
  if (call.operands.empty() || call.operands[0].kind != Expression::Kind::kVariable ||
      variables_.contains(call.operands[0].name) || !functions_.contains(normalized_name(call.operands[0].name)))
    fail(call.operands.empty() ? call.where : start_of(call.operands[0]),
         "the first argument of " + call.name + " must be the name of a function from the functions block");
  call.operands[0].type = {Base::kFunction};
  call.argument_types = types_of_operands(call);
  const std::span<const Function> entries = library().find(call.name);
  call.callee.library = entries.empty() ? nullptr : &entries[0];

  const std::span<const Type> given = std::span(call.argument_types).subspan(1);
  std::string expected;
  for (const Signature& signature : read_signatures(form.own)) {
    const size_t count = signature.parameters.size();
    expected +=
        (expected.empty() ? "" : " or ") + (call.name.starts_with("reduce_sum") ? "(an array, int)" : signature.text);
    const std::optional<SignatureMatch> match =
        match_signature(signature, form.is_variadic && given.size() > count ? given.first(count) : given);
    if (!match) continue;
    for (size_t index = 1; index <= count; ++index)
      if (signature.parameters[index - 1].is_data) require_data(call.operands[index], index, call.name);
    call.type = match->result;
    return choose_callback(call, read_signatures(form.callback)[0], count + 1);
  }
  fail(call.where, call.name + " cannot take " + list_types(given) + " after the function; expected " + expected +
                       (form.is_variadic ? " and then the function's further arguments" : ""));
}

void StanChecker::choose_callback(Expression& call, const Signature& callback, size_t first_passed) const {
  Expression& named = call.operands[0];
  const bool is_sum = call.name.starts_with("reduce_sum");
  if (ends_with_any(named.name, {"_rng", "_lp", "_jacobian"}) ||
      (!is_sum && ends_with_any(normalized_name(named.name), {"_lpdf", "_lpmf"})))
    fail(named.where,
         call.name + " cannot take a function whose name ends in " + named.name.substr(named.name.rfind('_')));
  check_placement(named.name, named.where);
  named.name = normalized_name(named.name);

  std::vector<Type> types;
  types.reserve(callback.parameters.size() + call.operands.size());
  for (const Signature::Parameter& parameter : callback.parameters)
    types.push_back({parameter.choices[0].base, parameter.choices[0].array_rank});
  if (is_sum) types[0] = call.argument_types[1];
  const size_t fixed = types.size();
  types.insert(types.end(), call.argument_types.begin() + static_cast<int>(first_passed), call.argument_types.end());

  const Type result{callback.result.base, callback.result.array_rank};
  const std::optional<Overload> overload = find_overload({named.name}, types, named.where);
  const UserFunction* const function = overload ? overload->callee.user : nullptr;
  bool fits = function != nullptr && function->result == result;
  for (size_t index = is_sum ? 1 : 0; fits && index < fixed; ++index)
    fits = function->arguments[index].type == types[index];
  if (!fits) {
    const UserFunction& nearest = function != nullptr ? *function : *users_functions(named.name)[0];
    fail(named.where, "with these arguments, " + call.name + " needs a function " + to_string(result) + " " +
                          named.name + list_types(types) + ", but found " + to_string(nearest.result) + " " +
                          named.name + list_types(types_of_arguments(nearest)));
  }
  for (size_t index = 0; index < types.size(); ++index) {
    if (!function->arguments[index].is_data) continue;
    if (index >= fixed)
      require_data(call.operands[first_passed + index - fixed], index, named.name);
    else if (is_sum && index == 0)
      require_data(call.operands[1], index, named.name);
    else if (!callback.parameters[index].is_data && types[index].base != Base::kInt)
      fail(named.where, "argument " + std::to_string(index + 1) + " of " + named.name +
                            " cannot be marked as data, since " + call.name + " varies it");
  }
  named.callee.user = function;
}

}  // namespace myriad::detail::stan
