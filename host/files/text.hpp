// Text as people save it.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace myriad::detail {

/// To UTF-8 with \n line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252, plain or in gzip or zip. `name` is for
/// messages.
std::string decode_text(std::string bytes, const std::string& name);

/// Without the spaces, tabs, no-break spaces and stray byte-order marks at its ends.
std::string_view trim(std::string_view text);

std::string lower_case(std::string_view text);

/// In quotes, and cut short if long, for a message.
std::string quote(std::string_view text);

/// For a message: the first dozen, and how many more there are.
std::string list_names(const std::vector<std::string>& names);

/// In lower case and without spaces, dots and underscores, which programs and people swap for each other.
std::string plain_name(std::string_view name);

enum class Notation : uint8_t { kWhole, kPoint, kComma, kMissing };

struct Number {
  double value;
  Notation notation;      ///< which decimal mark it has, if any
  bool could_be_grouped;  ///< as "1,234" could
};

/// Takes decimal points and commas, digit groups where they leave no doubt, inf, nan, TRUE and FALSE, and the usual
/// marks for a missing value, which give NaN.
std::optional<Number> parse_number(std::string_view text);

}  // namespace myriad::detail
