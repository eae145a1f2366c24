// Named arrays of numbers as R's dump and RStan's stan_rdump write them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "host/files/json_fields.hpp"

namespace myriad::detail {

/// So that a few characters, as in 1:1e10, cannot fill the memory.
constexpr int64_t kMostImpliedNumbers = 50'000'000;

/// Tells a dump, sound or not, from a table or JSON. `text` is from `decode_text`.
bool is_r_dump(std::string_view text, const std::string& name);

/// The fields that the same data would have in JSON. `name` is for messages.
JsonObject parse_r_dump(std::string_view text, const std::string& name, std::vector<Warning>& notes,
                        int64_t most_implied = kMostImpliedNumbers);

/// Whether it is from R's save or saveRDS, once out of any gzip.
bool is_r_binary(std::string_view bytes, const std::string& name);

}  // namespace myriad::detail
