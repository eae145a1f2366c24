#include "host/sample/rejections.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "host/base/warning_code.hpp"

namespace myriad::detail {
namespace {

/// The first few chains whose kept proposal has a mark above `floor`.
std::vector<int64_t> chains_to_examine(const Chains& chains, double floor) {
  // The host is some hundred times slower than the chains.
  constexpr double kAffordableCost = 2e7;
  std::vector<int64_t> chosen = chains.above(chains.rows().rejected(), floor);
  const auto most = static_cast<size_t>(std::clamp(kAffordableCost / chains.evaluation().cost(), 2.0, 64.0));
  chosen.resize(std::min(chosen.size(), most));
  return chosen;
}

std::vector<Explanation> explain_proposals(const std::vector<int64_t>& chosen, const Chains& chains,
                                           const StanModel& model) {
  const int dimension = chains.rows().dimension;
  const std::vector<double> positions = chains.values_of(chosen, chains.rows().rejected() + 1, dimension);
  std::vector<Explanation> found;
  for (size_t i = 0; i < chosen.size(); ++i) {
    const std::span<const double> position = std::span(positions).subspan(i * dimension, dimension);
    if (std::optional<Explanation> why = model.explain(position, chains.evaluation().transformed()))
      found.push_back(std::move(*why));
  }
  return found;
}

}  // namespace

void stop_at_fatal_error(const Chains& chains, const StanModel& model) {
  constexpr double kHighestMark = std::numeric_limits<float>::max();
  if (!model.may_be_fatal()) return;
  const std::vector<int64_t> chosen = chains_to_examine(chains, kHighestMark);
  for (const Explanation& why : explain_proposals(chosen, chains, model)) {
    if (why.is_fatal) throw RunError(why.in_full);
  }
  // An earlier line rejected them, so they make way for later proposals.
  if (!chosen.empty()) chains.set_values(chosen, chains.rows().rejected(), std::vector(chosen.size(), kHighestMark));
}

void explain_rejections(Entry& entry, const Chains& chains, const StanModel& model) {
  constexpr size_t kMostLines = 3;
  const auto warning =
      std::ranges::find_if(entry.warnings, [](const Warning& each) { return each.code == codes::kNanDensity; });
  if (warning == entry.warnings.end()) return;
  const std::vector<Explanation> found =
      explain_proposals(chains_to_examine(chains, static_cast<double>(entry.warmup)), chains, model);
  std::vector<std::pair<int, const Explanation*>> lines;
  for (const Explanation& why : found) {
    const auto same = std::ranges::find_if(lines, [&](const auto& line) { return line.second->place == why.place; });
    ++(same == lines.end() ? lines.emplace_back(0, &why) : *same).first;
  }
  std::ranges::stable_sort(lines, std::greater<>(), &std::pair<int, const Explanation*>::first);
  const std::vector<double> counts = chains.counts();
  std::string text = fmt::format("{:.0f} of {:.0f} proposals were rejected", counts[chains.rows().invalid()],
                                 counts[chains.rows().tried(0)]);
  for (size_t i = 0; i < std::min(kMostLines, lines.size()); ++i) {
    const auto& [count, why] = lines[i];
    text += lines.size() == 1 ? " at "
                              : fmt::format("{} about {:.0f}% at ", i == 0 ? ":" : ",",
                                            100.0 * count / static_cast<double>(found.size()));
    text += fmt::format("{} ({})", why->place, why->message);
  }
  if (lines.empty()) text += ", where rounding left the log density undefined";
  warning->code = codes::kRejected;
  if (!found.empty() && std::ranges::all_of(found, &Explanation::is_intended)) warning->convergence = false;
  warning->message =
      text +
      (warning->convergence ? "; the posterior is cut off there, so declare bounds that keep the chains inside" : "");
}

void explain_missing_values(Entry& entry, const LoadedModel& model,
                            const std::vector<std::span<const double>>& parameters) {
  constexpr int kMostTries = 8;
  const Draws& kept = entry.kept;
  std::map<std::string, std::span<const double>> draws;
  for (size_t v = 0; v < kept.names.size() && entry.has_warning(codes::kNonFinite); ++v)
    draws[kept.names[v]] = kept.variable(v);
  const std::vector<ParameterShape>& moved = model.whole_shape().parameters;
  std::optional<Explanation> why;
  int tries = 0;
  for (Warning& warning : entry.warnings) {
    if (warning.code != codes::kNonFinite || !draws.contains(warning.variable)) continue;
    const std::span<const double> values = draws[warning.variable];
    for (size_t i = 0; i < values.size() && !why && tries < kMostTries; ++i) {
      if (!std::isnan(values[i])) continue;
      std::vector<double> position(moved.size());
      std::ranges::transform(moved, position.begin(),
                             [&](const ParameterShape& each) { return parameters[each.row][i]; });
      why = model.stan()->explain(position, false, true);
      ++tries;
    }
    if (why && std::ranges::any_of(values, [](double value) { return std::isnan(value); })) {
      warning.message += fmt::format("; one failed at {} ({})", why->place, why->message);
    } else if (std::ranges::all_of(
                   values, [&](double value) { return !std::isfinite(value) && same_number(value, values[0]); })) {
      warning = {codes::kConstant, warning.variable,
                 std::isnan(values[0]) ? "it is undefined in every kept draw, as if never assigned"
                                       : fmt::format("it is {} in every kept draw", values[0])};
    }
  }
}

}  // namespace myriad::detail
