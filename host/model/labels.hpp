// Text and categories, numbered from 1 so that they can serve as an index.
#pragma once

#include <optional>

#include "host/model/fields.hpp"

namespace myriad::detail {

using Categories = std::map<std::string, std::vector<std::string>>;

/// Gives fields their labels. A table's column holds the labels themselves, and any other field their numbers; if that
/// field has a fault too, it is plain text and no category. A name that no field has may be a column's in another case.
void attach_categories(const Categories& categories, Fields& fields);

/// Fields that number the same things, as the home and the away team do.
struct IndexFields {
  std::vector<std::pair<std::string, Field*>> fields;  ///< under the model's names
  std::string size;                                    ///< the name of the limit, if it has one
  std::optional<double> limit;                         ///< of an index, if it is known
  bool certain = true;                                 ///< false if they may be amounts, as counts from 1 are
  bool keeps_valid_numbers = false;  ///< whatever a category's unused levels are, as release 0.2 did for headers
};

/// If the fields hold labels, puts each label's number in its place, and notes that. Numbers stay as they are, and so
/// do categories of numbers that can be the index themselves. Throws for a label that is missing or unknown.
/// One of an `earlier` fit's codings applies if it has a field's name, or their size's, or else their labels.
/// If that fit gave none, labels that may be only some of its own get a warning.
std::vector<Coding> number_labels(const IndexFields& index, const std::optional<std::vector<Coding>>& earlier,
                                  std::vector<Warning>& notes);

/// Throws if the two give one label different numbers. The labels of `second` must be sorted.
void require_same_numbers(const Coding& first, const Coding& second);

}  // namespace myriad::detail
