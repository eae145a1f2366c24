// The functions that take a function.
#include <fmt/format.h>

#include "host/stan/library/solver_arguments.hpp"

namespace myriad::detail::stan {
namespace {

Value reduce_sum(const Call& call) {
  call.require_of_constant(
      call[2].number(), [](double size) { return size > 0; }, [] { return "the grainsize must be above 0"; });
  const int count = call[1].sizes()[0];
  if (count == 0) return Number(0);
  std::vector<Value> arguments{call[1], Number(1), Number(count)};
  arguments.insert(arguments.end(), call.arguments.begin() + 3, call.arguments.end());
  return call.context.call(*call.function, std::move(arguments));
}

Value map_rect(const Call& call) {
  const int jobs = call[2].sizes()[0];
  if (call[3].sizes()[0] != jobs || call[4].sizes()[0] != jobs) {
    call.fail_sizes(fmt::format("there are parameters for {} jobs, reals for {} and ints for {}", jobs,
                                call[3].sizes()[0], call[4].sizes()[0]));
  }
  Numbers all;
  for (int job = 0; job < jobs; ++job) {
    const Value part =
        call.context.call(*call.function, {call[1], call[2].element(job), call[3].element(job), call[4].element(job)});
    all.insert(all.end(), part.numbers().begin(), part.numbers().end());
  }
  return Value::list(std::move(all));
}

}  // namespace

PassedArguments::PassedArguments(std::span<const Value> values) : values_(values) {
  std::map<std::tuple<int, int, double, double>, int> known;
  for (const Value& value : values) {
    value.for_each([&](const Number& x) {
      if (x.is_constant()) return;
      const auto [found, fresh] = known.try_emplace({x.node, x.open_length, x.scale, x.offset}, std::ssize(varying_));
      if (fresh) varying_.push_back(x);
      places_.push_back(found->second);
    });
  }
}

TracedFunction PassedArguments::trace(const Call& call, int own, int outputs,
                                      const std::function<std::vector<Value>(std::span<const Number>)>& leading) const {
  return {own + static_cast<int>(varying_.size()), [&](std::span<const Number> inputs) {
            std::vector<Value> arguments = leading(inputs.first(own));
            auto place = places_.begin();
            const auto as_input = [&](const Number& x) { return x.is_constant() ? x : inputs[own + *place++]; };
            for (const Value& value : values_) arguments.push_back(value.is_constant() ? value : value.map(as_input));
            const auto [result, rejects] = call.context.call_apart(*call.function, std::move(arguments));
            if (result.count() != outputs)
              call.fail_sizes(fmt::format("the function must give {} numbers, not {}", outputs, result.count()));
            Numbers numbers(outputs);
            for (int i = 0; i < outputs; ++i) numbers[i] = select(rejects, kNotANumber, result[i]);
            return numbers;
          }};
}

double control_argument(const Call& call, size_t index, const char* what) {
  const Number& given = call[index].number();
  if (!given.is_constant()) throw Untraceable(fmt::format("{} of {} that depends on a parameter", what, call.name));
  call.require(given > 0 && given < kInfinity,
               [&] { return fmt::format("{} must be finite and above 0, not {}", what, given.offset); });
  return given.offset;
}

void require_attainable(const Call& call, double tolerance, bool of_constants) {
  constexpr double kLeastInFloats = 1e-6;
  if (call.context.is_single() && !of_constants && tolerance < kLeastInFloats) {
    throw Untraceable(fmt::format("{} in f32 with a tolerance of {:g}, where floats reach {:g}", call.name, tolerance,
                                  kLeastInFloats));
  }
}

void add_solvers(Library& library) {
  for (const char* name : {"reduce_sum", "reduce_sum_static"}) library.add(name, "", reduce_sum);
  library.add("map_rect", "", map_rect);
  add_ode_solvers(library);
  add_quadrature(library);
  add_root_finders(library);
}

}  // namespace myriad::detail::stan
