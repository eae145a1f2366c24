// A loop whose length differs between chains, as that of an adaptive solver does.
#pragma once

#include <functional>
#include <optional>

#include "host/tracing/program.hpp"

namespace myriad::detail {

/// From the numbers that it is given, and constants. Any other traced number belongs to another graph.
using TracedCode = std::function<std::vector<Traced>(std::span<const Traced> inputs)>;

/// What `code` records for so many inputs.
Graph trace_graph(int inputs, const TracedCode& code);

/// While loops lie deeper in each other than kMostNestedWhiles.
struct WhilesTooDeep : std::exception {};

/// No slopes pass through it; see Traced::with_slope. It makes no draws. The step must see that the loop ends, even
/// for inputs that are not numbers.
class WhileLoop {
 public:
  /// The step is given the state and then any other inputs, and returns the next state. It is repeated while the
  /// state's first number is above 0.
  WhileLoop(int inputs, const TracedCode& step);

  /// The last state. From constants alone it is computed at once.
  [[nodiscard]] std::vector<Traced> run(std::span<const Traced> inputs);

 private:
  std::shared_ptr<const Graph> body_;
  std::optional<Program> for_constants_;
};

/// The number of a body among the current tracer's, to which it is added if need be.
int number_of_body(const std::shared_ptr<const Graph>& body);

}  // namespace myriad::detail
