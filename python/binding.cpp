// myriad._core: the public C++ API, for the Python package to wrap. Settings arrive as a command line's texts. No run
// calls back into Python: each is given a Job, which another thread watches.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <mutex>
#include <myriad/data_frame.hpp>
#include <myriad/selftest.hpp>
#include <myriad/setting_list.hpp>
#include <myriad/version.hpp>
#include <numeric>

#include "python/outcome.hpp"

namespace myriad::python {
namespace {

using Texts = std::vector<std::pair<std::string, std::string>>;
using Numbers = nb::ndarray<const double, nb::c_contig, nb::device::cpu>;
using Fields = std::map<std::string, Numbers>;
using Series = nb::ndarray<const double, nb::ndim<2>, nb::device::cpu>;
using Labels = std::vector<std::string>;
using Cells = std::variant<Labels, nb::ndarray<const double, nb::ndim<1>, nb::device::cpu>>;
/// A name, the columns, and whether they have a header.
using Frame = std::tuple<std::string, std::vector<std::pair<std::string, Cells>>, bool>;
using FrameOrArray = std::optional<std::variant<Frame, Numbers>>;
/// The fields that are numbers, the faults of the others, and whether they stand for a whole file.
using NamedData = std::tuple<Fields, std::map<std::string, std::string>, bool>;

class Job {
 public:
  void cancel() { cancelled_ = true; }
  [[nodiscard]] std::function<bool()> question() const {
    return [this] { return cancelled_.load(); };
  }

  /// The fraction done, whether warm-up is still on, and any notices since the last call.
  std::tuple<double, bool, std::string> progress() {
    const std::lock_guard lock(mutex_);
    return {progress_.fraction, progress_.warming_up, std::exchange(notice_, {})};
  }

  /// For a page that the caller writes after the run, and that may replace none of the run's files.
  void reserve_report(const std::string& path) {
    require_report_file(path);
    files_.push_back({"`report`", path, true});
  }
  /// For draws that the caller has read, and that no output may replace.
  void reserve_input(const std::string& path) { files_.push_back({"the draws", path}); }
  [[nodiscard]] const std::vector<FileUse>& files() const { return files_; }

  /// For settings that have `interrupted` and `on_notice`.
  void attend(auto& settings) {
    settings.interrupted = question();
    settings.on_notice = [this](const std::string& notice) {
      const std::lock_guard lock(mutex_);
      notice_ += "myriad: " + notice + "\n";
    };
  }

  void watch(RunControl& control) {
    control.other_files = files_;
    attend(control);
    control.on_progress = [this](const Progress& progress) {
      const std::lock_guard lock(mutex_);
      progress_ = progress;
    };
  }

 private:
  std::atomic<bool> cancelled_ = false;
  std::mutex mutex_;
  Progress progress_{.warming_up = true};
  std::string notice_;
  std::vector<FileUse> files_;
};

template <class Settings>
void set_all(Settings& settings, const Texts& texts) {
  const std::vector<Setting> known = list_settings(settings);
  for (const auto& [name, text] : texts) {
    const auto found = std::ranges::find(known, name, &Setting::name);
    if (found == known.end()) throw InputError("there is no setting " + name);
    found->set(text);
  }
}

template <class Settings>
Outcome run(Job& job, Settings& settings, bool keep_draws, Result (*command)(const Settings&)) {
  DrawStore store(settings.max_memory);
  job.watch(settings);
  settings.draw_sink = keep_draws ? &store : nullptr;
  Result result = command(settings);
  return {std::move(result),
          keep_draws ? std::make_shared<std::deque<DrawStore::Held>>(std::move(store.entries)) : nullptr};
}

std::map<std::string, DataField> to_fields(const Fields& arrays) {
  std::map<std::string, DataField> fields;
  for (const auto& [name, array] : arrays)
    fields[name] = {
        {array.data(), array.data() + array.size()}, 0, {array.shape_ptr(), array.shape_ptr() + array.ndim()}};
  return fields;
}

DataFrame to_frame(const Frame& given) {
  const auto& [name, columns, has_header] = given;
  DataFrame frame{name, {}, has_header};
  for (const auto& [title, cells] : columns) {
    DataFrame::Column& column = frame.columns.emplace_back(DataFrame::Column{title});
    if (const Labels* texts = std::get_if<Labels>(&cells)) {
      column.texts = *texts;
      continue;
    }
    const auto numbers = std::get<1>(cells).view();
    column.numbers.resize(numbers.shape(0));
    for (size_t row = 0; row < numbers.shape(0); ++row) column.numbers[row] = numbers(row);
  }
  return frame;
}

std::vector<double> to_site_fields(const std::variant<Frame, Numbers>& given, const std::vector<int64_t>& sides) {
  if (const Frame* frame = std::get_if<Frame>(&given))
    return field_from_frame(to_frame(*frame), sides.size() == 3 ? sides[0] * sides[1] : sides[0], sides.back());
  const auto& field = std::get<Numbers>(given);
  if (!std::ranges::equal(sides, std::span(field.shape_ptr(), field.ndim())))
    throw InputError("`field` must be a number, or an array of the lattice's shape");
  return {field.data(), field.data() + field.size()};
}

std::vector<Bond> to_bonds(const std::variant<Frame, Numbers>& given, IsingSettings& settings) {
  if (const Frame* frame = std::get_if<Frame>(&given))
    return bonds_from_frame(to_frame(*frame), settings.model, settings.file_notes);
  const auto& rows = std::get<Numbers>(given);
  std::vector<Bond> bonds;
  for (const double* bond = rows.data(); bond != rows.data() + rows.size(); bond += 3)
    bonds.push_back({std::llround(bond[0]), std::llround(bond[1]), bond[2]});
  return bonds;
}

Outcome run_lattice(Job& job, const Texts& texts, const FrameOrArray& field, const FrameOrArray& bonds, bool keep_draws,
                    std::optional<bool> keep_state) {
  constexpr double kMostSpinsUnasked = 1 << 24;
  IsingSettings settings;
  set_all(settings, texts);
  settings.interrupted = job.question();
  finish_settings(settings, [&](const std::string& name) {
    return std::ranges::count(texts, name, &Texts::value_type::first) > 0;
  });
  IsingModel& model = settings.model;
  std::vector<int64_t> sides{model.rows, model.columns};
  if (model.layers > 0) sides.insert(sides.begin(), model.layers);
  if (bonds) model.bonds = to_bonds(*bonds, settings);
  if (field) model.site_fields = to_site_fields(*field, sides);
  double spins = 0;
  for (const std::vector<int64_t>& size :
       settings.sizes.empty() ? std::vector<std::vector<int64_t>>{sides} : settings.sizes)
    spins += std::accumulate(size.begin(), size.end(), static_cast<double>(settings.betas.size()),
                             std::multiplies<double>());
  settings.keep_state = keep_state.value_or(spins <= kMostSpinsUnasked);
  return run(job, settings, keep_draws, run_ising);
}

/// The text of a header and that of a Stan program, of which one at most is not empty; the data; and the labels of its
/// categories.
using GivenModel = std::tuple<std::string, std::string, std::variant<Frame, NamedData>, std::map<std::string, Labels>>;

template <class Settings>
void set_model(Settings& settings, const Texts& texts, const GivenModel& model) {
  set_all(settings, texts);
  const auto& [source, stan, data, categories] = model;
  settings.source = source;
  settings.stan = stan;
  settings.categories = categories;
  if (const Frame* frame = std::get_if<Frame>(&data)) {
    settings.data_frame = std::make_shared<const DataFrame>(to_frame(*frame));
  } else {
    const auto& [fields, faults, whole] = std::get<NamedData>(data);
    settings.data = to_fields(fields);
    settings.unusable_data = faults;
    settings.data_is_whole = whole;
  }
}

Labels run_check(Job& job, const Texts& texts, const GivenModel& model) {
  ModelInputs inputs;
  set_model(inputs, texts, model);
  job.attend(inputs);
  Labels notes;
  for (Warning& note : check_model(inputs)) notes.push_back(std::move(note.message));
  return notes;
}

/// For each point, the members of a DensityPoint, with the variables' names and values apart.
auto run_density(Job& job, const Texts& texts, const GivenModel& model,
                 const std::vector<std::vector<double>>& points) {
  DensitySettings settings;
  set_model(settings, texts, model);
  job.attend(settings);
  settings.points = points;
  std::vector<std::tuple<double, std::vector<double>, Labels, std::vector<double>, std::string>> found;
  for (const DensityPoint& point : evaluate_density(settings)) {
    auto& own = found.emplace_back(point.log_density, point.gradient, Labels(), std::vector<double>(), point.reason);
    for (const NamedValue& variable : point.variables) {
      std::get<2>(own).push_back(variable.name);
      std::get<3>(own).push_back(variable.value);
    }
  }
  return found;
}

Outcome run_model(Job& job, const Texts& texts, const GivenModel& model,
                  const std::variant<Frame, std::vector<Fields>>& starts, bool keep_draws) {
  SampleSettings settings;
  set_model(settings, texts, model);
  std::vector<Warning> notes;
  if (const Frame* frame = std::get_if<Frame>(&starts)) {
    settings.init = starts_from_frame(to_frame(*frame), notes);
  } else {
    for (const Fields& start : std::get<1>(starts)) settings.init.push_back(to_fields(start));
  }
  Outcome outcome = run(job, settings, keep_draws, sample);
  std::vector<Warning>& warnings = outcome.result.entries.at(0).warnings;
  warnings.insert(warnings.begin(), notes.begin(), notes.end());
  return outcome;
}

/// Paths, and the axes of any arrays in them.
using Paths = std::pair<Labels, std::string>;
/// Names, and for each a series of (chain, draw), all of one shape.
using NamedSeries = std::pair<Labels, std::vector<Series>>;
using GivenDraws = std::variant<Paths, std::vector<Frame>, NamedSeries>;

DrawFiles read_series(const Labels& names, const std::vector<Series>& series) {
  Draws draws{names, static_cast<int64_t>(series.at(0).shape(0)), static_cast<int64_t>(series[0].shape(1))};
  draws.values.reserve(series.size() * series[0].size());
  for (const Series& one : series) {
    for (size_t chain = 0; chain < one.shape(0); ++chain) {
      for (size_t draw = 0; draw < one.shape(1); ++draw) draws.values.push_back(one(chain, draw));
    }
  }
  return draws_with_sampler_records(std::move(draws));
}

DrawFiles read_given(const Job& job, const GivenDraws& given) {
  if (const auto* named = std::get_if<NamedSeries>(&given)) return read_series(named->first, named->second);
  if (const auto* tables = std::get_if<std::vector<Frame>>(&given)) {
    std::vector<DataFrame> frames;
    std::ranges::transform(*tables, std::back_inserter(frames), to_frame);
    return draws_from_frames(std::move(frames), job.question());
  }
  const auto& [paths, axes] = std::get<Paths>(given);
  std::vector<FileUse> files = job.files();
  for (const std::string& path : paths) files.push_back({"the draws", path});
  require_separate_files(files);
  return axes.empty() ? read_draws_until(paths, job.question()) : read_arrays(paths, axes);
}

Outcome run_diagnose(Job& job, const Texts& texts, const GivenDraws& draws) {
  DiagnoseSettings settings;
  set_all(settings, texts);
  settings.interrupted = job.question();
  return {diagnose(read_given(job, draws), settings)};
}

Outcome run_generate(Job& job, const Texts& texts, const GivenModel& model, const GivenDraws& draws,
                     const std::vector<std::tuple<std::string, Labels, std::string>>& codings,
                     std::optional<uint64_t> seed) {
  GenerateSettings settings;
  set_model(settings, texts, model);
  for (const auto& [field, labels, size] : codings) settings.fit_codings.push_back({field, labels, size});
  settings.fit_seed = seed;
  job.attend(settings);
  settings.other_files = job.files();
  DrawFiles read;
  if (const auto* paths = std::get_if<Paths>(&draws); paths != nullptr && paths->second.empty()) {
    settings.from_files = paths->first;
  } else {
    read = read_given(job, draws);
    settings.from = std::move(read.draws);
    if (paths != nullptr) {
      for (const std::string& path : paths->first) settings.other_files.push_back({"the draws", path});
    }
  }
  Outcome outcome{generate(settings)};
  std::vector<Warning>& warnings = outcome.result.entries.at(0).warnings;
  warnings.insert(warnings.begin(), read.warnings.begin(), read.warnings.end());
  return outcome;
}

/// Only if `order` lists just its states.
void reorder_states(TransitionMatrix& matrix, const Labels& order) {
  if (order.empty() || !std::ranges::is_permutation(order, matrix.states)) return;
  std::vector<size_t> places;
  for (const std::string& state : order)
    places.push_back(std::ranges::find(matrix.states, state) - matrix.states.begin());
  const std::vector<std::vector<double>> before = matrix.rows;
  matrix.states = order;
  for (size_t i = 0; i < places.size(); ++i) {
    for (size_t j = 0; j < places.size(); ++j) matrix.rows[i][j] = before[places[i]][places[j]];
  }
}

Outcome run_markov(Job& job, const Texts& texts, const std::variant<std::string, Frame, std::vector<Labels>>& source,
                   ChainFile kind, const Labels& order) {
  MarkovSettings settings;
  set_all(settings, texts);
  job.watch(settings);
  if (const auto* path = std::get_if<std::string>(&source))
    return {analyse_markov(read_transition_matrix(*path, kind), settings)};
  const Frame* frame = std::get_if<Frame>(&source);
  TransitionMatrix matrix = frame != nullptr ? transitions_from_frame(to_frame(*frame), kind)
                                             : transitions_from_sequences(std::get<2>(source));
  // The result would take it for a file's name.
  matrix.source.clear();
  reorder_states(matrix, order);
  return {analyse_markov(matrix, settings)};
}

Outcome run_on(Job& job, const Texts& texts, const std::string& checkpoint) {
  ResumeSettings settings;
  set_all(settings, texts);
  job.watch(settings);
  return {resume(checkpoint, settings)};
}

template <class Settings>
auto declared() {
  Settings settings;
  std::vector<std::tuple<std::string, std::string, Setting::Kind, std::string, std::string>> all;
  for (const Setting& each : list_settings(settings))
    all.emplace_back(each.name, each.flag, each.kind, each.value_hint, each.help);
  return all;
}

}  // namespace
}  // namespace myriad::python

// NOLINTNEXTLINE(performance-unnecessary-value-param)
NB_MODULE(_core, module) {
  using namespace myriad;
  using namespace myriad::python;
  const nb::call_guard<nb::gil_scoped_release> unlocked;
  module.attr("version") = kVersion;
  // NOLINTBEGIN(bugprone-throw-keyword-missing, bugprone-unused-raii)
  nb::exception<InputError>(module, "InputError", PyExc_ValueError);
  nb::exception<RunError>(module, "RunError", PyExc_RuntimeError);
  // NOLINTEND(bugprone-throw-keyword-missing, bugprone-unused-raii)
  nb::enum_<Setting::Kind>(module, "Kind")
      .value("VALUE", Setting::Kind::kValue)
      .value("SWITCH", Setting::Kind::kSwitch)
      .value("REPEATED", Setting::Kind::kRepeated);
  nb::enum_<ChainFile>(module, "ChainFile")
      .value("MATRIX", ChainFile::kMatrix)
      .value("COUNTS", ChainFile::kCounts)
      .value("SEQUENCE", ChainFile::kSequence)
      .value("SEQUENCE_PER_ROW", ChainFile::kSequencePerRow);
  nb::class_<Job>(module, "Job")
      .def(nb::init<>())
      .def("cancel", &Job::cancel)
      .def("progress", &Job::progress)
      .def("reserve_report", &Job::reserve_report)
      .def("reserve_input", &Job::reserve_input);
  bind_outcome(module);
  module.def("settings", [] {
    return std::map<std::string, decltype(declared<IsingSettings>())>{
        {"ising", declared<IsingSettings>()},       {"sample", declared<SampleSettings>()},
        {"check", declared<ModelInputs>()},         {"density", declared<DensitySettings>()},
        {"diagnose", declared<DiagnoseSettings>()}, {"markov", declared<MarkovSettings>()},
        {"resume", declared<ResumeSettings>()},     {"generate", declared<GenerateSettings>()}};
  });
  module.def("ising", run_lattice, nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg(),
             nb::arg().none(), unlocked);
  module.def("sample", run_model, unlocked);
  module.def("check", run_check, unlocked);
  module.def("density", run_density, unlocked);
  module.def("diagnose", run_diagnose, unlocked);
  module.def("generate", run_generate, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(),
             unlocked);
  module.def("markov", run_markov, unlocked);
  module.def("resume", run_on, unlocked);
  module.def("models", [] { return to_json(list_models()); }, unlocked);
  module.def("devices", [] { return to_json(list_devices()); }, unlocked);
  module.def(
      "selftest",
      [] {
        const SelfTest test = run_selftest();
        return std::pair(test.passed(), to_table(test));
      },
      unlocked);
}
