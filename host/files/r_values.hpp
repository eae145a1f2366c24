// The values in an R dump. Numbers are read; anything else is passed over, and never evaluated.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/files/r_tokens.hpp"

namespace myriad::detail {

struct RValue {
  std::vector<double> values;     ///< with the first index fastest
  std::vector<int64_t> shape;     ///< empty for a lone number
  std::optional<size_t> missing;  ///< the first NA
  std::string other;              ///< what it is, if not numbers: "a list"
};

class RValueReader {
 public:
  /// `most_implied` bounds the numbers that ranges and the like stand for, in the whole file.
  RValueReader(RTokens& tokens, int64_t most_implied) : tokens_(tokens), most_implied_(most_implied) {}

  RValue take_value();

 private:
  void add_value(RValue& list);
  void add_term(RValue& list);
  bool add_number(RValue& list);
  void add_range(RValue& list);
  void add_call(RValue& list);
  void add_elements(RValue& list);
  void add_zeros(RValue& list);
  RValue take_structure();
  std::string_view take_argument_name();
  void end_call(const RToken& function);
  void allow_implied(double count, const RToken& at);

  [[nodiscard]] bool at_operator() const;
  void skip_expression(bool complete);
  void skip_brackets();

  RTokens& tokens_;
  int64_t most_implied_, implied_ = 0;
  int depth_ = 0;  ///< of calls
};

}  // namespace myriad::detail
