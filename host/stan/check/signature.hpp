// The signatures of the library's functions, whose grammar is given with Function::signatures.
#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "host/stan/syntax/type.hpp"

namespace myriad::detail::stan {

struct Function;

/// One type, or all the arrays of it.
struct TypePattern {
  Base base = Base::kVoid;
  int argument = -1;  ///< from 0: stands for the type that it is promoted to, in place of a base
  int array_rank = 0;
  bool has_any_more_axes = false;
  std::vector<std::vector<TypePattern>> members{};  ///< of a tuple: the choices for each
};

struct Signature {
  struct Parameter {
    std::vector<TypePattern> choices;
    bool is_data = false;
  };

  TypePattern result;
  std::vector<Parameter> parameters;
  std::string text;  ///< of the parameters, with Stan's spelling of arrays
};

/// Throws a std::logic_error if the text is malformed.
std::vector<Signature> read_signatures(std::string_view text);

struct SignatureMatch {
  Type result;
  int promotions = 0;
  const Signature* signature = nullptr;  ///< null if a rule gave it
};

std::optional<SignatureMatch> match_signature(const Signature& signature, std::span<const Type> arguments);

/// Of a function with no rule. They are read on first use, by any thread.
const std::vector<Signature>& signatures_of(const Function& function);

/// By its rule, or else by the first of its signatures that needs the fewest promotions.
std::optional<SignatureMatch> match_function(const Function& function, std::span<const Type> arguments);

}  // namespace myriad::detail::stan
