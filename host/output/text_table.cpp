#include "host/output/text_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "host/base/stop_reason.hpp"
#include "host/base/validate.hpp"
#include "host/output/chain_table.hpp"
#include "host/output/entry_table.hpp"
#include "host/output/lattice_words.hpp"
#include "myriad/sample.hpp"
#include "myriad/selftest.hpp"
#include "myriad/version.hpp"

namespace myriad {
namespace detail {
namespace {

size_t characters(const std::string& utf8) {
  return std::ranges::count_if(utf8, [](char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace

std::string printable(std::string_view text) {
  std::string result(text);
  std::ranges::replace_if(result, [](unsigned char c) { return c < 0x20 || c == 0x7F; }, ' ');
  return result;
}

std::string align(const TextRows& rows) {
  std::vector<size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], characters(row[i]));
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line;
    for (size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - characters(row[i]), ' ');
      line += i == 0 ? printable(row[i]) + padding : "  " + padding + printable(row[i]);
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
  }
  return text;
}

}  // namespace detail

std::string to_table(const DeviceList& list) {
  detail::TextRows rows{{"name", "--backend", "--device", "processors", "memory"}};
  for (const Device& device : list.devices) {
    rows.push_back({device.name, detail::backend_name(device.backend), std::to_string(device.index),
                    std::to_string(device.threads), detail::format_bytes(static_cast<double>(device.memory))});
  }
  return detail::align(rows) + (list.why_no_gpu.empty() ? "" : "\nNo GPU: " + list.why_no_gpu + ".\n");
}

std::string to_table(const std::vector<ModelInfo>& models) {
  std::string text;
  for (const ModelInfo& model : models) {
    text += fmt::format("{}{}\n  {}\n  data:      {}\n  variables: {}\n  samplers:  {}\n", text.empty() ? "" : "\n",
                        model.name, model.description, model.data, fmt::join(model.variables, ", "),
                        fmt::join(model.samplers, ", "));
  }
  return text;
}

std::string to_table(const SelfTest& test) {
  detail::TextRows rows{{"device", "check", "finding", "updates/ns", "result"}};
  for (const SelfTest::Check& check : test.checks) {
    rows.push_back({check.device.name, check.name, check.finding, detail::significant(check.updates_per_ns, 3),
                    check.passed ? "pass" : "FAIL"});
  }
  const Device& best = test.best;
  detail::TextRows rates{{"work", "updates/ns"}};
  for (const SelfTest::Rate& rate : test.rates)
    rates.push_back({rate.work, detail::significant(rate.updates_per_ns, 3)});
  const std::string device =
      best.backend == BackendKind::kCuda
          ? fmt::format("{}, compute capability {:.1f}, {} multiprocessors, {}; {}", best.name, best.capability / 10.0,
                        best.threads, detail::format_bytes(static_cast<double>(best.memory)), best.driver)
          : fmt::format("CPU with {}, {} threads", best.name, best.threads);
  return detail::align(rows) + (test.why_no_gpu.empty() ? "" : "\nNo GPU was tested: " + test.why_no_gpu + ".\n") +
         fmt::format("\nFor a report:\n```\nMyriad {}: the self-test {}\n{}\n{}```\n", kVersion,
                     test.passed() ? "passed" : "FAILED", device, test.rates.empty() ? "" : detail::align(rates));
}

std::string to_table(const Result& result) {
  using detail::printable;
  std::string text = printable(result.title) + "\n" + (result.seconds > 0 ? detail::describe_run(result) + "\n" : "");
  const bool several = result.entries.size() > 1;
  if (several) text += "\n" + detail::align(detail::temperature_rows(result));
  const bool with_size = detail::has_several_sizes(result);
  std::string remarks;
  for (const std::string& note : detail::ladder_notes(result)) remarks += note + "\n";
  const auto undrawn = [&](const Entry& entry) {
    return several && entry.draws == 0 && detail::stopped_by(entry, detail::StopReason::kMaxSeconds);
  };
  if (const auto count = std::ranges::count_if(result.entries, undrawn); count > 0) {
    remarks += fmt::format("warning: time ran out before any draw at {} of the {} temperatures; raise --max-seconds\n",
                           count, result.entries.size());
  }
  for (const Entry& entry : result.entries) {
    if (undrawn(entry)) continue;
    if (entry.finite_chain) text += detail::describe_chain(*entry.finite_chain);
    if (!several && entry.draws > 0) {
      const detail::EntryTable table = detail::entry_table(result, entry);
      for (const detail::TextRows* rows : {&table.rows, &table.containers})
        text += rows->empty() ? "" : "\n" + detail::align(*rows);
      for (const std::string& note : table.notes) remarks += printable(note) + "\n";
    }
    for (const Warning& warning : detail::shown_warnings(entry)) {
      remarks += warning.convergence ? "warning: " : "note: ";
      if (several) remarks += detail::entry_label(entry, with_size) + ": ";
      remarks += printable((warning.variable.empty() ? "" : warning.variable + ": ") + warning.message) + "\n";
    }
  }
  if (!result.curves.empty()) text += "\nReweighted:\n" + detail::align(detail::curve_rows(result));
  if (!result.crossings.empty()) text += "\n" + detail::align(detail::crossing_rows(result));
  for (const Warning& warning : detail::curve_warnings(result))
    remarks += (warning.convergence ? "warning: " : "note: ") + warning.variable + ": " + warning.message + "\n";
  return remarks.empty() ? text : text + "\n" + remarks;
}

}  // namespace myriad
