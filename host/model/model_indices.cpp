// The members of ModelData that read an index, which may be given as labels.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "host/base/warning_code.hpp"
#include "host/model/model_data.hpp"

namespace myriad::detail {

Field* ModelData::unread_field(const std::string& name) {
  const Field* field = find(name);
  if (field == nullptr || read_.contains(field)) return nullptr;
  return &std::ranges::find(fields_, field, [](const auto& named) { return &named.second; })->second;
}

/// A header does not say which of its indices number the same things, but those would have the same limit.
void ModelData::number_own_labels(const std::string& name, int limit) {
  Field* field = unread_field(name);
  if (field == nullptr) return;
  const bool sorted = !field->category && (!inherited_ || inherited_->empty());
  for (Coding& coding : number_labels({{{name, field}}, "", limit, true, true}, inherited_, notes_)) {
    for (const auto& [other_limit, other, other_sorted] : own_indices_) {
      if (other_limit == limit && sorted) require_same_numbers(codings_[other], coding);
      if (other_limit == limit && other_sorted) require_same_numbers(coding, codings_[other]);
    }
    own_indices_.push_back({limit, codings_.size(), sorted});
    codings_.push_back(std::move(coding));
  }
}

void ModelData::take_indices(const std::vector<std::string>& names, IndexFields index) {
  for (const std::string& name : names) {
    if (Field* field = unread_field(name)) index.fields.emplace_back(name, field);
  }
  const bool lacks_size = !index.size.empty() && !has_size(index.size);
  if (const Field* size = index.size.empty() || lacks_size ? nullptr : find(index.size); size != nullptr) {
    if (size->single || (size->fault.empty() && size->data.values.size() == 1)) index.limit = size->data.values[0];
  }
  const std::vector<Coding> codings = number_labels(index, inherited_, notes_);
  codings_.insert(codings_.end(), codings.begin(), codings.end());
  if (!lacks_size || index.fields.size() < names.size()) return;
  const std::string whose = fmt::format("{}", fmt::join(names, " and "));
  if (!codings.empty())
    return take_size(index.size, static_cast<double>(codings[0].labels.size()), "the number of labels of " + whose);
  double largest = 1;
  for (const auto& [name, field] : index.fields) {
    if (!field->from_table || !index.certain) return;
    // What is no index is left for the declaration to refuse, with its row.
    for (const double value : field->data.values) largest = value <= INT32_MAX ? std::max(largest, value) : largest;
  }
  take_size(index.size, std::floor(largest), "the largest value of " + whose);
}

Categories ModelData::categories() const {
  Categories categories;
  for (const Coding& coding : codings_) categories[coding.field] = coding.labels;
  return categories;
}

}  // namespace myriad::detail
