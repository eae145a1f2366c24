// What the solvers share: a user's function as a graph, in the numbers that the solver sets and those that it is given.
#pragma once

#include "host/stan/library/library.hpp"
#include "host/tracing/traced_function.hpp"

namespace myriad::detail::stan {

/// The arguments that a solver passes on unchanged.
class PassedArguments {
 public:
  explicit PassedArguments(std::span<const Value> values);

  /// Those of their numbers that are no constants, each once.
  [[nodiscard]] const Numbers& varying() const { return varying_; }

  /// The call's function. Its inputs are `own` numbers, of which `leading` makes the first arguments, and then the
  /// varying ones. It must give `outputs` numbers, which are NaN where it rejects.
  [[nodiscard]] TracedFunction trace(const Call& call, int own, int outputs,
                                     const std::function<std::vector<Value>(std::span<const Number>)>& leading) const;

 private:
  std::span<const Value> values_;
  Numbers varying_;
  std::vector<int> places_;  ///< among those, of each number that is no constant
};

/// A tolerance or a number of steps. Throws unless it is a constant above 0.
double control_argument(const Call& call, size_t index, const char* what);
/// Throws Untraceable for a relative tolerance that floats cannot meet, if those are to run the call.
void require_attainable(const Call& call, double tolerance, bool of_constants);

inline Numbers joined(std::initializer_list<std::span<const Number>> parts) {
  Numbers all;
  for (const std::span<const Number> part : parts) all.insert(all.end(), part.begin(), part.end());
  return all;
}

void add_ode_solvers(Library& library);
void add_quadrature(Library& library);
void add_root_finders(Library& library);

}  // namespace myriad::detail::stan
