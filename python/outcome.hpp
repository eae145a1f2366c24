// What a command leaves, as Python sees it. Arrays are views, each of which keeps its Outcome alive.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <myriad/sample.hpp>

#include "python/draw_store.hpp"

namespace myriad::python {

namespace nb = nanobind;

template <class T>
using View = nb::ndarray<nb::numpy, T>;

struct Outcome {
  Result result;
  std::shared_ptr<std::deque<DrawStore::Held>> draws;  ///< null unless they were kept

  [[nodiscard]] std::vector<std::string> names(size_t entry) const {
    if (!draws) return result.entries.at(entry).kept.names;
    return entry < draws->size() ? (*draws)[entry].shape.names : std::vector<std::string>();
  }

  [[nodiscard]] std::vector<std::string> record_names(size_t entry) const {
    if (!draws) return result.entries.at(entry).sampler_records.names;
    if (entry >= draws->size() || !(*draws)[entry].shape.has_records) return {};
    return {std::begin(kSamplerRecords), std::end(kSamplerRecords)};
  }

  /// As (chain, draw, name), like the next.
  View<double> values(size_t entry) {
    return draws ? view(draws->at(entry), 0, draws->at(entry).shape.names.size()) : view(result.entries.at(entry).kept);
  }

  View<double> records(size_t entry) {
    if (!draws) return view(result.entries.at(entry).sampler_records);
    return view(draws->at(entry), draws->at(entry).shape.names.size(), record_names(entry).size());
  }

  std::optional<View<int8_t>> state(size_t entry) {
    Entry& own = result.entries.at(entry);
    const std::vector<size_t> sides(own.size.begin(), own.size.end());
    if (own.state.empty()) return std::nullopt;
    return View<int8_t>(own.state.data(), sides.size(), sides.data());
  }

  [[nodiscard]] std::vector<std::string> fields() const {
    std::vector<std::string> found;
    if (!result.data) return found;
    for (const auto& [name, field] : *result.data) found.push_back(name);
    return found;
  }

  /// `name` is one of `fields`.
  [[nodiscard]] View<const double> field(const std::string& name) const {
    const DataField& own = result.data->at(name);
    std::vector<size_t> shape(own.shape.begin(), own.shape.end());
    if (shape.empty() && own.values.size() != 1) shape = {own.values.size()};
    return {own.values.data(), shape.size(), shape.data()};
  }

  [[nodiscard]] auto codings() const {
    std::vector<std::tuple<std::string, std::vector<std::string>, std::string>> all;
    all.reserve(result.codings.size());
    for (const Coding& coding : result.codings) all.emplace_back(coding.field, coding.labels, coding.size);
    return all;
  }

 private:
  static View<double> view(const DrawStore::Held& held, size_t first, size_t count) {
    return View<double>(held.values.get() + first, {size_t(held.shape.chains), size_t(held.filled), count}, {},
                        {held.width(), held.row(), 1});
  }

  static View<double> view(Draws& kept) {
    return View<double>(kept.values.data(), {size_t(kept.chains), size_t(kept.length), kept.names.size()}, {},
                        {kept.length, 1, kept.chains * kept.length});
  }
};

inline void bind_outcome(nb::module_& module) {
  constexpr auto kView = nb::rv_policy::reference_internal;
  nb::class_<Outcome>(module, "Outcome")
      .def("json", [](const Outcome& self) { return to_json(self.result); })
      .def("table", [](const Outcome& self) { return to_table(self.result); })
      .def("html", [](const Outcome& self) { return to_html(self.result); })
      .def("write_report", [](const Outcome& self, const std::string& path) { write_report(self.result, path); })
      .def("entries", [](const Outcome& self) { return self.result.entries.size(); })
      .def("converged", [](const Outcome& self) { return self.result.converged(); })
      .def("has_every_draw", [](const Outcome& self) { return self.draws || self.result.command == "generate"; })
      .def("names", &Outcome::names)
      .def("draws", &Outcome::values, kView)
      .def("record_names", &Outcome::record_names)
      .def("records", &Outcome::records, kView)
      .def("state", &Outcome::state, kView)
      .def("fields", &Outcome::fields)
      .def("field", &Outcome::field, kView)
      .def("codings", &Outcome::codings)
      .def("sizes", [](const Outcome& self) { return self.result.sizes; });
}

}  // namespace myriad::python
