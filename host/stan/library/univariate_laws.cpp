#include "host/stan/library/univariate_laws.hpp"

namespace myriad::detail::stan {
namespace {

using LawArguments = std::vector<ScalarArgument>;

LawArguments variate_and_parameters(const UnivariateLaw& law, const Interval& variate) {
  LawArguments arguments{{"the variate", variate}};
  for (const ScalarArgument& parameter : named_arguments(law.parameters)) arguments.push_back(parameter);
  return arguments;
}

std::string law_signature(const std::string& result, std::span<const ScalarArgument> arguments, bool of_containers) {
  std::string list;
  for (const ScalarArgument& argument : arguments)
    list +=
        std::string(list.empty() ? "" : ", ") + (argument.domain.is_int ? "int" : "real") + (of_containers ? "s" : "");
  return result + "(" + list + ")";
}

void add_law_density(Library& library, const UnivariateLaw& law) {
  const LawArguments arguments = variate_and_parameters(law, law.variate);
  const auto run = [&law, arguments](const Call& call) -> Value {
    ElementwiseCall each(call, arguments);
    return each.sum([&](Elements x) {
      const TracedMask in_range = each.check(law.of_parameters, 1);
      each.check(law.of_variate);
      return law.density(x) + formulas::nan_unless<Number>(in_range);
    });
  };
  library.add(law.name + std::string(law.variate.is_int ? "_lpmf" : "_lpdf"),
              law_signature("real", arguments, law.takes_containers), run);
}

void add_law_cdf(Library& library, const UnivariateLaw& law, const char* suffix, formulas::Tail tail, bool as_log) {
  const LawArguments arguments = variate_and_parameters(law, law.variate_of_cdfs);
  const auto run = [&law, arguments, tail, as_log](const Call& call) -> Value {
    ElementwiseCall each(call, arguments);
    const Number sum = each.sum([&](Elements x) {
      each.check(law.of_parameters, 1);
      // Stan rejects a variate that it does not allow, where the formula would give a probability of 0 or 1.
      const TracedMask allowed = law.variate_of_cdfs.low == -kInfinity ? true : law.variate_of_cdfs.holds(x[0]);
      const TracedMask related = law.variate.is_int ? true : each.check(law.of_variate);
      return law.tail(tail, x) + formulas::nan_unless<Number>(allowed && related);
    });
    return as_log ? sum : exp(sum);
  };
  library.add(law.name + std::string(suffix), law_signature("real", arguments, true), run);
}

void add_law_draw(Library& library, const UnivariateLaw& law) {
  LawArguments arguments;
  for (ScalarArgument parameter : named_arguments(law.parameters)) {
    // A draw needs finite parameters.
    if (!parameter.domain.is_int && parameter.domain.high == kInfinity)
      parameter.domain = parameter.domain.low < 0 ? domains::kFinite : domains::kPositive;
    arguments.push_back(parameter);
  }
  const auto run = [&law, arguments](const Call& call) {
    ElementwiseCall each(call, arguments);
    return each.map([&](Elements x) {
      TracedMask in_range = each.check(law.of_parameters);
      in_range = in_range && each.check(law.of_draw);
      for (size_t k = 0; k < arguments.size(); ++k) in_range = in_range && arguments[k].domain.holds(x[k]);
      return select(in_range, law.draw(call.context.random(), x), kNotANumber);
    });
  };
  const std::string result = law.variate.is_int ? "int" : "real";
  std::string signatures = law_signature(result, arguments, false);
  if (law.takes_containers && !arguments.empty()) signatures += "; " + law_signature(result + "[]", arguments, true);
  library.add(law.name + std::string("_rng"), signatures, run);
}

}  // namespace

void add_univariate_law(Library& library, const UnivariateLaw& law) {
  using formulas::Tail;
  add_law_density(library, law);
  if (law.draw != nullptr) add_law_draw(library, law);
  if (law.tail == nullptr) return;
  if (law.cdfs != UnivariateLaw::Cdfs::kLogsOnly) add_law_cdf(library, law, "_cdf", Tail::kLower, false);
  if (law.cdfs == UnivariateLaw::Cdfs::kPlainOnly) return;
  add_law_cdf(library, law, "_lcdf", Tail::kLower, true);
  add_law_cdf(library, law, "_lccdf", Tail::kUpper, true);
}

void add_distributions(Library& library) {
  add_continuous_laws(library);
  add_count_laws(library);
  add_wiener(library);
}

}  // namespace myriad::detail::stan
