// The evaluator's loops. One whose length data fix is unrolled, and any other becomes a WhileLoop.
#include <fmt/format.h>

#include "host/stan/check/variable_uses.hpp"
#include "host/stan/library/linear_algebra.hpp"
#include "host/stan/run/evaluator.hpp"
#include "host/tracing/traced_function.hpp"

namespace myriad::detail::stan {

/// A chain that is still in a loop on a parameter after so many passes is rejected.
constexpr int kMostPassesOnParameter = 1'000'000;

/// Keeps the jumps of one loop from those of the loop around it.
class Evaluator::LoopScope {
 public:
  explicit LoopScope(Evaluator& evaluator)
      : evaluator_(evaluator),
        frame_(*evaluator.frame_),
        entry_(frame_.branch),
        branch_(frame_.branch, entry_),
        broke_(frame_.broke, false),
        continued_(frame_.continued, false),
        jumps_(frame_.jumps, 0) {}

  /// False if no chain can come to another pass.
  bool pass(const Statement& body) {
    evaluator_.count_pass();
    const bool left = evaluator_.execute(body) == Flow::kLeft;
    has_ended_ = left && !frame_.continued.may_hold();
    frame_.continued = false;
    frame_.branch = entry_ && !frame_.broke;
    return !has_ended_;
  }

  [[nodiscard]] Flow flow() const { return has_ended_ && !frame_.broke.may_hold() ? Flow::kLeft : Flow::kOnward; }

 private:
  Evaluator& evaluator_;
  Frame& frame_;
  TracedMask entry_;
  Setting<TracedMask> branch_, broke_, continued_;
  Setting<int> jumps_;
  bool has_ended_ = false;
};

/// All that a loop changes or reads, as a list of numbers. What it changes comes first.
class Evaluator::LoopState {
 public:
  using Change = std::function<Number(const Number&)>;

  LoopState(const Statement& loop, const Frame& frame) {
    uses_.add(loop.body[0]);
    if (loop.kind == Statement::Kind::kWhile) uses_.add(loop.expressions[0]);
    if (loop.slot >= 0) uses_.assigned.insert(*uses_.ints.insert(loop.slot).first);
    for (const int slot : uses_.declared) uses_.assigned.erase(slot);
    std::erase_if(uses_.read, [&](int slot) { return uses_.declared.contains(slot) || uses_.assigned.contains(slot); });
    if (!uses_.returns) return;
    const Type& result = frame.function->result;
    returns_ints_ = result.base == Base::kInt;
    if (!frame.result && !result.is_scalar() && result.base != Base::kVoid)
      throw Untraceable("a return of a container from within a loop whose length depends on a parameter");
  }

  /// Replaces each by `change(number)`.
  void map_changed(Frame& frame, Totals& totals, const Change& change) const {
    totals.target = change(totals.target);
    for (Number* count : {&totals.outside, &totals.rejected, &totals.fatal, &totals.stopped})
      *count = change(*count).as_integer();
    for (const int slot : uses_.assigned)
      frame.values[slot] =
          frame.values[slot].map([&](const Number& x) { return change(x).as_integer(uses_.ints.contains(slot)); });
    if (!uses_.returns) return;
    frame.returned.truth = change(frame.returned.truth).as_integer();
    frame.result =
        frame.result.value_or(Value()).map([&](const Number& x) { return change(x).as_integer(returns_ints_); });
  }

  /// Constants are left as they are.
  void map_read(Frame& frame, const Change& change) const {
    for (const int slot : uses_.read) {
      if (frame.values[slot].is_constant()) continue;
      frame.values[slot] =
          frame.values[slot].map([&](const Number& x) { return x.is_constant() ? x : change(x).as_integer(x.counts); });
    }
  }

 private:
  VariableUses uses_;
  bool returns_ints_ = false;
};

/// For the chains that `enters` lets in. A for loop's variable has its first value, and `last` its last.
void Evaluator::run_as_while_loop(const Statement& loop, const TracedMask& enters, const Number& last) {
  constexpr int64_t kMostSlopes = 1'000'000;
  Frame& outer = *frame_;
  const LoopState state(loop, outer);
  Numbers inputs{(running() && enters).truth, 0};
  Numbers* listing = &inputs;
  const auto list = [&](const Number& number) { return listing->emplace_back(number); };
  const Number* reading = nullptr;
  const auto take = [&](const Number&) { return *reading++; };
  state.map_changed(outer, totals, list);
  const auto carried = static_cast<int>(inputs.size());
  state.map_read(outer, list);
  inputs.push_back(last);
  if (options_.needs_slopes && carried * std::ssize(inputs) > kMostSlopes)
    throw Untraceable(
        fmt::format("a loop on a parameter that may change {} numbers and reads {}", carried, inputs.size()));

  const TracedCode step = [&](std::span<const Number> given) {
    Frame frame{.values = outer.values,
                .declared_under = Numbers(outer.values.size(), 1),
                .result = outer.result,
                .function = outer.function};
    const Setting within(frame_, &frame);
    const Setting own_totals(totals, totals);
    const Setting apart(is_apart_, true);
    reading = given.data() + 2;
    state.map_changed(frame, totals, take);
    state.map_read(frame, take);
    // A chain that has returned is in no pass, and its result must stand.
    frame.returned = false;
    frame.result.reset();
    const Number errors = totals.rejected + totals.fatal;
    LoopScope scope(*this);
    TracedMask again = scope.pass(loop.body[0]);
    if (again.may_hold() && loop.kind == Statement::Kind::kFor) {
      const Number next = frame.values[loop.slot].number() + 1;
      frame.values[loop.slot] = next;
      again = live() && next <= given.back();
    } else if (again.may_hold()) {
      again = loop_condition(loop) && live();
    }
    const Number passes = given[1] + 1;
    totals.rejected += (again && passes >= kMostPassesOnParameter).truth;
    Numbers next{(again && totals.rejected + totals.fatal == errors).truth, passes};
    listing = &next;
    if (!frame.result)
      frame.result = outer.result ? outer.result->map([](const Number&) { return Number(0); }) : Value();
    state.map_changed(frame, totals, list);
    if (std::ssize(next) != carried) throw Untraceable("a value whose size changes in a loop on a parameter");
    return next;
  };
  const Numbers ended = options_.needs_slopes ? run_while_with_slopes(inputs, carried, step)
                                              : WhileLoop(static_cast<int>(inputs.size()), step).run(inputs);
  reading = ended.data() + 2;
  state.map_changed(outer, totals, take);
}

/// An error in it concerns only the chains that have not left the loop.
TracedMask Evaluator::loop_condition(const Statement& loop) {
  try {
    return condition(loop.expressions[0]);
  } catch (...) {
    if (!absorb_error()) throw;
    return false;
  }
}

Evaluator::Flow Evaluator::run_for(const Statement& statement) {
  const bool over_elements = statement.kind == Statement::Kind::kForEach;
  Value elements = evaluate(statement.expressions[0]);
  const Number first = over_elements ? 1 : elements.number();
  if (statement.expressions[0].type.is(Base::kMatrix)) {
    const Value turned = transposed(elements);
    elements = Value::list({turned.numbers().begin(), turned.numbers().end()});
  }
  const Number last = over_elements ? elements.sizes()[0] : number(statement.expressions[1]);
  where_ = statement.where;
  if (!first.is_constant() || !last.is_constant()) {
    if (statement.end_may_change) throw Untraceable("a loop whose end depends on a parameter and changes in its body");
    declare(statement.slot, first);
    run_as_while_loop(statement, first <= last, last);
    return Flow::kOnward;
  }
  if (last.offset - first.offset >= kMostPasses) {
    VariableUses within;
    within.add(statement);
    if (!within.jumps && !statement.end_may_change) passes_ = kMostPasses;
  }
  LoopScope scope(*this);
  for (int64_t i = to_int(first), end = to_int(last); i <= end; ++i) {
    declare(statement.slot, over_elements ? elements.element(static_cast<int>(i - 1)) : Number(i));
    if (!scope.pass(statement.body[0])) break;
    // As Stan does.
    if (statement.end_may_change) end = to_int(number(statement.expressions[1]));
  }
  return scope.flow();
}

Evaluator::Flow Evaluator::run_while(const Statement& statement) {
  // Where only jumps that differ between chains can end a loop, unrolling it would never end.
  const int most_after_jump = statement.end_may_change ? 1000 : 0;
  const Number returned = frame_->returned.truth;
  LoopScope scope(*this);
  for (int after_jump = 0;;) {
    const TracedMask holds = loop_condition(statement);
    if (!holds.may_hold()) break;
    if (!frame_->broke.truth.is_constant() || frame_->returned.truth.node != returned.node) ++after_jump;
    if (!holds.truth.is_constant() || after_jump > most_after_jump) {
      where_ = statement.where;
      run_as_while_loop(statement, holds, 0);
      break;
    }
    if (!scope.pass(statement.body[0])) break;
  }
  return scope.flow();
}

}  // namespace myriad::detail::stan
