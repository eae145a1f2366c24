// How a model's chains will move: the sampler and proposal that the settings ask for, checked against the model.
#pragma once

#include "host/model/loaded_model.hpp"
#include "host/summary/linear_algebra.hpp"

namespace myriad::detail {

/// An Ellipsoid on the host. `factor` is its diagonal, or if `dense`, a whole lower triangular matrix.
struct Spread {
  std::vector<double> centre, factor;
  bool dense = false;

  static Spread unit(int dimension);
  [[nodiscard]] double log_determinant() const;
  /// Of one coordinate.
  [[nodiscard]] double sd(size_t index) const;
};

struct Method {
  Sampler sampler = Sampler::kRandomWalk;
  std::string proposal;  ///< in full; empty where there is no choice
  ChainKernel kernel = ChainKernel::kWalk;
  Mode mode = Mode::kPlain;
  double first = 0, second = 0;
  bool transformed = false;
  bool adapts = false;  ///< warm-up finds `spread` and the step size
  Spread spread;
  std::vector<Warning> warnings;
};

const char* name_of(Sampler sampler);
bool has_integers(const ModelShape& shape);
std::vector<std::string> samplers_of(const ModelShape& shape);
Method choose_method(const SampleSettings& settings, const LoadedModel& model);

}  // namespace myriad::detail
