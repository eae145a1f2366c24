#include "host/stan/run/posterior.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/base/cancellation.hpp"
#include "host/stan/values/draw_stream.hpp"
#include "host/tracing/tape.hpp"
#include "myriad/detail/binding/size_limits.hpp"
#include "myriad/errors.hpp"

namespace myriad::detail::stan {
namespace {

Numbers traced_inputs(int64_t count) {
  Numbers inputs(count);
  for (int i = 0; i < count; ++i) inputs[i] = Number::of(i);
  return inputs;
}

TracedRoutine as_routine(const Numbers& outputs, uint32_t addresses = 0) {
  TracedRoutine traced{{}, addresses};
  for (const Number& output : outputs) traced.outputs.push_back(output.as_node());
  return traced;
}

/// `a[2].1` is in the field `a.1`.
std::string field_of_leaf(std::string name) {
  for (size_t open = name.find('['); open != std::string::npos; open = name.find('['))
    name.erase(open, name.find(']') - open + 1);
  return name;
}

void require_variable_count(int64_t count) {
  if (count > kMaxParameters) throw SizeError(fmt::format("a draw may have at most {} variables", kMaxParameters));
}

}  // namespace

Posterior::Posterior(const StanProgram& program, DataFields& data, uint64_t seed, bool single, const Printer& print)
    : program_(program), single_(single) {
  RandomSource random(PhiloxEngine({seed, Purpose::kTransformedData, 0, 0}, 0));
  Evaluator evaluator(std::vector<Value>(program.slots), {.random = &random, .print = print});
  require(evaluator.attempt([&] {
    read_data_block(program, data, evaluator);
    const Activity activity("running the transformed data");
    run_checked(Block::kTransformedData, evaluator);
  }));
  data_ = std::move(evaluator.variables());
  has_random_data_ = random.has_drawn();
  describe_parameters();
  parameter_rows_ = rows_;
  describe_reported();
  shape_.direct = shape_.parameters.empty();
  shape_.density = shape_.differentiable = !shape_.direct;
}

void Posterior::require(const std::optional<Failure>& failure) const {
  if (!failure) return;
  const bool is_refusal = failure->kind == Failure::Kind::kUntraceable;
  program_.sources.fail(failure->where, failure->message + (is_refusal ? " is not supported" : ""));
}

/// Calls `visit(leaf, name, value)` for the variables of a block that has run.
template <class Visit>
void Posterior::for_each_leaf(Block block, Evaluator& evaluator, const Visit& visit) const {
  for (const Statement& statement : program_.block(block)) {
    if (statement.kind == Statement::Kind::kDeclaration)
      evaluator.evaluate(statement).visit(statement.name, evaluator.variables()[statement.slot], visit);
  }
}

void Posterior::describe_parameter(const ParameterLeaf& leaf) {
  const Declared& declared = leaf.declared;
  const Bounds& bounds = declared.bounds;
  const std::optional<ConstrainedSet> set = declared.set();
  const Constraint constraint = declared.written->constraint;
  has_unit_vector_ = has_unit_vector_ || constraint == Constraint::kUnitVector;
  const auto name = [&](int element) { return name_of_element(leaf.name, declared.sizes, element); };
  std::vector<bool> leads(leaf.value.count());
  for (const int element : leaf.elements) {
    leads[element] = true;
    const Number lower = bounds.lower_at(element);
    const Number upper = bounds.upper_at(element);
    ParameterShape parameter{name(element), SupportKind::kMapped, false, lower.offset, upper.offset, rows_ + element};
    if (!lower.is_constant() || !upper.is_constant()) {
      parameter.lower = parameter.upper = kNotANumber;
    } else if (set) {
      if (set->is_positive(element % (leaf.value.count() / count_of(declared.array_sizes())))) parameter.lower = 0;
    } else if (!bounds.offset && !bounds.multiplier) {
      constexpr SupportKind kByBounds[] = {SupportKind::kReal, SupportKind::kHalfLine, SupportKind::kInterval};
      parameter.support = kByBounds[(std::isfinite(lower.offset) ? 1 : 0) + (std::isfinite(upper.offset) ? 1 : 0)];
    }
    shape_.parameters.push_back(std::move(parameter));
  }
  for (int element = 0; element < leaf.value.count(); ++element) {
    if (!leads[element]) shape_.generated.push_back({name(element), rows_ + element, true});
  }
  rows_ += leaf.value.count();
  const bool is_member = leaf.name.find('.') != std::string::npos;
  ParameterField& field = fields_[field_of_leaf(leaf.name)];
  for (int element = 0; is_member && element < leaf.value.count(); ++element)
    field.element_names.push_back(name(element));
  field.sizes = is_member ? Sizes{static_cast<int>(field.element_names.size())} : declared.sizes;
  if (set && !is_member) field.constrained = declared;
}

/// Tracing tells which bounds are constants.
void Posterior::describe_parameters() {
  Evaluator evaluator(data_, {.single = single_});
  require(evaluator.attempt([&] {
    int64_t dimension = 0;
    for (const Statement& statement : program_.block(Block::kParameters)) {
      if (statement.kind != Statement::Kind::kDeclaration) continue;
      const Declared declared = evaluator.evaluate(statement, false);
      require_variable_count(count_of(declared.sizes));
      declared.visit("", declared.unset(), [&](const Declared& leaf, const std::string&, const Value&) {
        require_variable_count(dimension += std::ssize(position_order(leaf)));
      });
    }
    Tape tape(static_cast<int>(dimension), kInfinity);
    const TracingInto tracing(tape);
    set_parameters(program_, traced_inputs(dimension), true, evaluator,
                   [&](const ParameterLeaf& leaf) { describe_parameter(leaf); });
  }));
}

void Posterior::describe_reported() {
  Evaluator evaluator(data_, {});
  const auto add = [&](const Declared& leaf, const std::string& name, const Value& value) {
    require_variable_count(int64_t{rows_} + value.count());
    for (int i = 0; i < value.count(); ++i)
      shape_.generated.push_back({name_of_element(name, leaf.sizes, i), rows_++, true});
  };
  require(evaluator.attempt([&] {
    for (const Block block : {Block::kTransformedParameters, Block::kGenerated}) {
      first_generated_ = rows_;
      shape_.derived = shape_.generated.size();
      for (const Statement& statement : program_.block(block)) {
        if (statement.kind != Statement::Kind::kDeclaration) continue;
        const Declared declared = evaluator.evaluate(statement, false);
        require_variable_count(count_of(declared.sizes));
        declared.visit(statement.name, declared.unset(), add);
      }
    }
  }));
}

void Posterior::run_checked(Block block, Evaluator& evaluator) const {
  evaluator.run(program_.block(block));
  for_each_leaf(block, evaluator, [&](const Declared& leaf, const std::string& name, const Value& value) {
    leaf.check(name, value, evaluator.tolerance(), [&](const TracedMask& holds, int, const auto& message) {
      if (holds.truth.is_constant()) throw IntendedRejection(message());
      evaluator.reject_unless(holds);
    });
  });
}

void Posterior::add_density(std::span<const Number> position, bool transformed, Evaluator& evaluator) const {
  set_parameters(program_, position, transformed, evaluator, [&](const ParameterLeaf& leaf) {
    // A map can round onto a bound, so this applies to transformed positions too.
    const Bounds& bounds = leaf.declared.bounds;
    for (const int element : leaf.elements) {
      if (bounds.lower) evaluator.exclude_unless(leaf.value[element] > bounds.lower_at(element));
      if (bounds.upper) evaluator.exclude_unless(leaf.value[element] < bounds.upper_at(element));
    }
    if (transformed || leaf.declared.written->constraint == Constraint::kNone) return;
    for (const Number& free : leaf.unconstrained()) evaluator.exclude_unless(abs(free) < kInfinity);
  });
  run_checked(Block::kTransformedParameters, evaluator);
  evaluator.run(program_.block(Block::kModel));
}

Numbers Posterior::trace_density(std::span<const Number> position, bool transformed) {
  Evaluator evaluator(data_, {.needs_slopes = true, .single = single_});
  require(evaluator.attempt([&] { add_density(position, transformed, evaluator); }));
  const Evaluator::Totals& totals = evaluator.totals;
  // Beyond a `reject`, slopes may be undefined. Without them, a path ends where the host can say why it failed.
  const Number total = Number::of(select(totals.stopped > 0, 0, totals.target).as_node());
  Number density = select(totals.rejected > 0, kNotANumber, total);
  if (!totals.fatal.is_constant()) {
    may_be_fatal_ = true;
    // Stan would stop at a rejection that comes first, which the host finds out.
    density = select(totals.fatal > 0, kInfinity, select(density < kInfinity, density, kNotANumber));
  }
  return {total, select(totals.outside > 0, -kInfinity, density)};
}

Numbers Posterior::trace_transform(Routine routine, std::span<const Number> position) const {
  Evaluator evaluator(data_, {.single = single_});
  Numbers outputs;
  const auto add = [&](const ParameterLeaf& leaf) {
    const Numbers free = routine == Routine::kConstrain ? Numbers() : leaf.unconstrained();
    for (size_t i = 0; i < leaf.elements.size(); ++i)
      outputs.push_back(free.empty() ? leaf.value[leaf.elements[i]] : free[i]);
  };
  require(
      evaluator.attempt([&] { set_parameters(program_, position, routine == Routine::kConstrain, evaluator, add); }));
  if (routine != Routine::kFirstOutside) return outputs;
  Number first = -1;
  for (auto i = static_cast<int>(outputs.size()) - 1; i >= 0; --i)
    first = select(abs(outputs[i]) < kInfinity, first, i);
  return {first};
}

/// Where a traced condition fails, what it concerns is NaN.
Numbers Posterior::generated_numbers(Evaluator& evaluator) const {
  evaluator.run(program_.block(Block::kGenerated));
  Numbers numbers;
  for_each_leaf(Block::kGenerated, evaluator, [&](const Declared& leaf, const std::string& name, const Value& value) {
    if (value.count() != count_of(leaf.sizes)) throw SizeError(name + " no longer has its declared size");
    const auto is_rounded = [](const Number& x) { return x.is_constant() && x.offset > kLeastRoundedInt; };
    if (single_ && leaf.is_int() && Tracer::current != nullptr && std::ranges::any_of(value.numbers(), is_rounded))
      throw Untraceable("an int that a float cannot hold");
    const size_t first = numbers.size();
    numbers.insert(numbers.end(), value.numbers().begin(), value.numbers().end());
    leaf.check(name, value, evaluator.tolerance(), [&](const TracedMask& holds, int element, const auto& message) {
      if (holds.truth.is_constant()) throw Rejection(message());
      for (Number& number : std::span(numbers).subspan(first + element, leaf.set() ? value.count() - element : 1))
        number = select(holds, number, kNotANumber);
    });
  });
  const TracedMask fails = evaluator.totals.rejected + evaluator.totals.fatal > 0;
  for (Number& number : numbers) number = select(fails, kNotANumber, number);
  return numbers;
}

TracedRoutine Posterior::trace_report(const std::function<void(Evaluator&)>& set_variables) {
  Evaluator evaluator(data_, {.single = single_});
  Numbers draw;
  const auto add = [&](const Declared& leaf, const std::string& name, const Value& value) {
    if (value.count() != count_of(leaf.sizes)) throw SizeError(name + " no longer has its declared size");
    draw.insert(draw.end(), value.numbers().begin(), value.numbers().end());
  };
  require(evaluator.attempt([&] {
    set_variables(evaluator);
    for_each_leaf(Block::kParameters, evaluator, add);
    evaluator.run(program_.block(Block::kTransformedParameters));
    for_each_leaf(Block::kTransformedParameters, evaluator, add);
  }));
  // Draws from elsewhere may be ones that the model rejects.
  const TracedMask fails = evaluator.totals.rejected + evaluator.totals.fatal > 0;
  for (Number& number : std::span(draw).subspan(parameter_rows_)) number = select(fails, kNotANumber, number);
  RandomSource random;
  evaluator.set_options({.single = single_, .may_run_on_host = true, .random = &random});
  Numbers generated(rows_ - first_generated_);
  const std::optional<Failure> failure = evaluator.attempt([&] { generated = generated_numbers(evaluator); });
  generates_on_host_ = failure && failure->kind == Failure::Kind::kUntraceable;
  if (!generates_on_host_) require(failure);
  draw.insert(draw.end(), generated.begin(), generated.end());
  return as_routine(draw, random.addresses());
}

TracedRoutine Posterior::trace(Routine routine, bool transformed) {
  const Numbers position = traced_inputs(std::ssize(shape_.parameters));
  if (routine == Routine::kDensity) return as_routine(trace_density(position, transformed));
  if (routine != Routine::kReport)
    return as_routine(routine == Routine::kDirect ? Numbers() : trace_transform(routine, position));
  return trace_report([&](Evaluator& evaluator) {
    set_parameters(program_, position, transformed, evaluator, [](const ParameterLeaf&) {});
  });
}

/// Sets a block's variables from the first of the numbers, which it then drops.
void Posterior::read_block(Block block, std::span<const Number>& numbers, Evaluator& evaluator) const {
  const auto read = [&](const Declared& leaf, const std::string&) {
    const std::span<const Number> own = numbers.first(count_of(leaf.sizes));
    numbers = numbers.subspan(own.size());
    return Value(leaf.sizes, {own.begin(), own.end()});
  };
  for (const Statement& statement : program_.block(block)) {
    if (statement.kind == Statement::Kind::kDeclaration)
      evaluator.variables()[statement.slot] = evaluator.evaluate(statement, false).build(statement.name, read);
  }
}

TracedRoutine Posterior::trace_from_parameters() {
  const Numbers inputs = traced_inputs(parameter_rows_);
  std::span<const Number> rest = inputs;
  return trace_report([&](Evaluator& evaluator) { read_block(Block::kParameters, rest, evaluator); });
}

std::optional<Failure> Posterior::replay(std::span<const double> position, bool transformed, bool with_generated,
                                         const Printer& print) const {
  RandomSource random(PhiloxEngine({0, Purpose::kGenerated, 0, 0}, 0));
  Evaluator evaluator(data_, {.explains = true, .random = &random, .print = print});
  return evaluator.attempt([&] {
    add_density(Numbers(position.begin(), position.end()), transformed, evaluator);
    if (with_generated) generated_numbers(evaluator);
  });
}

std::optional<Failure> Posterior::check_parameters(std::span<const double> draw, double tolerance) const {
  Evaluator evaluator(data_, {});
  return evaluator.attempt([&] {
    const Numbers known(draw.begin(), draw.end());
    std::span<const Number> rest = known;
    read_block(Block::kParameters, rest, evaluator);
    for_each_leaf(Block::kParameters, evaluator,
                  [&](const Declared& leaf, const std::string& name, const Value& value) {
                    double largest = 1;
                    for (const Number& number : value.numbers()) largest = std::max(largest, std::abs(number.offset));
                    const auto refuse = [](const TracedMask&, int, const auto& message) { throw Rejection(message()); };
                    leaf.check(name, value, tolerance * largest, refuse, tolerance);
                  });
  });
}

std::optional<Failure> Posterior::generate(std::span<double> draw, const Address& at, uint32_t chain) const {
  RandomSource random(PhiloxEngine(at, chain));
  Evaluator evaluator(data_, {.single = single_, .random = &random});
  std::ranges::fill(draw.subspan(first_generated_), kNotANumber);
  return evaluator.attempt([&] {
    auto next = draw.begin() + first_generated_;
    const Numbers known(draw.begin(), next);
    std::span<const Number> rest = known;
    for (const Block block : {Block::kParameters, Block::kTransformedParameters}) read_block(block, rest, evaluator);
    for (const Number& number : generated_numbers(evaluator)) *next++ = number.offset;
  });
}

}  // namespace myriad::detail::stan
