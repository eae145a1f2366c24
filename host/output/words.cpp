#include "host/output/words.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace myriad::detail {

const char* backend_name(BackendKind backend) { return backend == BackendKind::kCuda ? "cuda" : "cpu"; }

std::string significant(double value, int digits) {
  if (std::isnan(value)) return "-";
  const double size = std::abs(value);
  if (value == 0 || std::isinf(value)) return fmt::format("{}", value + 0.0);
  if (size < 1e-4 || size >= 1e9) return fmt::format("{:.{}e}", value, digits - 1);
  return fixed(value, std::max(0, digits - 1 - static_cast<int>(std::floor(std::log10(size)))));
}

std::string fixed(double value, int decimals) {
  return std::isnan(value) ? "-" : fmt::format("{:.{}f}", value, decimals);
}

std::string to_precision_of(double value, double error) {
  if (!(error > 0) || !std::isfinite(value) || !std::isfinite(error)) {
    return std::isnan(value) ? "-" : fmt::format("{:.8g}", value);
  }
  const int last_digit = static_cast<int>(std::floor(std::log10(error))) - 1;
  if (last_digit >= -10 && std::abs(value) < 1e12) return fixed(value, std::max(0, -last_digit));
  const int first_digit = static_cast<int>(std::floor(std::log10(std::max(std::abs(value), error))));
  return fmt::format("{:.{}e}", value, std::clamp(first_digit - last_digit, 1, 16));
}

std::string with_error(double value, double error) {
  return to_precision_of(value, error) + (std::isnan(error) ? "" : " ± " + significant(error, 2));
}

double exact_or_undefined(const Entry& entry, const std::string& name) {
  const auto found = std::ranges::find(entry.exact, name, &NamedValue::name);
  return found == entry.exact.end() ? kUndefined : found->value;
}

std::string describe_run(const Result& result) {
  const Device& device = result.device;
  std::string text = fmt::format("{} ({}", backend_name(device.backend), device.name);
  if (device.backend == BackendKind::kCpu)
    text += fmt::format(", {} thread{}", device.threads, device.threads == 1 ? "" : "s");
  if (result.ranks > 1) text += fmt::format(", on each of {} ranks", result.ranks);
  text += fmt::format("), {} s", significant(result.seconds, 3));
  if (result.updates > 0)
    text += fmt::format(", {} updates per ns", significant(1e-9 * result.updates / result.seconds, 3));
  return text;
}

std::vector<Warning> shown_warnings(const Entry& entry) {
  constexpr int kNamesShown = 4;
  std::vector<Warning> shown;
  std::vector<int> counts;
  for (const Warning& warning : entry.warnings) {
    const size_t at = std::ranges::find(shown, warning.code, &Warning::code) - shown.begin();
    if (at == shown.size() || warning.variable.empty()) {
      shown.push_back(warning);
      counts.push_back(0);
    } else if (++counts[at] <= kNamesShown) {
      shown[at].message += (counts[at] == 1 ? " (likewise " : ", ") + warning.variable;
    }
  }
  for (size_t i = 0; i < shown.size(); ++i) {
    if (counts[i] > kNamesShown) shown[i].message += fmt::format(" and {} more", counts[i] - kNamesShown);
    if (counts[i] > 0) shown[i].message += ")";
  }
  return shown;
}

}  // namespace myriad::detail
