// A Stan program with its data: its variables, and each of its routines, traced or run on the host.
#pragma once

#include "host/stan/run/data_block.hpp"
#include "host/stan/run/parameter_block.hpp"
#include "myriad/detail/binding/model_code.hpp"
#include "myriad/detail/random/streams.hpp"

namespace myriad::detail::stan {

using Printer = std::function<void(const std::string&)>;

/// A parameter as a file of starts has it: an array of tuples is a field for each member.
struct ParameterField {
  Sizes sizes;
  std::vector<std::string> element_names;  ///< only for a member of a tuple
  std::optional<Declared> constrained;     ///< only for a whole variable of a constrained type
};

class Posterior {
 public:
  /// Reads the data and runs the transformed data, whose draws follow from `seed`. `program` must outlive this. Like
  /// `trace`, it throws an InputError for what fails whatever the parameters are.
  Posterior(const StanProgram& program, DataFields& data, uint64_t seed, bool single, const Printer& print);

  [[nodiscard]] const ModelShape& shape() const { return shape_; }
  [[nodiscard]] const std::map<std::string, ParameterField>& parameter_fields() const { return fields_; }
  /// Its length is no part of a draw, so a draw does not give its position back.
  [[nodiscard]] bool has_unit_vector() const { return has_unit_vector_; }

  /// Into the current tracer. A density that is NaN was rejected, and one of +infinity met a fatal error.
  TracedRoutine trace(Routine routine, bool transformed);
  /// The report, from the first `parameter_rows` variables of a draw.
  TracedRoutine trace_from_parameters();
  [[nodiscard]] int parameter_rows() const { return parameter_rows_; }
  /// Whether the transformed data drew random numbers.
  [[nodiscard]] bool has_random_data() const { return has_random_data_; }
  /// These two are known once the density, or the report, has been traced.
  [[nodiscard]] bool may_be_fatal() const { return may_be_fatal_; }
  [[nodiscard]] bool generates_on_host() const { return generates_on_host_; }

  // These run on constants, and any thread may call them.
  /// Why the density there is not finite, if it is not. The generated quantities have draws of their own.
  [[nodiscard]] std::optional<Failure> replay(std::span<const double> position, bool transformed, bool with_generated,
                                              const Printer& print = {}) const;
  /// Why a draw's parameters break their declarations by more than `tolerance`, if they do.
  [[nodiscard]] std::optional<Failure> check_parameters(std::span<const double> draw, double tolerance) const;
  /// Fills in a draw's generated quantities from its other variables. After a failure they are NaN.
  std::optional<Failure> generate(std::span<double> draw, const Address& at, uint32_t chain) const;

 private:
  template <class Visit>
  void for_each_leaf(Block block, Evaluator& evaluator, const Visit& visit) const;
  void require(const std::optional<Failure>& failure) const;
  void describe_parameters();
  void describe_parameter(const ParameterLeaf& leaf);
  void describe_reported();
  void run_checked(Block block, Evaluator& evaluator) const;
  void add_density(std::span<const Number> position, bool transformed, Evaluator& evaluator) const;
  Numbers trace_density(std::span<const Number> position, bool transformed);
  [[nodiscard]] Numbers trace_transform(Routine routine, std::span<const Number> position) const;
  TracedRoutine trace_report(const std::function<void(Evaluator&)>& set_variables);
  void read_block(Block block, std::span<const Number>& numbers, Evaluator& evaluator) const;
  Numbers generated_numbers(Evaluator& evaluator) const;

  const StanProgram& program_;
  bool single_;
  std::vector<Value> data_;  ///< the blocks' frame, after the transformed data
  ModelShape shape_;
  std::map<std::string, ParameterField> fields_;
  int rows_ = 0, parameter_rows_ = 0, first_generated_ = 0;
  bool has_unit_vector_ = false, has_random_data_ = false, may_be_fatal_ = false, generates_on_host_ = false;
};

}  // namespace myriad::detail::stan
