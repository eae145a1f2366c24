// What the comments of a CmdStan file say of its rows.
#pragma once

#include "host/files/table.hpp"

namespace myriad::detail {

/// Whether CmdStan itself wrote the table, so that every name without two underscores is the model's own.
bool is_cmdstan_file(const Table& table);

/// The rows at the top that are no draws. Notes those, and warns if the rest are not a Markov chain.
size_t rows_before_draws(const Table& table, std::vector<Warning>& warnings);

/// beta.1.2 as beta[1,2], and a tuple's pairs.1:2.3 as pairs[1].2[3].
std::string bracketed(const std::string& name);

}  // namespace myriad::detail
