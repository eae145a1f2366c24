#include "host/stan/check/signature.hpp"

#include <map>
#include <mutex>
#include <stdexcept>

#include "host/stan/check/promotion.hpp"
#include "host/stan/library/library.hpp"

namespace myriad::detail::stan {
namespace {

class SignatureReader {
 public:
  explicit SignatureReader(std::string_view text) : whole_(text), rest_(text) {}

  std::vector<Signature> read_all() {
    std::vector<Signature> signatures;
    while (!at_end()) {
      signatures.push_back(read_signature());
      if (!at_end()) expect(";");
    }
    return signatures;
  }

 private:
  [[noreturn]] void fail() const {
    throw std::logic_error("malformed signature \"" + std::string(whole_) + "\" at \"" + std::string(rest_) + "\"");
  }

  bool at_end() {
    while (rest_.starts_with(' ') || rest_.starts_with('\n')) rest_.remove_prefix(1);
    return rest_.empty();
  }

  bool take_if(std::string_view text) {
    if (at_end() || !rest_.starts_with(text)) return false;
    rest_.remove_prefix(text.size());
    return true;
  }

  void expect(std::string_view text) {
    if (!take_if(text)) fail();
  }

  Signature read_signature() {
    std::string words;
    const std::vector<TypePattern> results = read_choices(words);
    if (results.size() != 1) fail();
    Signature signature{results[0], {}, "("};
    expect("(");
    while (!take_if(")")) {
      if (!signature.parameters.empty()) {
        expect(",");
        signature.text += ", ";
      }
      const bool is_data = take_if("data ");
      if (is_data) signature.text += "data ";
      signature.parameters.push_back({read_choices(signature.text), is_data});
    }
    signature.text += ")";
    return signature;
  }

  /// Each of these adds what it reads to `words`.
  std::vector<TypePattern> read_choices(std::string& words) {
    std::vector<TypePattern> all;
    do {
      if (!all.empty()) words += " | ";
      std::string element;
      std::vector<TypePattern> choices = read_element(element);
      while (take_if("[")) {
        const bool is_open = take_if("...");
        int axes = is_open ? 0 : 1;
        while (take_if(",")) ++axes;
        expect("]");
        element = is_open ? element + " or arrays of it" : "array[" + std::string(axes - 1, ',') + "] " + element;
        for (TypePattern& choice : choices) {
          choice.array_rank += axes;
          choice.has_any_more_axes |= is_open;
        }
      }
      words += element;
      all.insert(all.end(), choices.begin(), choices.end());
    } while (take_if("|"));
    return all;
  }

  std::vector<TypePattern> read_element(std::string& words) {
    if (take_if("tuple(")) {
      TypePattern tuple{Base::kTuple};
      do {
        words += tuple.members.empty() ? "tuple(" : ", ";
        tuple.members.push_back(read_choices(words));
      } while (take_if(","));
      expect(")");
      words += ")";
      return {tuple};
    }
    if (take_if("#")) {
      if (rest_.empty() || rest_[0] < '1' || rest_[0] > '9') fail();
      const int argument = rest_[0] - '1';
      rest_.remove_prefix(1);
      words += "the type of argument " + std::to_string(argument + 1);
      return {{.argument = argument}};
    }
    constexpr std::pair<const char*, const char*> kShorthands[] = {
        {"ints", "int|int[]"},
        {"reals", "real|real[]|vector|row_vector"},
        {"vectors", "vector|row_vector|vector[]|row_vector[]"}};
    for (const auto& [word, meaning] : kShorthands) {
      if (!take_if(word)) continue;
      words += word;
      std::string unused;
      return SignatureReader(meaning).read_choices(unused);
    }
    for (const Base base : {Base::kInt, Base::kReal, Base::kVector, Base::kRowVector, Base::kMatrix}) {
      const std::string word = to_string(Type{base});
      if (!take_if(word)) continue;
      words += word;
      return {{base}};
    }
    fail();
  }

  std::string_view whole_, rest_;
};

/// The type that the pattern stands for, with no more axes than it needs.
Type type_of_pattern(const TypePattern& pattern, std::span<const Type> promoted) {
  if (pattern.argument >= static_cast<int>(promoted.size()))
    throw std::logic_error("a signature names an argument that it lacks");
  Type type = pattern.argument >= 0 ? promoted[pattern.argument] : Type{pattern.base};
  type.array_rank += pattern.array_rank;
  for (const std::vector<TypePattern>& member : pattern.members)
    type.members.push_back(type_of_pattern(member[0], promoted));
  return type;
}

/// The first of the choices that needs the fewest promotions, as a type.
std::optional<Type> nearest_choice(const std::vector<TypePattern>& choices, const Type& given,
                                   std::span<const Type> earlier) {
  std::optional<Type> nearest;
  int fewest = 0;
  for (const TypePattern& choice : choices) {
    Type type = type_of_pattern(choice, earlier);
    if (choice.has_any_more_axes && given.array_rank > type.array_rank) type.array_rank = given.array_rank;
    for (size_t member = 0; member < choice.members.size() && member < given.members.size(); ++member)
      if (auto chosen = nearest_choice(choice.members[member], given.members[member], earlier))
        type.members[member] = std::move(*chosen);
    const std::optional<int> count = promotions(given, type);
    if (!count || (nearest && *count >= fewest)) continue;
    nearest = std::move(type);
    fewest = *count;
  }
  return nearest;
}

}  // namespace

std::vector<Signature> read_signatures(std::string_view text) { return SignatureReader(text).read_all(); }

std::optional<SignatureMatch> match_signature(const Signature& signature, std::span<const Type> arguments) {
  if (arguments.size() != signature.parameters.size()) return std::nullopt;
  std::vector<Type> promoted;
  int count = 0;
  for (const Type& argument : arguments) {
    std::optional<Type> type = nearest_choice(signature.parameters[promoted.size()].choices, argument, promoted);
    if (!type) return std::nullopt;
    count += *promotions(argument, *type);
    promoted.push_back(std::move(*type));
  }
  return SignatureMatch{type_of_pattern(signature.result, promoted), count, &signature};
}

const std::vector<Signature>& signatures_of(const Function& function) {
  static std::mutex mutex;
  static std::map<std::string, std::vector<Signature>> by_text;
  const std::lock_guard lock(mutex);
  auto found = by_text.find(function.signatures);
  if (found == by_text.end()) found = by_text.emplace(function.signatures, read_signatures(function.signatures)).first;
  return found->second;
}

std::optional<SignatureMatch> match_function(const Function& function, std::span<const Type> arguments) {
  std::optional<SignatureMatch> best;
  if (function.rule) {
    if (std::optional<Type> result = function.rule(arguments)) best = SignatureMatch{std::move(*result)};
    return best;
  }
  for (const Signature& signature : signatures_of(function)) {
    std::optional<SignatureMatch> match = match_signature(signature, arguments);
    if (match && (!best || match->promotions < best->promotions)) best = std::move(match);
  }
  return best;
}

}  // namespace myriad::detail::stan
