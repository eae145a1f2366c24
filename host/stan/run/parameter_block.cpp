#include "host/stan/run/parameter_block.hpp"

namespace myriad::detail::stan {
namespace {

Value value_at(const Declared& leaf, const std::vector<int>& elements, std::span<const Number> position, bool free,
               Number& log_jacobian) {
  Value value = leaf.unset();
  const std::span<Number> numbers = value.edit_numbers();
  const int arrays = count_of(leaf.array_sizes());
  if (const std::optional<ConstrainedSet> set = leaf.set()) {
    for (int i = 0; i < arrays; ++i) {
      const std::span<const Number> own = position.subspan(i * (elements.size() / arrays), elements.size() / arrays);
      const Value one = free ? set->constrain(own, log_jacobian) : set->complete(own);
      std::copy(one.numbers().begin(), one.numbers().end(), numbers.begin() + int64_t{i} * one.count());
    }
    return value;
  }
  for (size_t i = 0; i < elements.size(); ++i)
    numbers[elements[i]] = free ? leaf.bounds.constrain(elements[i], position[i], log_jacobian) : position[i];
  return value;
}

}  // namespace

std::vector<int> position_order(const Declared& leaf) {
  const int count = count_of(leaf.sizes);
  const std::optional<ConstrainedSet> set = leaf.set();
  if (count == 0) return {};
  const int length = count / count_of(leaf.array_sizes());
  std::vector<int> within = set ? set->leading_elements() : std::vector<int>(length);
  const int columns = leaf.written->type.base == Base::kMatrix ? leaf.sizes.back() : 1;
  for (int i = 0, rows = length / columns; !set && i < length; ++i) within[i] = i % rows * columns + i / rows;
  std::vector<int> elements;
  for (int first = 0; first < count; first += length) {
    for (const int element : within) elements.push_back(first + element);
  }
  return elements;
}

Numbers ParameterLeaf::unconstrained() const {
  Numbers free;
  const std::optional<ConstrainedSet> set = declared.set();
  for (size_t i = 0; !set && i < elements.size(); ++i)
    free.push_back(declared.bounds.unconstrain(elements[i], value[elements[i]]));
  const Sizes own(declared.sizes.begin() + declared.written->type.array_rank, declared.sizes.end());
  for (int first = 0, length = count_of(own); set && first < value.count(); first += length) {
    const std::span<const Number> one = value.numbers().subspan(first, length);
    const Numbers more = set->unconstrain({own, {one.begin(), one.end()}});
    free.insert(free.end(), more.begin(), more.end());
  }
  return free;
}

void set_parameters(const StanProgram& program, std::span<const Number> position, bool free, Evaluator& evaluator,
                    const std::function<void(const ParameterLeaf&)>& visit) {
  for (const Statement& declaration : program.block(Block::kParameters)) {
    if (declaration.kind != Statement::Kind::kDeclaration) continue;
    const Declared declared = evaluator.evaluate(declaration);
    evaluator.variables()[declaration.slot] =
        declared.build(declaration.name, [&](const Declared& leaf, const std::string& name) {
          const std::vector<int> elements = position_order(leaf);
          for (const int element : elements) {
            const Bounds& bounds = leaf.bounds;
            const TracedMask has_room =
                bounds.lower && bounds.upper ? bounds.lower_at(element) < bounds.upper_at(element) : true;
            if (!has_room.may_hold())
              throw Rejection("the bounds of " + name_of_element(name, leaf.sizes, element) + " leave no room");
            if (bounds.multiplier && !((*bounds.multiplier)[element % bounds.multiplier->count()] > 0).may_hold())
              throw Rejection("the multiplier of " + name + " must be above 0");
          }
          Value value = value_at(leaf, elements, position, free, evaluator.totals.target);
          position = position.subspan(elements.size());
          visit({leaf, name, value, elements});
          return value;
        });
  }
}

}  // namespace myriad::detail::stan
