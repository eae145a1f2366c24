#include "host/stan/run/data_block.hpp"

#include <fmt/format.h>

#include "myriad/errors.hpp"

namespace myriad::detail::stan {
namespace {

/// `sizes` are those of the arrays that it is a member of.
Value read_variable(DataFields& fields, const Declared& declared, const std::string& name, Sizes sizes) {
  sizes.insert(sizes.end(), declared.sizes.begin(), declared.sizes.end());
  std::vector<Value> members;
  members.reserve(declared.members.size());
  // The field itself only exists if it is empty or at fault.
  if (!declared.members.empty() && count_of(sizes) > 0) fields.require_no_field(name);
  for (const Declared& member : declared.members)
    members.push_back(read_variable(fields, member, fmt::format("{}.{}", name, members.size() + 1), sizes));
  if (!members.empty()) return Value::tuple(std::move(members), std::move(sizes));
  count_of(sizes);
  const std::span<const double> values = fields.read(name, sizes);
  for (int i = 0; declared.is_int() && i < std::ssize(values); ++i) {
    if (values[i] == std::floor(values[i]) && std::abs(values[i]) <= INT32_MAX) continue;
    throw InputError(fmt::format("{}: {} must be an int, not {}", fields.origin(name, i),
                                 name_of_element(name, sizes, i), values[i]));
  }
  return {std::move(sizes), {values.begin(), values.end()}};
}

void infer_sizes(const std::vector<Statement>& block, DataFields& fields) {
  for (const Statement& declaration : block) {
    const std::vector<Expression>& sizes = declaration.declared.sizes;
    for (int axis = 0; axis < std::ssize(sizes); ++axis) {
      if (sizes[axis].kind == Expression::Kind::kVariable)
        fields.infer_size(sizes[axis].name, declaration.name, axis, static_cast<int>(sizes.size()));
    }
  }
}

}  // namespace

void read_data_block(const StanProgram& program, DataFields& fields, Evaluator& evaluator) {
  for (const Statement& declaration : program.block(Block::kData)) fields.expect(declaration.name);
  infer_sizes(program.block(Block::kData), fields);
  for (const IndexGroup& group : index_groups(program)) fields.take_indices(group);
  for (const Statement& declaration : program.block(Block::kData)) {
    if (declaration.kind != Statement::Kind::kDeclaration) continue;
    try {
      const Declared declared = evaluator.evaluate(declaration);
      const Value& value = evaluator.variables()[declaration.slot] =
          read_variable(fields, declared, declaration.name, {});
      declared.visit(declaration.name, value, [&](const Declared& leaf, const std::string& name, const Value& own) {
        leaf.check(name, own, evaluator.tolerance(), [&](const TracedMask&, int element, const auto& message) {
          throw InputError(fields.origin(declared.members.empty() ? name : declaration.name + ".1", element) + ": " +
                           message());
        });
      });
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}\nas declared in {}", error.what(),
                                   program.sources.describe(declaration.where, declaration.name)));
    }
  }
}

}  // namespace myriad::detail::stan
