// Code that is traced once and then written into other graphs, with or without its Jacobian.
#pragma once

#include "host/tracing/while_loop.hpp"

namespace myriad::detail {

class TracedFunction {
 public:
  TracedFunction(int inputs, const TracedCode& code) : graph_(trace_graph(inputs, code)) {}

  [[nodiscard]] int outputs() const { return static_cast<int>(graph_.outputs.size()); }

  /// Its outputs are this one's, and then the slopes of each in every input.
  [[nodiscard]] TracedFunction with_jacobian() const;

  /// Records it for these inputs, so there must be a tracer. A slope that is always 0 comes out as a constant.
  std::vector<Traced> operator()(std::span<const Traced> inputs) const;

 private:
  Graph graph_;
};

/// a b, where 0 times an infinity or a NaN counts as 0.
Traced slope_product(const Traced& a, const Traced& b);

/// A WhileLoop through which slopes pass: it carries those of its state in each input that is no constant. The first
/// `carried` inputs are the state.
std::vector<Traced> run_while_with_slopes(std::span<const Traced> inputs, int carried, const TracedCode& step);

}  // namespace myriad::detail
