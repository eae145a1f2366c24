// Stan's algebraic solvers, all by Newton's method with steps that are halved until the residual falls. Slopes follow
// from the implicit function theorem.
#include <fmt/format.h>

#include <algorithm>

#include "host/stan/library/linear_algebra.hpp"
#include "host/stan/library/solver_arguments.hpp"

namespace myriad::detail::stan {
namespace {

class RootFinder {
 public:
  RootFinder(const Call& call, std::span<const Value> passed, double most_steps)
      : call_(call),
        size_(call[1].count()),
        most_steps_(most_steps),
        passed_(passed),
        function_(
            passed_
                .trace(call, size_, size_,
                       [](std::span<const Number> own) { return std::vector{Value::list({own.begin(), own.end()})}; })
                .with_jacobian()) {}

  Value solve_to(double tolerance) {
    const Numbers& parameters = passed_.varying();
    const auto count = static_cast<int>(parameters.size());
    WhileLoop loop(kHead + 2 * size_ + count, [this](std::span<const Number> given) { return advance(given); });
    const Numbers state = loop.run(joined(
        {Numbers{call_.context.running().truth, 0, 1, kInfinity}, call_[1].numbers(), Numbers(size_), parameters}));
    call_.require(state[kSquares] <= square(tolerance), [&] {
      return fmt::format("the norm of the function is still {:g} after {:.0f} steps, above the tolerance of {:g}",
                         std::sqrt(state[kSquares].offset), state[kSteps].offset, tolerance);
    });
    Numbers root(state.begin() + kHead, state.begin() + kHead + size_);
    if (!call_.context.needs_slopes() || count == 0) return Value::list(std::move(root));
    const Numbers found = function_(joined({root, parameters}));
    const Value slopes = solve(jacobian(found, 0, size_), jacobian(found, size_, count));
    for (int i = 0; i < slopes.count(); ++i)
      root[i / count] = root[i / count].with_slope(parameters[i % count], -slopes[i]);
    return Value::list(std::move(root));
  }

 private:
  /// The state begins with these. The best point follows, and the full step from it.
  enum Head : uint8_t { kLive, kSteps, kShare, kSquares, kHead };

  [[nodiscard]] Value jacobian(const Numbers& found, int first, int count) const {
    Numbers entries;
    for (int i = 0; i < size_; ++i) {
      const auto row = found.begin() + size_ + i * (size_ + std::ssize(passed_.varying())) + first;
      entries.insert(entries.end(), row, row + count);
    }
    return {{size_, count}, std::move(entries)};
  }

  [[nodiscard]] Numbers advance(std::span<const Number> given) const {
    // Newton's last step doubles the digits.
    const double settled = call_.context.is_single() ? 1e-4 : 1e-9;
    constexpr double kLeastShare = 1e-12;
    const std::span<const Number> best = given.subspan(kHead, size_);
    const std::span<const Number> step = given.subspan(kHead + size_, size_);
    Numbers point(size_);
    for (int i = 0; i < size_; ++i) point[i] = best[i] + given[kShare] * step[i];
    const Numbers found = function_(joined({point, given.subspan(kHead + 2 * size_)}));
    const Value residual = Value::list({found.begin(), found.begin() + size_});
    const Number squares = dot(residual.numbers(), residual.numbers());
    const Value slopes = jacobian(found, 0, size_);
    const Value newton = solve(slopes, residual);
    // Where the Jacobian is singular, the step goes downhill.
    const Value onward =
        choose(dot(newton.numbers(), newton.numbers()) < kInfinity, newton, multiply_matrices(residual, slopes));
    const TracedMask improves = squares < given[kSquares];
    TracedMask has_settled = given[kSteps] > 0;
    for (int i = 0; i < size_; ++i) has_settled = has_settled && abs(step[i]) <= settled * abs(best[i]);

    Numbers next(kHead);
    next[kSteps] = given[kSteps] + improves.truth;
    next[kShare] = select(improves, 1, 0.5 * given[kShare]);
    next[kSquares] = select(improves, squares, given[kSquares]);
    next[kLive] =
        (!has_settled && next[kSquares] > 0 && next[kShare] > kLeastShare && next[kSteps] <= most_steps_).truth;
    for (int i = 0; i < size_; ++i) next.push_back(select(improves, point[i], best[i]));
    for (int i = 0; i < size_; ++i) next.push_back(select(improves, -onward[i], step[i]));
    return next;
  }

  const Call& call_;
  int size_;
  double most_steps_;
  PassedArguments passed_;
  TracedFunction function_;
};

/// The arguments lie as those of the ODE solvers do. The first control only tunes Stan's own methods.
Value find_root(const Call& call) {
  const bool is_older = call.name.starts_with("algebra_");
  const bool has_control = is_older ? call.count() > 5 : call.name.ends_with("_tol");
  const size_t first = is_older ? 5 : 2;
  const double tolerance = has_control ? control_argument(call, first + 1, "the function tolerance") : 1e-6;
  const double most_steps = has_control ? control_argument(call, first + 2, "the number of steps") : 200;
  require_attainable(call, 0.1 * tolerance, std::ranges::all_of(call.arguments, &Value::is_constant));
  if (call[1].count() == 0) call.fail_sizes("the initial guess must not be empty");
  const std::span<const Value> passed =
      is_older ? call.arguments.subspan(2, 3) : call.arguments.subspan(has_control ? 5 : 2);
  return RootFinder(call, passed, most_steps).solve_to(tolerance);
}

}  // namespace

void add_root_finders(Library& library) {
  for (const char* name : {"algebra_solver", "algebra_solver_newton", "solve_newton", "solve_newton_tol",
                           "solve_powell", "solve_powell_tol"})
    library.add(name, "", find_root);
}

}  // namespace myriad::detail::stan
