#include "host/stan/run/evaluator.hpp"

#include <fmt/format.h>

#include "host/base/cancellation.hpp"
#include "host/tracing/while_loop.hpp"

namespace myriad::detail::stan {

Evaluator::Evaluator(std::vector<Value> variables, EvaluatorOptions options) : options_(std::move(options)) {
  blocks_.values = std::move(variables);
  blocks_.declared_under.assign(blocks_.values.size(), 1);
}

std::optional<Failure> Evaluator::attempt(const std::function<void()>& work) {
  using enum Failure::Kind;
  stack_start_ = reinterpret_cast<uintptr_t>(__builtin_frame_address(0));
  try {
    work();
  } catch (const IntendedRejection& error) {
    return Failure{kIntendedRejection, where_, error.what()};
  } catch (const Rejection& error) {
    return Failure{kRejection, where_, error.what()};
  } catch (const SizeError& error) {
    return Failure{kFatal, where_, error.what()};
  } catch (const FatalError& error) {
    return Failure{kFatal, where_, error.what()};
  } catch (const Untraceable& error) {
    return Failure{kUntraceable, where_, error.what()};
  } catch (const WhilesTooDeep&) {
    return Failure{kUntraceable, where_,
                   fmt::format("more than {} solvers or loops on a parameter within each other", kMostNestedWhiles)};
  }
  return std::nullopt;
}

void Evaluator::run(const std::vector<Statement>& block) {
  for (const Statement& statement : block) {
    if (execute(statement) == Flow::kLeft) throw Rejection("every way through this statement rejects");
  }
}

bool Evaluator::absorb_error() {
  const TracedMask chains = live();
  if (chains.truth.is_constant() && !is_apart_) return false;
  try {
    throw;
  } catch (const Rejection&) {
    totals.rejected += chains.truth;
  } catch (const SizeError&) {
    if (chains.truth.is_constant()) return false;
    totals.fatal += chains.truth;
  } catch (...) {
    return false;
  }
  return true;
}

void Evaluator::reject_unless(const TracedMask& holds) { totals.rejected += (live() && !holds).truth; }

Laws<DrawStream>& Evaluator::random() {
  if (is_apart_) throw Untraceable("a random draw in a loop whose length differs between chains");
  return *options_.random;
}

void Evaluator::exclude_unless(const TracedMask& holds) {
  if (options_.explains && !holds.may_hold()) throw Rejection("a value lies on or beyond its bounds");
  totals.outside += (live() && !holds).truth;
}

void Evaluator::add_to_target(const Number& term) {
  if (std::isnan(term.offset)) throw Rejection("this adds an undefined number to the log density");
  if (options_.explains && std::isinf(term.offset))
    throw Rejection(term.offset < 0 ? "this makes the density 0" : "this makes the density infinite");
  totals.target += Number::choose(live(), term, 0);
}

void Evaluator::add_jacobian(const Number& log_determinant) { add_to_target(log_determinant); }

void Evaluator::count_pass() {
  constexpr int64_t kPassesPerQuestion = 1 << 10;
  if (++passes_ % kPassesPerQuestion == 0) stop_if_asked();
  if (passes_ > kMostPasses)
    throw FatalError(
        fmt::format("the program takes more than {} passes of loops and calls, which is the limit", kMostPasses));
}

Value Evaluator::call(const UserFunction& function, std::vector<Value> arguments) {
  // Half of a thread's usual stack.
  constexpr uintptr_t kMostStackBytes = 4 << 20;
  count_pass();
  Frame frame{.values = std::move(arguments), .called = live(), .function = &function};
  if (calls_ >= kMostCalls ||
      stack_start_ - reinterpret_cast<uintptr_t>(__builtin_frame_address(0)) > kMostStackBytes) {
    if (!frame.called.truth.is_constant())
      throw Untraceable("a recursion of " + function.name + " whose depth depends on a parameter");
    throw FatalError(fmt::format("calls of {} lie {} deep in each other, which is the limit", function.name, calls_));
  }
  frame.values.resize(function.slots);
  frame.declared_under.assign(function.slots, 1);
  const Location caller = where_;
  const Setting depth(calls_, calls_ + 1);
  const Setting within(frame_, &frame);
  const Flow flow = execute(*function.body);
  where_ = caller;
  if (flow == Flow::kOnward && function.result.base != Base::kVoid) {
    if (!frame.result) throw SizeError(function.name + " came to its end without a return");
    totals.fatal += live().truth;
  }
  if (frame.result) return *frame.result;
  if (flow == Flow::kOnward) return {};
  throw Rejection("every way through " + function.name + " rejects");
}

std::pair<Value, TracedMask> Evaluator::call_apart(const UserFunction& function, std::vector<Value> arguments) {
  Frame empty;
  const Setting outside(frame_, &empty);
  const Setting fresh(totals, Totals{});
  const Setting apart(is_apart_, true);
  // A solver may take its Jacobian.
  const Setting sloped(options_.needs_slopes, true);
  Value result = call(function, std::move(arguments));
  return {std::move(result), totals.rejected + totals.fatal > 0};
}

}  // namespace myriad::detail::stan
