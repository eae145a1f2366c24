#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/files/png.hpp"
#include "host/report/chart.hpp"
#include "host/report/plots.hpp"
#include "myriad/detail/simd/portability.hpp"

namespace myriad::detail {
namespace {

std::string base64(std::string_view bytes) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (size_t first = 0; first < bytes.size(); first += 3) {
    const std::string_view group = bytes.substr(first, 3);
    uint32_t bits = 0;
    for (size_t i = 0; i < group.size(); ++i) bits |= uint32_t{static_cast<uint8_t>(group[i])} << (16 - 8 * i);
    for (size_t i = 0; i < 4; ++i) text += i <= group.size() ? kDigits[bits >> (18 - 6 * i) & 63] : '=';
  }
  return text;
}

Derived estimate_of(const Entry& entry, const std::string& name) {
  if (const auto found = std::ranges::find(entry.derived, name, &Derived::name); found != entry.derived.end())
    return *found;
  return {name, entry.variable(name).mean, entry.variable(name).mcse};
}

std::string curve(const std::vector<const Entry*>& entries, const std::string& name, bool by_temperature) {
  std::vector<double> x;
  std::vector<double> means;
  std::vector<double> lows;
  std::vector<double> highs;
  std::vector<double> exact;
  for (const Entry* entry : entries) {
    const Derived estimate = estimate_of(*entry, name);
    const auto known = std::ranges::find(entry->exact, name, &NamedValue::name);
    x.push_back(by_temperature ? 1 / entry->beta.value_or(0) : entry->beta.value_or(0));
    means.push_back(estimate.mean);
    lows.push_back(estimate.mean - 2 * estimate.mcse);
    highs.push_back(estimate.mean + 2 * estimate.mcse);
    exact.push_back(known == entry->exact.end() ? kUndefined : known->value);
  }
  Chart chart(name + (by_temperature ? " by temperature" : " by beta"), Range().cover(x).padded(),
              Range().cover(means).cover(lows).cover(highs).cover(exact).padded(), 300, 220);
  chart.line(x, exact, "c1");
  chart.strokes(x, lows, highs, "c0");
  chart.dots(x, means, "points");
  const bool any_exact = std::ranges::any_of(exact, [](double value) { return std::isfinite(value); });
  return chart.html(std::string(R"(<span class="key c0">± 2 mcse</span>)") +
                    (any_exact ? R"(<span class="key c1">exact</span>)" : ""));
}

}  // namespace

std::string lattice_pictures(const Result& result) {
  std::string html;
  for (const Entry& entry : result.entries) {
    const Picture& picture = entry.picture;
    if (picture.pixels.empty()) continue;
    std::string png;
    write_png(
        picture.width, picture.height, 8, [&](int64_t row) { return &picture.pixels[row * picture.width]; },
        [&](std::string_view bytes) { png += bytes; });
    html += fmt::format(
        R"(<figure><figcaption>beta = {:.6g}</figcaption><img alt="The first chain's last state; up is white" src="data:image/png;base64,{}"></figure>)",
        entry.beta.value_or(kUndefined), base64(png));
  }
  return html;
}

std::string temperature_plots(const Result& result) {
  constexpr int64_t kMostPoints = 1000;
  std::vector<const Entry*> entries;
  for (size_t i = 0; i < result.entries.size(); i += divide_up(std::ssize(result.entries), kMostPoints)) {
    if (result.entries[i].draws > 0) entries.push_back(&result.entries[i]);
  }
  if (entries.size() < 2) return "";
  std::ranges::sort(entries, {}, &Entry::beta);
  std::string html;
  for (const char* name : {"energy_per_spin", "abs_magnetization", "specific_heat", "susceptibility", "binder"})
    html += curve(entries, name, entries[0]->beta > 0);
  return html;
}

}  // namespace myriad::detail
