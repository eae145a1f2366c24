#include "host/stan/run/index_groups.hpp"

#include <algorithm>
#include <set>

namespace myriad::detail::stan {
namespace {

std::string plain_variable(const Expression& expression) {
  return expression.kind == Expression::Kind::kVariable ? expression.name : "";
}

/// The variable that the expression is, or is a part of; else empty.
std::string variable_under_indices(const Expression& expression) {
  return expression.kind == Expression::Kind::kIndex ? variable_under_indices(expression.operands[0])
                                                     : plain_variable(expression);
}

/// No name in a block can hide one of the data, so names are enough.
class IndexUses {
 public:
  explicit IndexUses(const StanProgram& program) : sizes_(declared_sizes(program)) {
    for (int block = static_cast<int>(Block::kTransformedData); block < kBlocks; ++block) {
      for (const Statement& statement : program.blocks[block]) visit(statement);
    }
  }

  /// A name for the things that the variable picks among, if it picks at all.
  [[nodiscard]] std::optional<std::string> things_of(const std::string& name) const {
    const auto found = things_.find(name);
    return found == things_.end() ? std::nullopt : std::optional(found->second);
  }
  [[nodiscard]] bool is_size(const std::string& name) const { return !name.empty() && used_as_size_.contains(name); }

 private:
  void visit(const Statement& statement) {
    for (const Expression& size : statement.declared.sizes) used_as_size_.insert(plain_variable(size));
    for (const Expression& expression : statement.expressions) visit(expression);
    for (const Statement& inner : statement.body) visit(inner);
  }

  void visit(const Expression& expression) {
    const std::vector<Expression>& operands = expression.operands;
    for (size_t i = 1; expression.kind == Expression::Kind::kIndex && i < operands.size(); ++i) {
      const std::string index = variable_under_indices(operands[i]);
      things_.try_emplace(index, name_of_axis(operands[0], i - 1).value_or(index));
    }
    const std::string& name = expression.name;
    if (expression.kind == Expression::Kind::kCall && name.ends_with("pmf") &&
        (name.starts_with("categorical_") || name.starts_with("ordered_"))) {
      const std::string outcome = variable_under_indices(operands[0]);
      things_.try_emplace(outcome, outcome);
    }
    for (const Expression& operand : operands) visit(operand);
  }

  [[nodiscard]] std::optional<std::string> name_of_axis(const Expression& container, size_t axis) const {
    if (container.kind != Expression::Kind::kVariable) return std::nullopt;
    const auto declared = sizes_.find(container.name);
    const bool named = declared != sizes_.end() && axis < declared->second.size() && !declared->second[axis].empty();
    return named ? declared->second[axis] : container.name + " " + std::to_string(axis);
  }

  std::map<std::string, std::vector<std::string>> sizes_;
  std::map<std::string, std::string> things_;
  std::set<std::string> used_as_size_;
};

}  // namespace

std::vector<IndexGroup> index_groups(const StanProgram& program) {
  const IndexUses uses(program);
  std::vector<IndexGroup> groups;
  std::map<std::string, size_t> places;
  for (const Statement& declaration : program.block(Block::kData)) {
    const SizedType& declared = declaration.declared;
    if (declaration.kind != Statement::Kind::kDeclaration || declared.type.base != Base::kInt ||
        declared.sizes.size() != 1)
      continue;
    const std::optional<std::string> things = uses.things_of(declaration.name);
    const bool from_one = declared.lower.kind == Expression::Kind::kLiteral && declared.lower.number == 1;
    if (!from_one && !(declared.lower.is_absent() && things)) continue;
    const std::string size = plain_variable(declared.upper);
    const auto [place, added] =
        places.try_emplace(size.empty() ? things.value_or(declaration.name) : size, groups.size());
    IndexGroup& group = added ? groups.emplace_back() : groups[place->second];
    group.names.push_back(declaration.name);
    if (!size.empty()) group.size = size;
    if (declared.upper.kind == Expression::Kind::kLiteral) group.limit = declared.upper.number;
    group.certain = group.certain || things || uses.is_size(size);
  }
  return groups;
}

std::map<std::string, std::vector<std::string>> declared_sizes(const StanProgram& program) {
  std::map<std::string, std::vector<std::string>> sizes;
  for (const Block block : {Block::kData, Block::kParameters, Block::kTransformedParameters, Block::kGenerated}) {
    for (const Statement& declaration : program.block(block)) {
      if (declaration.kind != Statement::Kind::kDeclaration) continue;
      std::vector<std::string>& axes = sizes[declaration.name];
      std::ranges::transform(declaration.declared.sizes, std::back_inserter(axes), plain_variable);
    }
  }
  return sizes;
}

}  // namespace myriad::detail::stan
