#include "host/compile/compiler_errors.hpp"

#include <algorithm>
#include <span>
#include <sstream>
#include <vector>

namespace myriad::detail {
namespace {

constexpr size_t kShownErrors = 3;
constexpr size_t kShownCharacters = 200;

void erase_all(std::string& text, std::string_view part, std::string_view replacement = "") {
  for (size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + replacement.size()))
    text.replace(at, part.size(), replacement);
}

/// Whether the function that `message` misses is called with std:: in the source line that the compiler quotes.
bool calls_standard_function(const std::string& message, const std::string& quoted_source) {
  constexpr std::string_view kBeforeName = "no matching function for call to '";
  const size_t at = message.find(kBeforeName);
  if (at == std::string::npos) return false;
  const std::string call = message.substr(at + kBeforeName.size());
  return quoted_source.find("std::" + call.substr(0, call.find_first_of("('"))) != std::string::npos;
}

/// What to write instead. g++ and clang++ word the same slip differently.
std::string hint_for(const std::string& message, const std::string& quoted_source) {
  const auto says = [&](const char* words) { return message.find(words) != std::string::npos; };
  const bool converts = says("convert") || says("conversion") || says("from incompatible type");
  const bool of_parameter = says("Real") || says("Dual<");
  if ((says("Mask<") || says("RealMask")) && says("bool"))
    return " (chains cannot branch on a parameter: for `if` or `?:`, write select(condition, a, b))";
  if (says("calling a __host__ function"))
    return " (mark each function that chains run with MYRIAD_FN, as in: MYRIAD_FN auto log_density(...))";
  if (converts && of_parameter && (says("'double'") || says("'int'")))
    return " (a number that depends on a parameter is no double: declare it as Real or auto, as in Real total = 0;)";
  if (says("operand types are 'double'") || says("invalid operands to binary expression ('double'"))
    return " (a double cannot hold what depends on a parameter: write Real total = 0; or use sum_over)";
  if (calls_standard_function(message, quoted_source) || (says("no match") && of_parameter && says("std::")))
    return " (leave out std::, which has no functions for a Real)";
  return "";
}

std::string plain_words(std::string message, const std::string& quoted_source) {
  message = message.substr(0, message.find(" [with "));
  for (const char* scope :
       {"myriad::", "detail::", "avx512::", "avx2::", "baseline::", "gpu::", "checked::", "newer::"})
    erase_all(message, scope);
  for (const char* type : {"Lanes<double>", "Lanes<float>", "Traced"}) erase_all(message, type, "Real");
  const std::string hint = hint_for(message, quoted_source);
  if (message.size() > kShownCharacters) message = message.substr(0, kShownCharacters) + "...";
  return message + hint;
}

/// clang++ names the calling lines after an error, the innermost first. Empty if none of them is the user's.
std::string requesting_line(std::span<const std::string> after_error, const std::string& own_prefix) {
  for (const std::string& line : after_error) {
    if (line.find(": error: ") != std::string::npos) break;
    if (line.starts_with(own_prefix) && line.ends_with("requested here")) return line;
  }
  return "";
}

}  // namespace

std::string shorten_errors(const std::string& output, const std::string& own_prefix, const std::string& shown_prefix) {
  std::vector<std::string> places;
  std::string errors;
  std::string context;  // g++ names the calling lines first, the innermost at the top
  bool in_context = false;
  const auto place_of = [&](const std::string& line) {
    if (!line.starts_with(own_prefix)) return std::string();
    return shown_prefix + line.substr(own_prefix.size(), line.find(": ") - own_prefix.size());
  };
  std::vector<std::string> lines;
  std::istringstream text(output);
  for (std::string line; std::getline(text, line);) lines.push_back(line);
  for (size_t i = 0; i < lines.size() && places.size() < kShownErrors; ++i) {
    const std::string& line = lines[i];
    const bool own = line.starts_with(own_prefix);
    if (line.find(": In instantiation of") != std::string::npos) in_context = false;
    if (own && !in_context && line.find("required from") != std::string::npos) {
      context = place_of(line);
      in_context = true;
    }
    const size_t error = line.find("error: ");
    if (error == std::string::npos || line.starts_with(' ')) continue;
    std::string where = own ? place_of(line) : context;
    if (where.empty()) where = place_of(requesting_line(std::span(lines).subspan(i + 1), own_prefix));
    if (std::ranges::count(places, where) > 0) continue;
    places.push_back(where);
    const std::string quoted_source = i + 1 < lines.size() ? lines[i + 1] : "";
    errors += "\n" + (where.empty() ? "" : where + ": ") + plain_words(line.substr(error), quoted_source);
  }
  return errors.empty() ? "\n" + output.substr(0, kShownErrors * kShownCharacters) : errors;
}

}  // namespace myriad::detail
