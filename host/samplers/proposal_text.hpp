// The setting `proposal`, such as "t(4)" or "t:4". Each function throws an InputError for one that cannot be used.
#pragma once

#include <string>
#include <vector>

#include "host/model/loaded_model.hpp"

namespace myriad::detail {

struct ProposalText {
  explicit ProposalText(const std::string& text);

  [[nodiscard]] bool is(const char* word, size_t count) const { return name == word && arguments.size() == count; }
  [[nodiscard]] bool only_independent() const { return name == "prior" || name == "uniform" || arguments.size() >= 2; }
  [[nodiscard]] std::string text() const;

  /// The argument after the last given is filled with `fallback`.
  double positive_argument(size_t index, double fallback = 0);
  /// Of a Student t.
  double degrees();
  void require_unit_interval(const ModelShape& shape) const;
  [[noreturn]] void refuse(const std::string& sampler) const;

  std::string typed, name;
  std::vector<double> arguments;
};

/// The first parameter whose support is not within a range, or null.
const ParameterShape* first_beyond(const ModelShape& shape, double lower, double upper);

}  // namespace myriad::detail
