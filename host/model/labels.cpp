#include "host/model/labels.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "host/base/validate.hpp"
#include "host/base/warning_code.hpp"
#include "host/files/text.hpp"

namespace myriad::detail {
namespace {

using LabelList = std::vector<std::string>;

std::optional<double> number_in_label(const std::string& label) {
  const std::optional<Number> number = parse_number(trim(label));
  return number && !std::isnan(number->value) ? std::optional(number->value) : std::nullopt;
}

bool spells_a_number(const std::string& label) { return number_in_label(label).has_value(); }

/// NaN and the marks for a missing value do too.
bool reads_as_number(const std::string& label) { return parse_number(trim(label)).has_value(); }

bool marks_no_label(const std::string& label) { return reads_as_number(label) && !spells_a_number(label); }

bool is_place_among(double value, double count) { return value >= 1 && value <= count && value == std::floor(value); }

/// A table keeps neither the blanks around a cell nor the spelling of a number.
std::string label_key(const std::string& label) {
  const std::optional<Number> number = parse_number(trim(label));
  return number && number->notation != Notation::kMissing ? fmt::format("{}", number->value) : std::string(trim(label));
}

LabelList labels_by_row(const Field& field) {
  LabelList cells(field.data.values.size());
  auto word = field.words.begin();
  for (size_t row = 0; row < cells.size(); ++row) {
    const bool is_word = word != field.words.end() && word->row == row;
    cells[row] = is_word ? (word++)->text : fmt::format("{}", field.data.values[row]);
  }
  return cells;
}

std::string place_of_label(const std::string& name, const Field& field, size_t row) {
  return field.lines ? fmt::format("{}: {}", row_place(field.source, (*field.lines)[row], field.in_memory), name)
                     : fmt::format("{}, row {}: {}", field.source, row + 1, name);
}

/// The field's values are places among the labels, from 1, or NaN.
void spell_out_places(const std::string& name, Field& field, const LabelList& labels) {
  const bool numbers = field.fault.empty() && std::ranges::all_of(labels, spells_a_number);
  field.words.clear();
  for (size_t row = 0; row < field.data.values.size(); ++row) {
    double& value = field.data.values[row];
    const bool missing = std::isnan(value);
    if (!missing && !is_place_among(value, static_cast<double>(labels.size()))) {
      throw InputError(fmt::format("{} must be one of its {} labels or a label's number, not {}",
                                   place_of_label(name, field, row), labels.size(), value));
    }
    const std::string text = missing ? "" : labels[static_cast<size_t>(value) - 1];
    value = numbers && !missing ? *number_in_label(text) : kUndefined;
    if (!numbers || missing) field.words.push_back({row, text, missing});
  }
  field.single = false;
  if (!numbers && field.fault.empty())
    field.fault =
        fmt::format("{}: {} must be real numbers, not labels such as {}", field.source, name, quote(labels[0]));
}

void attach_category(const std::string& name, Field& field, const LabelList& labels) {
  const bool is_plain_text = !field.lines && !field.fault.empty();
  const bool has_text = !std::ranges::all_of(field.words, &Column::Word::missing);
  const bool has_places = std::ranges::any_of(field.data.values, [](double value) { return !std::isnan(value); });
  if (!field.lines || (has_places && !has_text && std::ranges::none_of(labels, reads_as_number)))
    spell_out_places(name, field, labels);
  if (!is_plain_text) field.category = labels;
}

bool is_given_as_labels(const Field& field, const IndexFields& index) {
  if (!field.category) return !std::ranges::all_of(field.words, &Column::Word::missing);
  const LabelList& labels = *field.category;
  if (std::ranges::none_of(labels, spells_a_number)) return true;
  if (!index.certain || !std::ranges::all_of(labels, spells_a_number)) return index.certain;
  const auto count = static_cast<double>(labels.size());
  const double limit = index.limit.value_or(count);
  const auto is_valid = [&](double value) { return is_place_among(value, limit); };
  if (index.keeps_valid_numbers && std::ranges::all_of(field.data.values, is_valid)) return false;
  return count <= limit &&
         !std::ranges::all_of(labels, [&](const std::string& label) { return is_valid(*number_in_label(label)); });
}

/// Words among numbers are more likely slips than labels.
void require_only_words(const std::string& name, const Field& field, const LabelList& cells) {
  const auto number = std::ranges::find_if(cells, spells_a_number);
  if (number == cells.end()) return;
  const auto word = std::ranges::find_if_not(cells, reads_as_number);
  require(word != cells.end(), field.fault);
  throw InputError(
      fmt::format("{}: {} is not a number, though other rows hold numbers, such as {}; if all are labels, "
                  "begin each with a letter, or give them as a category",
                  place_of_label(name, field, word - cells.begin()), quote(*word), *number));
}

/// Those of a category among the fields; null if all are plain text.
const LabelList* shared_category(const IndexFields& index) {
  const std::pair<std::string, Field*>* first = nullptr;
  for (const auto& named : index.fields) {
    if (!named.second->category) continue;
    if (first == nullptr) first = &named;
    require(*first->second->category == *named.second->category,
            fmt::format("{} and {} number the same things, so they need the same categories in the same order",
                        first->first, named.first));
  }
  return first == nullptr ? nullptr : &*first->second->category;
}

LabelList sorted_labels(const IndexFields& index) {
  std::set<std::string> distinct;
  for (const auto& [name, field] : index.fields) {
    const LabelList cells = labels_by_row(*field);
    require_only_words(name, *field, cells);
    for (const std::string& cell : cells) {
      if (!marks_no_label(cell)) distinct.emplace(trim(cell));
    }
  }
  return {distinct.begin(), distinct.end()};
}

void put_label_numbers(const std::string& name, Field& field, const LabelList& labels) {
  std::map<std::string, size_t> numbers;
  for (const std::string& label : labels) {
    const auto [other, added] = numbers.try_emplace(label_key(label), numbers.size() + 1);
    if (!added) {
      throw InputError(fmt::format("the labels {} and {} of {} cannot be told apart; rename one",
                                   quote(labels[other->second - 1]), quote(label), name));
    }
  }
  const LabelList cells = labels_by_row(field);
  for (size_t row = 0; row < cells.size(); ++row) {
    const auto found = cells[row].empty() ? numbers.end() : numbers.find(label_key(cells[row]));
    if (found != numbers.end()) {
      field.data.values[row] = static_cast<double>(found->second);
      continue;
    }
    const std::string place = place_of_label(name, field, row);
    require(!trim(cells[row]).empty(), place + ": a label is missing");
    require(!marks_no_label(cells[row]), fmt::format("{}: a label is missing; if {} is one, rename it, or give the "
                                                     "labels as a category",
                                                     place, quote(cells[row])));
    throw InputError(fmt::format("{}: {} is not among its labels, {}", place, quote(cells[row]), list_names(labels)));
  }
  field.fault.clear();
  field.words.clear();
  field.category.reset();
  field.single = false;
}

/// Null if none of the fit's codings is of these things.
const LabelList* earlier_labels(const IndexFields& index, const std::vector<Coding>& earlier) {
  for (const Coding& coding : earlier) {
    if (std::ranges::count(index.fields, coding.field, &std::pair<std::string, Field*>::first) > 0)
      return &coding.labels;
  }
  for (const Coding& coding : earlier) {
    if (!index.size.empty() && coding.size == index.size) return &coding.labels;
  }
  std::set<std::string> own;
  for (const auto& [name, field] : index.fields) {
    if (earlier.empty() || !is_given_as_labels(*field, index)) continue;
    for (const std::string& cell : labels_by_row(*field)) own.insert(label_key(cell));
  }
  const Coding* found = nullptr;
  for (const Coding& coding : earlier) {
    if (std::ranges::none_of(coding.labels, [&](const std::string& label) { return own.contains(label_key(label)); }))
      continue;
    if (found != nullptr && found->labels != coding.labels) {
      throw InputError(fmt::format("{} has labels of both {} and {} in the fit; give it the name or the size of one",
                                   index.fields[0].first, found->field, coding.field));
    }
    found = &coding;
  }
  return found == nullptr ? nullptr : &found->labels;
}

std::string describe_numbering(const LabelList& labels) {
  constexpr size_t kFirstShown = 6;
  std::vector<std::string> items;
  for (size_t i = 0; i < labels.size(); ++i) {
    if (i < kFirstShown || i + 1 == labels.size()) items.push_back(fmt::format("{} = {}", i + 1, quote(labels[i])));
    if (i == kFirstShown && i + 1 < labels.size()) items.emplace_back("...");
  }
  return fmt::format("{}", fmt::join(items, ", "));
}

}  // namespace

void attach_categories(const Categories& categories, Fields& fields) {
  for (auto& [name, field] : fields) {
    const auto stands_for = [&, &column = name](const auto& category) {
      return !fields.contains(category.first) && lower_case(category.first) == lower_case(column);
    };
    auto found = field.lines ? std::ranges::find_if(categories, stands_for) : categories.end();
    if (found == categories.end()) found = categories.find(name);
    if (found != categories.end() && !found->second.empty()) attach_category(name, field, found->second);
  }
}

std::vector<Coding> number_labels(const IndexFields& index, const std::optional<std::vector<Coding>>& earlier,
                                  std::vector<Warning>& notes) {
  if (index.fields.empty()) return {};
  const LabelList* inherited = earlier ? earlier_labels(index, *earlier) : nullptr;
  if (inherited == nullptr &&
      std::ranges::none_of(index.fields, [&](const auto& named) { return is_given_as_labels(*named.second, index); }))
    return {};
  const LabelList* category = inherited != nullptr ? inherited : shared_category(index);
  const LabelList labels = category != nullptr ? *category : sorted_labels(index);
  const auto count = static_cast<double>(labels.size());
  const double limit = index.limit.value_or(count);
  const std::string bound = index.size.empty() ? "the upper bound" : index.size;
  std::vector<Coding> codings;
  std::vector<std::string> names;
  for (const auto& [name, field] : index.fields) {
    const bool has_places =
        !field->category && !is_given_as_labels(*field, index) && std::ranges::none_of(labels, spells_a_number);
    // Unless a fit gave the labels their numbers, these may be numbers of the field's own.
    require(!has_places || inherited != nullptr,
            fmt::format("{} holds numbers, but another index of the same things holds labels", name));
    if (!has_places) put_label_numbers(name, *field, labels);
    codings.push_back({name, labels, index.size});
    names.push_back(name);
  }
  const std::string whose = fmt::format("{}", fmt::join(names, " and "));
  require(count <= limit,
          fmt::format("there are {} labels of {}, but {} is {}: {}", count, whose, bound, limit, list_names(labels)));
  const char* order = category != nullptr ? "in their category's order" : "in sorted order";
  if (inherited != nullptr) order = "as in the fit";
  notes.push_back(
      {codes::kCodedLabels, "",
       fmt::format("the labels of {} are numbered {}: {}{}", whose, order, describe_numbering(labels),
                   count < limit ? fmt::format("; {} is {}, so the rest have no label", bound, limit) : "")});
  // A size that is inferred from the labels is held to the draws.
  const bool may_be_some = count < limit || (!index.limit && index.size.empty() && category == nullptr);
  if (earlier && earlier->empty() && may_be_some) {
    notes.push_back(
        {codes::kUnknownCoding, "",
         fmt::format("the labels of {} may be only some of the fit's, and would then pick the wrong groups; "
                     "give the fit's JSON result as --fit",
                     whose),
         true});
  }
  return codings;
}

void require_same_numbers(const Coding& first, const Coding& second) {
  for (int64_t i = 0; i < std::ssize(first.labels); ++i) {
    const auto other = std::ranges::lower_bound(second.labels, first.labels[i]);
    if (other == second.labels.end() || *other != first.labels[i] || other - second.labels.begin() == i) continue;
    throw InputError(fmt::format("{} and {} would give the label {} different numbers; give them as categories",
                                 first.field, second.field, quote(*other)));
  }
}

}  // namespace myriad::detail
