#include "tests/emulator/syntax.hpp"

#include <algorithm>
#include <cctype>
#include <string>

#include "tests/emulator/fault.hpp"

namespace emulator {
namespace {

bool in_word(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '$' || c == '%' || c == '.';
}

}  // namespace

Tokens tokenize(std::string_view text) {
  Tokens tokens;
  for (size_t at = 0, end = 1; at < text.size(); at = end++) {
    if (std::isspace(static_cast<unsigned char>(text[at])) != 0) continue;
    if (in_word(text[at]) || text[at] == '-') {
      while (end < text.size() && in_word(text[end])) ++end;
    }
    tokens.push_back(text.substr(at, end - at));
  }
  return tokens;
}

bool is_number(std::string_view token) {
  return token[0] == '-' || std::isdigit(static_cast<unsigned char>(token[0])) != 0;
}

uint64_t number_bits(std::string_view token) {
  const bool hex_float = token.size() > 2 && token[0] == '0' && std::string_view("fFdD").find(token[1]) < 4;
  if (token.find('.') != std::string_view::npos) throw Fault("decimal floats are not emulated");
  return hex_float ? std::stoull(std::string(token.substr(2)), nullptr, 16)
                   : std::stoull(std::string(token), nullptr, 0);
}

Declaration::Declaration(const Tokens& tokens) {
  bool in_initialiser = false;
  for (size_t i = 0; i < tokens.size(); ++i) {
    const std::string_view token = tokens[i];
    if (in_initialiser) {
      if (is_number(token)) initial.push_back(number_bits(token));
      if (!is_number(token) && in_word(token[0])) throw Fault("addresses in initialisers are not emulated");
    } else if (token == "=") {
      in_initialiser = true;
    } else if (token == ".align") {
      // On a pointer parameter, it speaks of what is pointed to.
      if (const uint64_t value = number_bits(tokens[++i]); element == 0) alignment = value;
    } else if (token == "[") {
      count *= is_number(tokens[i + 1]) ? number_bits(tokens[++i]) : 0;
    } else if (token[0] == '.' && token.size() > 2 && is_number(token.substr(2))) {
      element = number_bits(token.substr(2)) / 8;
    } else if (token[0] != '.' && in_word(token[0])) {
      name = token;
    }
  }
  alignment = std::max(alignment, element);
}

uint32_t Declaration::place(uint32_t& used) const {
  const uint32_t offset = (used + alignment - 1) / alignment * alignment;
  used = offset + size();
  return offset;
}

}  // namespace emulator
