#include "host/files/json_fields.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>
#include <istream>
#include <set>

#include "host/base/cancellation.hpp"
#include "host/base/validate.hpp"
#include "host/files/json.hpp"
#include "host/files/json_value.hpp"
#include "host/files/text.hpp"

namespace myriad::detail {
namespace {

/// The end of the string or comment that starts at `at`.
size_t past_string_or_comment(const std::string& text, size_t at) {
  if (text[at] == '"') {
    for (++at; at < text.size() && text[at] != '"'; ++at) at += text[at] == '\\' ? 1 : 0;
    return at + 1;
  }
  const std::string_view end = text[at + 1] == '*' ? "*/" : "\n";
  return std::min(text.find(end, at + 2), text.size()) + end.size();
}

/// Python writes Infinity and NaN bare, which JSON does not allow. This puts them in quotes, as Stan would.
void quote_bare_words(std::string& text) {
  std::string quoted;
  size_t copied = 0;
  for (size_t at = 0; at < text.size() && (at += std::strcspn(&text[at], "\"/IiNn")) < text.size();) {
    if (text[at] == '"' || text[at] == '/') {
      at = past_string_or_comment(text, at);
      continue;
    }
    const size_t first = at > 0 && (text[at - 1] == '-' || text[at - 1] == '+') ? at - 1 : at;
    at += std::max<size_t>(1, std::strspn(&text[at], "INinfatyul"));
    const std::string_view word = std::string_view(text).substr(first, at - first);
    const std::optional<Number> number = parse_number(word);
    if (!number || number->notation == Notation::kMissing) continue;
    quoted.append(text, copied, first - copied).append(1, '"').append(word).append(1, '"');
    copied = at;
  }
  if (copied > 0) text = std::move(quoted.append(text, copied));
}

/// The parser's input. Plain numbers can be taken from under it, several times faster than it would read them.
class JsonInput : public std::streambuf {
 public:
  explicit JsonInput(std::string& text) { setg(text.data(), text.data(), text.data() + text.size()); }

  /// At the start of an array's element: takes it, if it is a number that ends the array or comes before another. What
  /// is left is then valid just if the whole was.
  std::optional<double> take_number() {
    const char* digits = *gptr() == '-' ? gptr() + 1 : gptr();
    const char* whole_end = digits;
    while (is_digit(*whole_end)) ++whole_end;
    // JSON has no .5, 05 or 5.
    if (whole_end == digits || (*digits == '0' && whole_end > digits + 1) ||
        (*whole_end == '.' && !is_digit(whole_end[1])))
      return std::nullopt;
    double value = 0;
    const auto [end, error] = std::from_chars(gptr(), egptr(), value);
    char* next = past_blanks(gptr() + (end - gptr()));
    const bool continues = *next == ',';
    if (continues) next = past_blanks(next + 1);
    if (error != std::errc() || (continues ? !is_digit(*next) && *next != '-' : *next != ']')) return std::nullopt;
    setg(eback(), next, egptr());
    // The integer -0 has no sign.
    return end == whole_end && value == 0 ? 0 : value;
  }

  void skip_blanks() { setg(eback(), past_blanks(gptr()), egptr()); }

 private:
  static bool is_digit(char c) { return c >= '0' && c <= '9'; }

  static char* past_blanks(char* at) {
    while (*at == ' ' || *at == '\n' || *at == '\t') ++at;
    return at;
  }
};

/// The parser's events, which it hands to the builder of each field in turn.
class FieldEvents {
 public:
  enum class Form : uint8_t { kArray, kObject, kObjects };

  /// With a `shortcut`, which must be the parser's input, bad syntax only ends the parse.
  FieldEvents(std::string name, Form form, JsonInput* shortcut)
      : name_(std::move(name)), form_(form), shortcut_(shortcut) {
    if (form != Form::kArray) return;
    objects_.emplace_back();
    field_.emplace("element");
  }

  /// Nothing, after bad syntax.
  std::optional<std::vector<JsonObject>> parse(JsonInput& input) {
    std::istream stream(&input);
    if (!nlohmann::json::sax_parse(stream, this, nlohmann::json::input_format_t::json, true, true)) return std::nullopt;
    require(is_well_formed_, name_ + " must hold a JSON object of named fields, such as {\"y\": [1, 2]}");
    return std::move(objects_);
  }

  bool null() { return refuse("a missing value"); }
  bool boolean(bool value) { return add(value ? 1 : 0); }
  bool number_integer(int64_t value) { return add(static_cast<double>(value)); }
  bool number_unsigned(uint64_t value) { return add(static_cast<double>(value)); }
  bool number_float(double value, const std::string&) { return add(value); }
  bool binary(const nlohmann::json::binary_t&) { return refuse("bytes"); }

  bool string(const std::string& text) {
    const std::optional<Number> number = parse_number(text);
    const bool plain = number && number->notation != Notation::kMissing && !number->could_be_grouped;
    return plain ? add(number->value) : refuse(quote(text));
  }

  bool start_object(size_t) {
    if (!field_) {
      objects_.emplace_back();
      keys_.clear();
    } else if (form_ == Form::kArray) {
      field_->refuse("an object");
    } else {
      field_->open_tuple();
    }
    return descend();
  }

  bool key(const std::string& text) {
    if (field_) {
      field_->enter_slot(text);
      return true;
    }
    if (!keys_.insert(text).second) fail_twice(text);
    field_.emplace(key_ = text);
    field_depth_ = depth_;
    return true;
  }

  bool end_object() {
    if (field_) field_->close_tuple();
    return ascend();
  }

  bool start_array(size_t) {
    field_ ? field_->open_list() : void(is_well_formed_ &= form_ == Form::kObjects && depth_ == 0);
    descend();
    if (shortcut_ == nullptr) return true;
    shortcut_->skip_blanks();
    while (const std::optional<double> value = shortcut_->take_number()) add(*value);
    return true;
  }

  bool end_array() {
    if (field_) field_->close_list();
    return ascend();
  }

  bool parse_error(size_t, const std::string&, const std::exception& error) {
    if (shortcut_ != nullptr) return false;
    const std::string_view reason = error.what();
    throw InputError(fmt::format("{} is not valid JSON: {}", name_, reason.substr(reason.find(' ') + 1, 200)));
  }

 private:
  static constexpr int kMaxDepth = 64;
  static constexpr int64_t kValuesPerQuestion = 1 << 16;

  bool add(double value) {
    field_ ? field_->add(value) : void(is_well_formed_ = false);
    return end_value();
  }

  bool refuse(const std::string& found) {
    field_ ? field_->refuse(found) : void(is_well_formed_ = false);
    return end_value();
  }

  bool descend() {
    if (++depth_ > kMaxDepth) throw InputError(fmt::format("{} is nested more than {} deep", name_, kMaxDepth));
    return true;
  }

  bool ascend() {
    --depth_;
    return end_value();
  }

  [[noreturn]] void fail_twice(const std::string& key) const {
    throw InputError(fmt::format("{} has the key {} twice", name_, quote(key)));
  }

  bool end_value() {
    if (++values_ % kValuesPerQuestion == 0) stop_if_asked();
    if (depth_ != field_depth_ || !field_) return true;
    JsonObject fields = field_->finish(key_);
    objects_.back().merge(fields);
    if (!fields.empty()) fail_twice(fields.begin()->first);
    field_.reset();
    return true;
  }

  std::string name_;
  Form form_;
  JsonInput* shortcut_;
  std::vector<JsonObject> objects_;
  std::optional<JsonValueBuilder> field_;  ///< while within one
  std::string key_;                        ///< of that field
  std::set<std::string> keys_;             ///< of the last object
  int depth_ = 0, field_depth_ = 0;
  int64_t values_ = 0;
  bool is_well_formed_ = true;
};

std::vector<JsonObject> parse_json(std::string text, const std::string& name, FieldEvents::Form form) {
  quote_bare_words(text);
  JsonInput input(text);
  if (auto objects = FieldEvents(name, form, &input).parse(input)) return std::move(*objects);
  // To name the line and column of the error, the parser must see every character.
  JsonInput whole(text);
  FieldEvents(name, form, nullptr).parse(whole);
  throw InputError(name + " is not valid JSON");
}

}  // namespace

JsonObject parse_json_object(std::string text, const std::string& name) {
  return std::move(parse_json(std::move(text), name, FieldEvents::Form::kObject).at(0));
}

std::vector<JsonObject> parse_json_objects(std::string text, const std::string& name) {
  return parse_json(std::move(text), name, FieldEvents::Form::kObjects);
}

DataField parse_json_array(std::string text, const std::string& name) {
  JsonField field = std::move(parse_json(std::move(text), name, FieldEvents::Form::kArray).at(0).at(""));
  require(field.fault.empty(), field.fault);
  return std::move(field.data);
}

std::string element_name(const std::string& name, const std::vector<int64_t>& shape, int64_t offset) {
  std::vector<int64_t> indices(std::max<size_t>(1, shape.size()));
  for (size_t axis = indices.size() - 1; axis > 0; --axis) {
    const int64_t length = std::max<int64_t>(1, shape[axis]);
    indices[axis] = offset % length + 1;
    offset /= length;
  }
  indices[0] = offset + 1;
  return fmt::format("{}[{}]", name, fmt::join(indices, ","));
}

}  // namespace myriad::detail
