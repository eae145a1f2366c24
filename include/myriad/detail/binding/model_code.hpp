// A model as compiled for one target, and what the host can learn from it.
#pragma once

#include <string>
#include <vector>

#include "myriad/detail/binding/check_log.hpp"
#include "myriad/detail/binding/supports.hpp"
#include "myriad/detail/samplers/chain_launch.hpp"
#include "myriad/model/data.hpp"
#include "myriad/model/defaults.hpp"

namespace myriad::detail {

class Tracer;

struct TraceRequest {
  Routine routine;  ///< any but those of the gradient, which follow from kDensity
  bool transformed;
  int dimension, generated;
  std::vector<int> integers{};  ///< the parameters that are whole numbers
};

/// A density has two outputs: its total inside the bounds, and the log density itself.
struct TracedRoutine {
  std::vector<int> outputs;  ///< nodes
  uint32_t addresses = 0;    ///< as in ProgramView
};

struct ParameterShape {
  std::string name;
  SupportKind support;
  bool latent;
  double lower, upper;  ///< NaN where a bound depends on other parameters
  int row;              ///< in a draw
};

/// A derived or a generated quantity.
struct ReportedShape {
  std::string name;
  int row;
  bool may_be_constant;  ///< by design, as the diagonal of a correlation matrix is
};

struct ModelShape {
  std::vector<ParameterShape> parameters;
  std::vector<ReportedShape> generated;
  std::vector<std::string> updates;
  int fixed_size = 0;  ///< the members of a Parameters that has no Array
  bool density = false, differentiable = false, prior = false, proper_prior = false, draws_prior = false;
  bool proposes = false, direct = false, own_gradient = false, own_start = false;
  bool sums_own_draws = false;
  int gibbs_threads = 1;
  Defaults defaults;
  size_t derived = 0;  ///< so many of `generated` come before the generated quantities proper
};

/// Arrays of two are for double, then float.
struct ModelCode {
  const char* name;
  const char* target;  ///< an instruction set, "gpu" or "checked"
  bool built_in;

  // Only one target of a model need have these.
  size_t size;
  void (*read)(void* model, Data& data);
  void (*describe)(const void* model, ModelShape& shape);
  /// In doubles, at `positions`, which is [point][parameter].
  std::vector<double> (*densities)(const void* model, const std::vector<double>& positions, int dimension,
                                   bool transformed);
  /// For each point of `values`, the first that lies outside its support, or -1.
  std::vector<double> (*first_outside)(const void* model, const std::vector<double>& values, int dimension);
  /// Null for a model that cannot be traced.
  TracedRoutine (*trace)(const void* model, const TraceRequest& request, Tracer& tracer);

  // Only the checked target has these. After `watch`, a fault goes to the log and ends the process.
  void (*watch)(CheckLog* log);
  void (*check)(const void* model, const ModelShape& shape);

  const void* targets[2];                 ///< Target<T> on the CPU
  const void* kernels[2][kChainKernels];  ///< null where the model has no use for one
};

/// Called before main, for each model that is linked into the program.
void register_model(const ModelCode* code);

}  // namespace myriad::detail
