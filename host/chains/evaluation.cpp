#include "host/chains/evaluation.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "host/base/validate.hpp"

namespace myriad::detail {
namespace {

constexpr Layout kThreadLayout{.window = 64, .widest_sum = 0, .side_by_side = true};
constexpr Layout kGroupLayout{.window = 1 << 15, .widest_sum = 16, .side_by_side = true};
/// Compiled code keeps its numbers in registers, and a GPU gains more from that than a CPU.
constexpr double kCompiledShare = 0.4, kCompiledShareOnGpu = 0.15;
/// Below this, a thread group would spend its time at barriers.
constexpr double kLeastCostForGroup = 2000, kLeastWidthForGroup = 16;
/// In a long recursion each node waits for the last, and the program overflows the caches. As measured on GARCH.
constexpr double kLongProgram = 1e5, kNarrowProgram = 8, kSlownessOfRecursion = 2.5;
/// With these, a thread for each chain keeps a large GPU busy.
constexpr int64_t kChainsThatFillGpu = 32768;
/// Up to here, forward mode will do for a model whose graph is too large.
constexpr int kMostForward = 4 * kMaxSlopes;

}  // namespace

Evaluation::Evaluation(const LoadedModel& model, const EvaluationRequest& request)
    : model_(model), request_(request), cost_(model.data_bytes() / 8 + 4.0 * model.dimension()) {
  // Kernels that are linked in cost nothing, and no program would beat them at these.
  const bool simple = !model.is_file() && (request.need == Need::kDraws || has_integers(model.shape()));
  const bool traces = request.engine == Engine::kCheaper ? !simple : request.engine == Engine::kPrograms;
  TracedModel* traced = traces ? model.traced() : nullptr;
  try {
    if (traced != nullptr) choose(*traced);
  } catch (const BranchOnParameter&) {  // NOLINT(bugprone-empty-catch): kernels serve
  } catch (const GraphTooLarge&) {
    require(model.has_kernels() && (!needs_forward_mode() || model.dimension() <= kMostForward),
            model.too_large_to_trace());
  }
  if (by_programs_) return;
  programs_ = {};
  shape_ = {.threads_per_chain = 1};
  if (model.local_numbers() > 0)
    room_words_ = 2 * model.local_numbers() * (needs_forward_mode() ? 1 + kMaxSlopes : 1) + 2;
}

/// A hand-written gradient cannot pass through a bound that depends on a parameter.
bool Evaluation::has_own_gradient() const {
  const ModelShape& shape = model_.shape();
  return request_.need == Need::kGradient && shape.own_gradient &&
         std::ranges::none_of(shape.parameters, [](const ParameterShape& each) { return std::isnan(each.lower); });
}

void Evaluation::estimate_compiled(const DensityGraph& density) {
  const ProgramCost& written = density.cost_as_written();
  const double operations = written.arithmetic + written.matrices;
  density_cost_ =
      std::min(kCompiledShare * operations + written.functions, density.density_cost()) + 4 * model_.dimension();
  may_jump_ = density.may_jump();
  const double arithmetic = (on_gpu() ? kCompiledShareOnGpu : kCompiledShare) * operations;
  const int slopes = std::clamp(model_.dimension(), 1, kMaxSlopes);
  const auto passes = static_cast<double>(divide_up(model_.dimension(), slopes));
  cost_ = needs_forward_mode() ? passes * ((1 + slopes) * arithmetic + 1.5 * written.functions)
                               : (has_own_gradient() ? written.total() : arithmetic + written.functions);
}

/// A compile takes seconds, but is kept, and a model is run many times. This is about a quarter of a second's work.
bool Evaluation::repays_compiling(double cost) const {
  constexpr double kLeastWork = 4e9, kLeastWorkOnGpu = 1e12, kCostOfStep = 40;
  const double work = static_cast<double>(request_.chains) * request_.evaluations * (cost + kCostOfStep);
  // Forward mode takes longer to compile.
  const double least = (on_gpu() ? kLeastWorkOnGpu : kLeastWork) * (needs_forward_mode() ? 4 : 1);
  return work >= least && LoadedModel::can_compile_for(request_.backend);
}

bool Evaluation::prefers_kernels(const TracedModel::Measures& program, double cost) const {
  const bool gradient = request_.need == Need::kGradient;
  // A program's data are floats under f32, where compiled code would convert each double.
  const bool floats = on_gpu() && model_.single() && cost > kLeastCostForGroup;
  const bool recursion = cost > kLongProgram && program.width < kNarrowProgram;
  const bool quicker = shape_.threads_per_chain == 1 && !floats && model_.local_numbers() == 0 &&
                       cost * (recursion ? kSlownessOfRecursion : 1) >= (gradient ? 1 : 0.5) * cost_;
  if (!model_.is_file()) return quicker || has_own_gradient();
  // A loop loses little to compiled code.
  return (has_own_gradient() || (quicker && !program.has_arrays)) && repays_compiling(cost);
}

void Evaluation::choose(TracedModel& traced) {
  estimate_compiled(traced.density(transformed()));
  const Routine main = request_.need == Need::kGradient ? Routine::kRoughSlopes : density_routine();
  const TracedModel::Measures program = traced.measures(main, transformed());
  const double cost = program.cost.total() + 4 * model_.dimension();
  if (on_gpu() && request_.need != Need::kDraws && cost > kLeastCostForGroup && program.width >= kLeastWidthForGroup &&
      (request_.chains < kChainsThatFillGpu || model_.single())) {
    const auto width = static_cast<unsigned>(std::min<double>(program.width, kMostThreadsPerChain));
    shape_.threads_per_chain = std::max(32, static_cast<int>(std::bit_ceil(width)));
  }
  if (request_.engine == Engine::kCheaper && model_.has_kernels() && prefers_kernels(program, cost)) return;
  make_programs(traced);
  cost_ = cost;
  by_programs_ = true;
}

void Evaluation::make_programs(TracedModel& traced) {
  using enum Routine;
  const Layout alone = on_gpu() ? kThreadLayout : kCpuLayout;
  Layout together = shape_.threads_per_chain > 1 ? kGroupLayout : alone;
  together.threads = shape_.threads_per_chain;
  const auto make = [&](bool needed, Routine routine, const Layout& layout) {
    if (!needed) return;
    const auto& program = programs_[static_cast<size_t>(routine)] = traced.program(routine, transformed(), layout);
    shape_.slots = std::max(shape_.slots, program->slots);
  };
  const ModelShape& model = model_.shape();
  make(true, density_routine(), together);
  make(request_.evidence, kFreeDensity, together);
  for (const Routine routine : {kRoughSlopes, kGradient}) make(request_.need == Need::kGradient, routine, together);
  make(transformed() || !model.generated.empty() || !model_.has_kernels(), kReport, together);
  for (const Routine routine : {kConstrain, kUnconstrain, kFirstOutside}) make(true, routine, alone);
  make(model.own_start, kInitial, alone);
  make(model.proposes && request_.need == Need::kDensity, kPropose, alone);
  make(model.draws_prior && request_.need == Need::kDensity, kProposeFromPrior, alone);
  make(request_.need == Need::kDraws, kDirect, alone);
}

std::vector<double> Evaluation::densities(const std::vector<double>& positions, bool free) const {
  if (!by_programs_) return densities_as_written(positions, free);
  const Routine routine = free ? Routine::kFreeDensity : density_routine();
  return evaluate(*model_.traced()->program(routine, transformed(), kCpuLayout), positions);
}

double Evaluation::bytes() const {
  std::vector<const Program*> made;
  for (const auto& program : programs_) {
    if (program) made.push_back(program.get());
  }
  return by_programs_ ? bytes_to_place(made, on_gpu(), model_.single()) : model_.data_bytes();
}

PlacedModel Evaluation::place_kernels(Backend& backend) const {
  return by_programs_ ? PlacedModel{{.single = model_.single()}} : model_.place(backend, needs_forward_mode());
}

Evaluation::Placed Evaluation::place(Backend& backend) const {
  Placed placed{place_kernels(backend), shape_, {on_gpu() ? &backend : nullptr, model_.single()}};
  if (!by_programs_) return placed;
  std::vector<ProgramView> views(kRoutines);
  for (size_t i = 0; i < views.size(); ++i) {
    if (programs_[i]) views[i] = placed.memory.place(*programs_[i]);
  }
  placed.programs.routines = placed.memory.keep(views);
  placed.programs.shared_bytes = placed.memory.shared_bytes();
  return placed;
}

}  // namespace myriad::detail
