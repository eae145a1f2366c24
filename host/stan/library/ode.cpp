// Stan's solvers of ordinary differential equations. Each chain takes its own steps, which end on every output time.
#include <fmt/format.h>

#include <algorithm>

#include "host/stan/library/ode_steps.hpp"
#include "host/stan/library/solver_arguments.hpp"

namespace myriad::detail::stan {
namespace {

/// With Stan's defaults.
struct OdeControl {
  bool is_stiff;
  double relative = is_stiff ? 1e-10 : 1e-6, absolute = relative, most_steps = is_stiff ? 1e8 : 1e6;
};

class OdeSolver {
 public:
  OdeSolver(const Call& call, const OdeControl& control, std::span<const Value> passed)
      : call_(call),
        control_(control),
        start_(call[1]),
        size_(start_.count()),
        passed_(passed),
        function_(passed_.trace(call, 1 + size_, size_, [](std::span<const Number> own) {
          return std::vector<Value>{own[0], Value::list({own.begin() + 1, own.end()})};
        })) {
    if (call.context.needs_slopes()) list_sensitivities();
    if (may_turn_stiff() || !variables_.empty()) function_ = function_.with_jacobian();
  }

  Value solve() {
    std::vector<WhileLoop> loops;
    const int inputs = kHead + carried() + 1 + static_cast<int>(passed_.varying().size());
    for (const bool stiff : {false, true}) {
      if (stiff ? may_turn_stiff() : !control_.is_stiff)
        loops.emplace_back(inputs, [&](std::span<const Number> given) { return advance(given, stiff); });
    }
    Numbers state = first_state(loops[0]);
    Numbers rows;
    TracedMask solved = call_.context.running();
    for (const Number& end : call_[3].numbers()) {
      state[kSteps] = 0;
      for (WhileLoop& loop : loops) {
        state[kLive] = (solved && state[kTime] < end && state[kSteps] < control_.most_steps).truth;
        state = loop.run(joined({state, {&end, 1}, passed_.varying()}));
      }
      solved = state[kTime] >= end;
      if (solved.truth.is_constant()) require_solved(solved, state, end);
      add_row(std::span(state).subspan(kHead), end, rows);
    }
    if (!solved.truth.is_constant()) call_.context.reject_unless(solved);
    return {{call_[3].count(), size_}, std::move(rows)};
  }

 private:
  /// The loop's state begins with these. The system's state follows, and for an explicit method its rates.
  enum Head : uint8_t { kLive, kTime, kStep, kSteps, kHead };
  /// A chain that strays to where the system is stiff would hold up its whole pack for a million explicit steps. So
  /// after this many to one time, a small system goes on by the stiff method.
  static constexpr int kMostExplicitSteps = 200, kLargestToTurnStiff = 16;

  [[nodiscard]] bool may_turn_stiff() const { return control_.is_stiff || size_ <= kLargestToTurnStiff; }
  [[nodiscard]] int length() const { return size_ * (1 + static_cast<int>(variables_.size())); }
  [[nodiscard]] int carried() const { return length() * (control_.is_stiff ? 1 : 2); }
  [[nodiscard]] OdeSystem system(std::span<const Number> parameters) const {
    return {function_, size_, static_cast<int>(variables_.size()), parameters};
  }

  void list_sensitivities() {
    variables_ = passed_.varying();
    first_slopes_.resize(variables_.size() * size_);
    for (int i = 0; i < size_; ++i) {
      if (start_[i].is_constant()) continue;
      variables_.push_back(start_[i]);
      for (int k = 0; k < size_; ++k) first_slopes_.emplace_back(k == i ? 1 : 0);
    }
    if (const Number& time = call_[2].number(); !time.is_constant()) {
      variables_.push_back(time);
      for (const Number& rate : function_(joined({{&time, 1}, start_.numbers(), passed_.varying()})))
        first_slopes_.push_back(-rate);
    }
  }

  /// An explicit method's first rates are found by a step of no length.
  Numbers first_state(WhileLoop& loop) const {
    const Number& time = call_[2].number();
    Numbers state = joined({Numbers{1, time, 0.1 * (call_[3][0] - time), 0}, start_.numbers(), first_slopes_});
    if (control_.is_stiff) return state;
    state.resize(kHead + carried());
    return loop.run(joined({state, {&time, 1}, passed_.varying()}));
  }

  [[nodiscard]] Numbers advance(std::span<const Number> given, bool stiff) const {
    const Number& time = given[kTime];
    const Number& end = given[kHead + carried()];
    const std::span<const Number> state = given.subspan(kHead, length());
    const OdeSystem equations = system(given.subspan(kHead + carried() + 1));
    // A step may stretch a little, so as to leave no sliver.
    const TracedMask reaches = 1.05 * given[kStep] >= end - time;
    const Number step = select(reaches, end - time, given[kStep]);
    OdeStep taken = stiff ? stiff_step(equations, time, step, state, control_.relative < 1e-7 ? 7 : 5)
                          : explicit_step(equations, time, step, state, given.subspan(kHead + length(), length()));
    if (stiff && !control_.is_stiff) taken.rates = equations.rates(equations.at(time + step, taken.state), taken.state);
    Number squares = 0;
    for (int i = 0; i < length(); ++i)
      squares += square(taken.error[i] /
                        (control_.absolute + 0.5 * control_.relative * (abs(state[i]) + abs(taken.state[i]))));
    const TracedMask accepts = squares <= 1;
    const Number ideal = 0.9 * exp(-0.5 / taken.order * log(squares));
    const Number next_step = step * select(ideal > 0.2, min(ideal, 5), 0.2);

    Numbers next(kHead);
    next[kTime] = select(accepts, select(reaches, end, time + step), time);
    next[kStep] = select(accepts && reaches, max(next_step, given[kStep]), next_step);
    next[kSteps] = given[kSteps] + 1;
    const TracedMask moves = time + next_step > time;
    const double most_steps =
        stiff || !may_turn_stiff() ? control_.most_steps : std::min<double>(control_.most_steps, kMostExplicitSteps);
    next[kLive] = (next[kTime] < end && next[kSteps] < most_steps && moves).truth;
    const Numbers moved = joined({taken.state, taken.rates});
    for (int i = 0; i < carried(); ++i) next.push_back(select(accepts, moved[i], given[kHead + i]));
    return next;
  }

  void require_solved(const TracedMask& solved, const Numbers& state, const Number& end) const {
    call_.require(solved, [&] {
      return fmt::format("the solver came only to the time {:g} on its way to {:g}, {}", state[kTime].offset,
                         end.offset,
                         state[kSteps].offset >= control_.most_steps
                             ? fmt::format("in the {:.0f} steps that it may take", control_.most_steps)
                             : "where the solution is undefined or grows without bound");
    });
  }

  void add_row(std::span<const Number> state, const Number& time, Numbers& rows) const {
    const bool time_varies = call_.context.needs_slopes() && !time.is_constant();
    const Numbers rates = time_varies ? system(passed_.varying()).at(time, state) : Numbers(size_);
    for (int i = 0; i < size_; ++i) {
      Number value = state[i].with_slope(time, rates[i]);
      for (size_t k = 0; k < variables_.size(); ++k)
        value = value.with_slope(variables_[k], state[(k + 1) * size_ + i]);
      rows.push_back(value);
    }
  }

  const Call& call_;
  OdeControl control_;
  const Value& start_;
  int size_;
  PassedArguments passed_;
  TracedFunction function_;
  Numbers variables_, first_slopes_;  ///< of the sensitivities
};

/// The older forms have their three passed arguments before any tolerances, and the newer all of theirs after.
Value solve_ode(const Call& call) {
  const bool is_older = call.name.starts_with("integrate_");
  const bool has_control = is_older ? call.count() > 7 : call.name.ends_with("_tol");
  OdeControl control{call.name.find("bdf") != std::string::npos || call.name.find("adams") != std::string::npos};
  if (const size_t first = is_older ? 7 : 4; has_control) {
    control.relative = control_argument(call, first, "the relative tolerance");
    control.absolute = control_argument(call, first + 1, "the absolute tolerance");
    control.most_steps = control_argument(call, first + 2, "the number of steps");
  }
  require_attainable(call, control.relative, std::ranges::all_of(call.arguments, &Value::is_constant));
  const Value& times = call[3];
  if (call[1].count() == 0 || times.count() == 0) call.fail_sizes("the initial state and the times must not be empty");
  call.require(call[2].number() < times[0] && times[times.count() - 1] < kInfinity,
               [] { return "the times must be finite, and after the initial time"; });
  for (int i = 1; i < times.count(); ++i)
    call.require(times[i - 1] <= times[i], [] { return "the times must be in rising order"; });
  return OdeSolver(call, control, is_older ? call.arguments.subspan(4, 3) : call.arguments.subspan(has_control ? 7 : 4))
      .solve();
}

}  // namespace

void add_ode_solvers(Library& library) {
  for (const std::string method : {"rk45", "ckrk", "adams", "bdf"}) {
    library.add("ode_" + method, "", solve_ode);
    library.add("ode_" + method + "_tol", "", solve_ode);
    library.add(method == "ckrk" ? "integrate_ode" : "integrate_ode_" + method, "", solve_ode);
  }
}

}  // namespace myriad::detail::stan
