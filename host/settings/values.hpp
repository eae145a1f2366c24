// Values as they are typed on a command line. Each function throws an InputError that quotes the text.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "myriad/errors.hpp"

namespace myriad::detail {

/// "true" or "false".
bool parse_switch(const std::string& text);
double parse_real(const std::string& text);
/// A whole number, which may be typed as 1e6.
int64_t parse_count(const std::string& text);
int parse_small_count(const std::string& text);
uint64_t parse_seed(const std::string& text);
/// As 512M or 4G, in powers of 1024.
uint64_t parse_bytes(const std::string& text);
/// A value, a list a,b,c, or a range from:to:count.
std::vector<double> parse_reals(const std::string& text);
/// A list whose items may be fractions, such as 1/3,2/3.
std::vector<double> parse_fractions(const std::string& text);
/// A list of ROWSxCOLUMNS, LAYERSxROWSxCOLUMNS, or one side of a square.
std::vector<std::vector<int64_t>> parse_sizes(const std::string& text);
/// The reverse of that.
std::string sizes_text(const std::vector<std::vector<int64_t>>& sizes);

}  // namespace myriad::detail
