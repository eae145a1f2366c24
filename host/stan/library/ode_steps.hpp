// One step of a differential equation and of its sensitivities, with an estimate of the error.
#pragma once

#include "host/stan/values/value.hpp"
#include "host/tracing/traced_function.hpp"

namespace myriad::detail::stan {

/// Its state is the solution, and then columns of that length: the solution's slopes in one number each. The first
/// columns are for the parameters, if there are any columns, and the rest for the start.
struct OdeSystem {
  /// From the time, the solution and the parameters: the rates, and their Jacobian if the step will need it.
  const TracedFunction& function;
  int size, columns;
  std::span<const Number> parameters;

  /// What `function` gives there.
  [[nodiscard]] Numbers at(const Number& time, std::span<const Number> state) const;
  /// From that, the slope of rate i in the solution's element j; beyond those, in a parameter.
  [[nodiscard]] const Number& slope(const Numbers& found, int i, int j) const {
    return found[size + i * (1 + size + parameters.size()) + 1 + j];
  }
  /// From that too, the rates of the whole state.
  [[nodiscard]] Numbers rates(const Numbers& found, std::span<const Number> state) const;
};

struct OdeStep {
  Numbers state, error;
  Numbers rates;  ///< at its end, for the next step; empty if that has no use for them
  int order;      ///< the error grows as this power of the step
};

/// The explicit pair of orders 5 and 4 of Dormand and Prince (1980). `rates` are those at its start.
OdeStep explicit_step(const OdeSystem& system, const Number& time, const Number& step, std::span<const Number> state,
                      std::span<const Number> rates);
/// For stiff systems: the linearly implicit Euler method in 1, 2 and up to `order` parts, extrapolated (Deuflhard
/// 1985).
OdeStep stiff_step(const OdeSystem& system, const Number& time, const Number& step, std::span<const Number> state,
                   int order);

}  // namespace myriad::detail::stan
