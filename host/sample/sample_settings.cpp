#include "host/sample/sample_settings.hpp"

#include <cmath>

#include "host/base/validate.hpp"
#include "host/files/draw_spool.hpp"
#include "host/model/loaded_model.hpp"
#include "host/run/archived_types.hpp"
#include "host/samplers/sampler_list.hpp"
#include "host/settings/common_settings.hpp"
#include "host/settings/values.hpp"

namespace myriad {
namespace detail {
namespace {

/// Nested lists of the next values. Infinities are spelt as Stan spells them.
Json nested_json(std::span<const int64_t> shape, const double*& next) {
  if (shape.empty()) {
    const double value = *next++;
    return std::isinf(value) ? Json(value > 0 ? "Infinity" : "-Infinity") : Json(value);
  }
  Json json = Json::array();
  for (int64_t i = 0; i < shape[0]; ++i) json.push_back(nested_json(shape.subspan(1), next));
  return json;
}

Json fields_json(const DataMap& fields) {
  // Larger fields would swamp the result; the file's name stands for them.
  constexpr double kListedValues = 10'000;
  Json json = Json::object();
  for (const auto& [name, field] : fields) {
    Json& value = json[name];
    std::vector<int64_t> shape = shape_of(field);
    if (shape == std::vector<int64_t>{1}) shape.clear();
    double places = 1;
    for (const int64_t length : shape) places *= static_cast<double>(std::max<int64_t>(1, length));
    if (places > kListedValues) continue;
    const DataField checked = checked_field(name, field);
    const double* next = checked.values.data();
    value = nested_json(shape, next);
  }
  return json;
}

void set_field(DataMap& data, Text text) {
  const size_t sign = text.find('=');
  require(sign != std::string::npos && sign != 0, "expected name=value, not \"" + text + "\"");
  try {
    data[text.substr(0, sign)] = parse_data_field(text.substr(sign + 1));
  } catch (const InputError& error) {
    throw InputError(text.substr(0, sign) + ": " + error.what());
  }
}

/// Of SampleSettings or ModelInputs.
template <class Settings>
void declare_inputs(SettingTable& table, Settings& settings) {
  table
      .add("model", &settings.model, "MODEL",
           "A Stan program FILE.stan, a header FILE.hpp, or a name from `myriad models`")
      .typed_as("")
      .reported_by([&](Json& json) {
        if (!settings.source.empty()) json["source"] = settings.source;
        if (settings.model == kStanText) json["stan"] = settings.stan;
      })
      .reported_as("model")
      .also_stores([&](const Archive& archive) {
        archive("source", settings.source);
        archive("stan", settings.stan);
        archive("stan_includes", settings.stan_includes);
      });
  table.group("Model");
  table
      .add("data_file", FileName{&settings.data_file}, "FILE",
           "JSON, an R dump or a table, perhaps zipped (default: a built-in model's example)")
      .typed_as("--data");
  table.add("data", {}, "name=value", "A number, a list a,b,c or a JSON array; may be repeated")
      .typed_as("--set")
      .parsed_by([&](Text text) { set_field(settings.data, text); }, Setting::Kind::kRepeated)
      .reported_by([&](Json& json) { json["data"] = fields_json(settings.data); })
      .also_stores([&](const Archive& archive) {
        archive("data", settings.data);
        archive("categories", settings.categories);
      });
  table
      .add("include_paths", &settings.include_paths, "DIR",
           "For a Stan program's #include, after its own folder; may be repeated")
      .typed_as("--include-path")
      .transient();
}

/// Commas part the names, but for those within brackets.
void declare_variables(SettingTable& table, std::vector<std::string>& variables, const char* help) {
  const auto add = [&variables](Text text) {
    variables.emplace_back();
    int depth = 0;
    for (const char c : text) {
      depth += static_cast<int>(c == '[') - static_cast<int>(c == ']');
      if (c == ',' && depth == 0) {
        variables.emplace_back();
      } else if (c != ' ') {
        variables.back() += c;
      }
    }
  };
  table.add("variables", &variables, "mu,tau", help).parsed_by(add, Setting::Kind::kRepeated);
}

void declare_model(SettingTable& table, SampleSettings& settings) {
  using enum Evidence;
  declare_inputs(table, settings);
  declare_variables(table, settings.variables, "Report and keep only these; all parameters are still judged");
  table.add("probabilities", &settings.probabilities, "'theta>0.5'", "Estimate an event's probability; may be repeated")
      .typed_as("--probability");
  table.add("evidence",
            choice(settings.evidence, {{"", kNone}, {"importance", kImportance}, {"reciprocal", kReciprocal}}), "",
            "Estimate the log normalising constant");
}

void declare_sampler(SettingTable& table, SampleSettings& settings) {
  std::vector<std::pair<std::string, Sampler>> samplers{{"auto", Sampler::kAuto}};
  std::string names;
  for (const SamplerKind* kind : kSamplers) {
    samplers.emplace_back(kind->name, kind->id);
    names += (names.empty() ? "" : ", ") + std::string(kind->name);
  }
  table.group("Sampler");
  table.add("sampler", choice(settings.sampler, samplers), "NAME",
            names +
                " (default: hmc for a Stan program; gibbs if the model has it, else random-walk; for a header with no "
                "--iterations, hmc where that wins)");
  table.add("scan", choice(settings.scan, {{"fixed", Scan::kFixed}, {"random", Scan::kRandom}}), "",
            "The order of Gibbs updates (default: fixed)");
  table.add("proposal", &settings.proposal, "SPEC",
            "Walks: normal (default), t(df), ball, beta-walk(k), model. Independent: prior, uniform(a,b), "
            "beta(a,b), normal(m,s), t(df,m,s), or fitted: normal, t(df)");
  table
      .add("scale", &settings.scale, "S[,S...]",
           "One sd, one for each parameter, or a covariance (default: adapted in warm-up)")
      .parsed_by([&](Text text) {
        settings.scale = parse_data_field(text).values;
        for (const double value : settings.scale) require_finite("each value", value);
      });
  table.add("no_transform", &settings.transform, "", "Move bounded parameters on their own scale")
      .parsed_by([&](Text text) { settings.transform = !parse_switch(text); }, Setting::Kind::kSwitch)
      .reported_as("transform")
      .stored_as("transform");
  table.add("retry_divergent", &settings.retry_divergent, "",
            "With hmc, try a path that diverges again in shorter steps (default: on where hmc is chosen for you)");
  table
      .add("init", FileName{&settings.init_file}, "FILE",
           "Starts, as JSON or a table, taken in turn (default: dispersed)")
      .reported_by([&](Json& json) {
        for (size_t i = 0; settings.init_file.empty() && i < settings.init.size(); ++i) {
          json["init"].push_back(fields_json(settings.init[i]));
        }
      })
      .reported_as("init_file")
      .stored_as("init_file")
      .also_stores([&](const Archive& archive) { archive("init", settings.init); });
  table.add("precision", choice(settings.precision, {{"f64", Precision::kF64}, {"f32", Precision::kF32}}), "",
            "Default: f64");
  table.add("iterations", &settings.iterations, "N",
            "For each chain, after warm-up (default: 1000 to 2000, for a walk 1000 more for each parameter; "
            "doubled up to 3 times while the chains disagree)");
}

}  // namespace

SettingTable table_of(SampleSettings& settings) {
  SettingTable table;
  declare_model(table, settings);
  declare_sampler(table, settings);
  declare_chains(table, settings, "256, fewer for costly gradients, or the model's own",
                 "until adaptation settles; 500 for Gibbs, 1000 for a fixed proposal");
  table.group("For Stan's tools");
  table
      .add("stan_csv_folder", FileName{&settings.stan_csv_folder}, "FOLDER",
           "Write every recorded draw there, in a file for each chain, as CmdStan does")
      .typed_as("--stan-csv")
      .written()
      .unreported();
  declare_control(table, settings);
  return table;
}

SampleSettings as_sample_settings(const ModelInputs& inputs) {
  SampleSettings settings;
  settings.model = inputs.model;
  settings.source = inputs.source;
  settings.stan = inputs.stan;
  settings.include_paths = inputs.include_paths;
  settings.stan_includes = inputs.stan_includes;
  settings.data_file = inputs.data_file;
  settings.data = inputs.data;
  settings.data_is_whole = inputs.data_is_whole;
  settings.data_frame = inputs.data_frame;
  settings.unusable_data = inputs.unusable_data;
  settings.categories = inputs.categories;
  settings.seed = inputs.seed.value_or(0);
  settings.on_notice = inputs.on_notice;
  name_given_text(settings);
  return settings;
}

SettingTable table_of(GenerateSettings& settings) {
  SettingTable table;
  declare_inputs(table, settings);
  table.add("from_files", &settings.from_files, "FILE...", "Draws of the parameters, from any sampler")
      .typed_as("--from");
  table
      .add("fit_file", FileName{&settings.fit_file}, "FILE.json",
           "The fit's JSON result, for its coding of labels and its seed")
      .typed_as("--fit");
  declare_variables(table, settings.variables, "Compute only these (default: all but the parameters)");
  table.add("seed", &settings.seed, "S", "Default: drawn, and reported");
  table.add("draws_file", FileName{&settings.draws_file}, "FILE.csv|FILE.npy", "Write every draw")
      .typed_as("--draws")
      .written({}, [](Text path, size_t) { return DrawSpool::side_files(path); });
  table.add("threads", &settings.threads, "N", "CPU threads (default: one for each core)").transient();
  return table;
}

}  // namespace detail

std::vector<Setting> list_settings(SampleSettings& settings) { return detail::table_of(settings).list(); }

std::vector<Setting> list_settings(GenerateSettings& settings) { return detail::table_of(settings).list(); }

std::vector<Setting> list_settings(ModelInputs& inputs) {
  detail::SettingTable table;
  detail::declare_inputs(table, inputs);
  table.add("seed", &inputs.seed, "S", "Of any draws (default: 0)");
  return table.list();
}

std::vector<Setting> list_settings(DensitySettings& settings) {
  detail::SettingTable table;
  table.group("Points");
  table.add("points_file", detail::FileName{&settings.points_file}, "FILE.json", "A list of unconstrained points")
      .typed_as("--at");
  table.add("with_variables", &settings.with_variables, "", "Also give all that a draw there would hold");
  std::vector<Setting> all = list_settings(static_cast<ModelInputs&>(settings));
  for (Setting& setting : table.list()) all.push_back(std::move(setting));
  return all;
}

}  // namespace myriad
