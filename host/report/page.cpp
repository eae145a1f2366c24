#include <fmt/format.h>

#include <algorithm>

#include "host/files/file.hpp"
#include "host/output/entry_table.hpp"
#include "host/output/lattice_words.hpp"
#include "host/output/words.hpp"
#include "host/report/chart.hpp"
#include "host/report/plots.hpp"
#include "myriad/version.hpp"

namespace myriad {
namespace detail {
namespace {

// These keep a page under 3 MB.
constexpr size_t kPlottedVariables = 40;
constexpr size_t kTableRows = 1000;
constexpr size_t kListedWarnings = 30;

constexpr const char* kStyle = R"(
body{font:15px/1.45 system-ui,sans-serif;color:#1c2430;background:#fff;max-width:1360px;margin:0 auto;padding:16px 24px}
h1{font-size:21px;margin:8px 0 0}h2{font-size:17px;margin:26px 0 4px}h1,h2,li,figcaption{overflow-wrap:anywhere}
p{margin:6px 0}.aside,figcaption{color:#586273;font-size:13px}
.verdict{border-left:5px solid #1a7f4b;background:#eef8f2;padding:8px 14px;margin:14px 0}
.verdict.doubt{border-color:#c2410c;background:#fff4ec}.verdict ul{margin:4px 0;padding-left:20px}
.table{overflow-x:auto}.table+.table{margin-top:16px}table{border-collapse:collapse;font-variant-numeric:tabular-nums}
td,th{padding:3px 12px;text-align:right;border-bottom:1px solid #e3e7ed;white-space:nowrap}
td:first-child,th:first-child{text-align:left;padding-left:0}
.plots{display:grid;grid-template-columns:repeat(auto-fill,minmax(240px,1fr));gap:8px 12px;align-items:end}
.curves{grid-template-columns:repeat(auto-fill,minmax(380px,1fr))}.band{fill:currentColor;opacity:.22}
.marks{stroke:currentColor;stroke-linecap:round;stroke-width:5}
figure{margin:0}.wide{grid-column:1/-1}svg,img{display:block;width:100%}
img{image-rendering:pixelated;border:1px solid #c5ccd6;max-height:420px;object-fit:contain}
text{font-size:11px;fill:#586273}.grid{stroke:#e3e7ed;fill:none}
.c0{color:#1d5fb4}.c1{color:#d9730d}.c2{color:#1a8f6a}.c3{color:#b4489a}.c4{color:#6b5bd2}.c5{color:#8a6d1f}.limit{color:#586273;stroke-dasharray:4 3}
.bars{color:#b7cfee;fill:currentColor}.interval{color:#fdebc8;fill:currentColor}
.line{fill:none;stroke:currentColor;stroke-width:1.5;stroke-linejoin:round}.thin{stroke-width:.7;opacity:.8}
.cloud,.points{stroke:#1d5fb4;stroke-linecap:round;stroke-width:4}.cloud{stroke-width:2;opacity:.55}
.divergent{stroke:#d1242f;stroke-linecap:round;stroke-width:4;opacity:.85}
.key{white-space:nowrap;margin-left:6px;border-left:10px solid;padding-left:3px;-webkit-text-fill-color:#586273}
)";

std::string section(const std::string& heading, const std::string& plots) {
  return plots.empty() ? "" : fmt::format("<h2>{}</h2>\n<div class=\"plots\">{}</div>\n", escape_html(heading), plots);
}

std::string aside(const std::string& text) { return "<p class=\"aside\">" + escape_html(text) + "</p>\n"; }

std::string remarked_section(const std::string& heading, const RemarkedPlots& figures, const char* style) {
  if (figures.remark.empty()) return "";
  return fmt::format("<h2>{}</h2>\n{}<div class=\"{}\">{}</div>\n", heading, aside(figures.remark), style,
                     figures.plots);
}

std::string verdict(const Result& result) {
  const bool with_size = has_several_sizes(result);
  std::string items;
  size_t count = 0;
  for (const Entry& entry : result.entries) {
    for (const Warning& warning : shown_warnings(entry)) {
      if (++count > kListedWarnings) continue;
      const std::string beta = result.entries.size() > 1 ? entry_label(entry, with_size) + ": " : "";
      items += fmt::format("<li>{}{}{}</li>", warning.convergence ? "" : "Note: ", beta,
                           escape_html((warning.variable.empty() ? "" : warning.variable + ": ") + warning.message));
    }
  }
  for (const Warning& warning : curve_warnings(result))
    items += (warning.convergence ? "<li>" : "<li>Note: ") + escape_html(warning.variable + ": " + warning.message) +
             "</li>";
  if (count > kListedWarnings)
    items += fmt::format("<li>and {} more, which --json lists</li>", count - kListedWarnings);
  return fmt::format(
      "<div class=\"verdict{}\"><strong>{}</strong><ul>{}</ul></div>\n", result.converged() ? "" : " doubt",
      result.converged() ? "No check found a problem: the chains agree, and the run is long enough for its error bars."
                         : "Do not rely on these estimates yet.",
      items);
}

std::string table(const TextRows& rows) {
  if (rows.empty()) return "";
  std::string html = "<div class=\"table\"><table>";
  for (size_t i = 0; i < std::min(rows.size(), kTableRows + 1); ++i) {
    html += "<tr>";
    for (const std::string& cell : rows[i])
      html += fmt::format("<{0}>{1}</{0}>", i == 0 ? "th" : "td", escape_html(cell));
    html += "</tr>\n";
  }
  return html + "</table></div>\n" +
         (rows.size() > kTableRows + 1 ? aside(fmt::format("These are the first {} rows; --json has all.", kTableRows))
                                       : "");
}

/// Where there are too many, those with the fewest effective draws, and parameters first.
std::string variable_sections(const Entry& entry, const std::string& suffix) {
  std::vector<size_t> chosen;
  for (size_t i = 0; i < entry.kept.names.size(); ++i) {
    // A lattice's energy per spin would only repeat the plots of its energy.
    if (entry.variables[i].ess > 0 && !(entry.beta && entry.variables[i].name == "energy_per_spin"))
      chosen.push_back(i);
  }
  std::string html;
  if (chosen.size() > kPlottedVariables) {
    const bool mixed = !std::ranges::all_of(entry.variables, &Variable::is_parameter);
    html = aside(fmt::format("Plots are of the {} variables with the fewest effective draws{}.", kPlottedVariables,
                             mixed ? ", parameters first" : ""));
    std::ranges::sort(chosen, {},
                      [&](size_t i) { return std::pair(!entry.variables[i].is_parameter, entry.variables[i].ess); });
    chosen.resize(kPlottedVariables);
    std::ranges::sort(chosen);
  }
  for (const size_t i : chosen) html += section(entry.variables[i].name + suffix, variable_plots(entry, i));
  return html;
}

std::string curves(const Result& result) {
  const std::string plots = ladder_plots(result) + temperature_plots(result);
  if (plots.empty()) return "";
  std::string notes;
  for (const std::string& note : ladder_notes(result)) notes += aside(note);
  return "<h2>Curves</h2>\n<div class=\"plots curves\">" + plots + "</div>\n" + notes +
         (result.crossings.empty() ? "" : table(crossing_rows(result)));
}

std::string one_entry(const Result& result) {
  const Entry& entry = result.entries[0];
  if (entry.draws == 0) return "";
  const EntryTable figures = entry_table(result, entry);
  std::string html = table(figures.rows) + table(figures.containers);
  for (const std::string& note : figures.notes) html += aside(note);
  return html + remarked_section("Where paths diverged", divergence_plots(entry), "plots") +
         remarked_section("Energy", energy_plots(entry), "plots curves") + curves(result) +
         section("Lattice", lattice_pictures(result)) + section("Latent path", path_plot(entry)) +
         variable_sections(entry, "") + section("Pairs", entry.beta ? "" : pair_plots(entry));
}

std::string temperatures(const Result& result) {
  const auto slowness = [](const Entry& entry) {
    return entry.draws > 0 && entry.variables[0].tau > 0 ? entry.variables[0].tau : 0;
  };
  const Entry& slowest = *std::ranges::max_element(result.entries, {}, slowness);
  return curves(result) + "<h2>Runs</h2>\n" + table(temperature_rows(result)) +
         section("Lattices", lattice_pictures(result)) +
         variable_sections(slowest,
                           " at " + entry_label(slowest, has_several_sizes(result)) + ", where the chains are slowest");
}

}  // namespace
}  // namespace detail

std::string to_html(const Result& result) {
  using namespace detail;
  const std::string body =
      result.entries.empty() ? "" : (result.entries.size() == 1 ? one_entry(result) : temperatures(result));
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<title>{0}</title><style>{1}</style></head><body>
<h1>{0}</h1>
{2}{3}{4}</body></html>
)",
                     escape_html(result.title), kStyle, verdict(result), body,
                     aside(fmt::format("Myriad {} on {}.", kVersion, describe_run(result))));
}

void require_report_file(const std::string& path) { detail::require_writable(path, "`report`"); }

void write_report(const Result& result, const std::string& path) {
  detail::AtomicFile file(path);
  file.write(to_html(result));
  file.commit();
}

}  // namespace myriad
