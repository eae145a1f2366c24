// Figures and names as people read them, for tables and pages alike.
#pragma once

#include <string>
#include <vector>

#include "myriad/result.hpp"

namespace myriad::detail {

using TextRows = std::vector<std::vector<std::string>>;

const char* backend_name(BackendKind backend);

/// "-" for an undefined figure.
std::string significant(double value, int digits);
std::string fixed(double value, int decimals);
/// With the digits that an error of this size leaves meaningful.
std::string to_precision_of(double value, double error);
std::string with_error(double value, double error);
double exact_or_undefined(const Entry& entry, const std::string& name);

/// The back end, time and rate.
std::string describe_run(const Result& result);

/// Warnings of one kind are merged.
std::vector<Warning> shown_warnings(const Entry& entry);

}  // namespace myriad::detail
