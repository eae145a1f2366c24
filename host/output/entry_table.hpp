// The figures of one entry, as the text table and the page both show them.
#pragma once

#include "host/output/words.hpp"

namespace myriad::detail {

struct EntryTable {
  TextRows rows;                   ///< a header, then variables and derived quantities; empty if all are summed up
  TextRows containers;             ///< a header, then each container that is too large to list; empty without any
  std::vector<std::string> notes;  ///< what a reader of the rows should also know
};

EntryTable entry_table(const Result& result, const Entry& entry);

/// The name before any indices.
std::string_view container_name(std::string_view variable);

}  // namespace myriad::detail
