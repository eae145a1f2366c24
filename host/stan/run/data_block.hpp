// Reads a program's data, and holds them to their declarations.
#pragma once

#include "host/stan/run/evaluator.hpp"
#include "host/stan/run/index_groups.hpp"

namespace myriad::detail::stan {

/// The user's named numbers. A member of a tuple is a field of its own, named as in `x.2`.
class DataFields {
 public:
  /// With the last axis fastest. Throws an InputError if it is missing or has other sizes.
  virtual std::span<const double> read(const std::string& name, const Sizes& sizes) = 0;
  /// For a tuple, which is only its members.
  virtual void require_no_field(const std::string& name) = 0;
  /// Where an element came from, such as "data.csv, line 4".
  [[nodiscard]] virtual std::string origin(const std::string& name, int element) const = 0;
  /// A table holds no sizes. If it lacks the field `size`, that becomes the length of one of `name`'s `rank` axes.
  virtual void infer_size(const std::string& size, const std::string& name, int axis, int rank) = 0;
  /// Before all else, for each name that will be read.
  virtual void expect(const std::string&) {}
  /// Before they are read. Labels become their numbers, and a `size` that is missing becomes their count.
  virtual void take_indices(const IndexGroup&) {}

 protected:
  ~DataFields() = default;
};

/// Sets the evaluator's variables. Throws an InputError that names the variable and the element.
void read_data_block(const StanProgram& program, DataFields& fields, Evaluator& evaluator);

}  // namespace myriad::detail::stan
