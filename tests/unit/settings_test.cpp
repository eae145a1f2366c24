// What follows from the one declaration of each setting.
#include <gmock/gmock.h>

#include <set>

#include "host/ising/ising_settings.hpp"
#include "host/sample/sample_settings.hpp"

namespace myriad::detail {
namespace {

/// A value that is not the default.
std::string example_for(const DeclaredSetting& setting) {
  if (const auto* choices = std::get_if<Choice>(&setting.member)) return choices->names.back().first;
  if (setting.name == "data") return "y=1,2";
  if (setting.name == "size") return "3x7";
  return setting.kind == Setting::Kind::kSwitch ? "true" : "7";
}

template <class Settings>
Record stored_form(Settings& settings) {
  Record record;
  table_of(settings).serialize({record, Archive::Direction::kSave});
  return record;
}

/// Returns the settings that a checkpoint does not hold.
template <class Settings>
std::set<std::string> check_round_trips(size_t fewest) {
  Settings defaults;
  const size_t count = table_of(defaults).declared().size();
  EXPECT_GE(count, fewest);
  std::set<std::string> unstored;
  for (size_t i = 0; i < count; ++i) {
    Settings settings, loaded;
    const SettingTable table = table_of(settings);
    const DeclaredSetting& setting = table.declared()[i];
    SCOPED_TRACE(setting.name);
    EXPECT_FALSE(setting.help.empty());
    setting.set(example_for(setting));
    Record record = decode(encode(stored_form(settings)));
    if (record == stored_form(defaults)) unstored.insert(setting.name);
    table_of(loaded).serialize({record, Archive::Direction::kLoad});
    EXPECT_EQ(stored_form(loaded), record);
    EXPECT_EQ(dump(table_of(loaded).json()), dump(table.json()));
    if (!setting.json_key.empty()) {
      EXPECT_NE(dump(table.json()), dump(table_of(defaults).json()));
    }
  }
  return unstored;
}

TEST(Settings, AllButTheHardwareSurviveACheckpoint) {
  std::set<std::string> transient{"backend", "device", "threads", "max_memory", "checkpoint_file"};
  // A checkpoint holds the text of a program's includes.
  std::set<std::string> of_models = transient;
  of_models.insert("include_paths");
  EXPECT_EQ(check_round_trips<SampleSettings>(31), of_models);
  // A run writes its bonds once, before its first checkpoint.
  transient.insert("saved_bonds_file");
  EXPECT_EQ(check_round_trips<IsingSettings>(29), transient);
}

template <class Action>
InputError error_from(const Action& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error;
  }
  return InputError("nothing was thrown");
}

TEST(Settings, ErrorsNameTheSettingAndNoFlag) {
  const auto expect_error = [](auto settings, const std::string& name, const std::string& text, const auto& run) {
    const InputError error = error_from([&] {
      for (const Setting& setting : list_settings(settings)) {
        if (setting.name == name) setting.set(text);
      }
      run(settings);
    });
    EXPECT_EQ(error.setting(), name) << error.what();
    EXPECT_THAT(error.what(), ::testing::Not(::testing::HasSubstr("--")));
  };
  IsingSettings lattice;
  lattice.model = {4, 4};
  lattice.betas = {0.3};
  for (const auto& [name, text] : {std::pair{"sweeps", "0"},
                                   {"max_lag", "0"},
                                   {"beta", "-1"},
                                   {"size", "0"},
                                   {"boundary", "round"},
                                   {"draws_file", "a.txt"},
                                   {"checkpoint_every", "5"}}) {
    expect_error(lattice, name, text, run_ising);
  }
  SampleSettings model;
  model.model = "laplace";
  for (const auto& [name, text] : {std::pair{"sampler", "gibbs"},
                                   {"scale", "-1"},
                                   {"proposal", "t(0)"},
                                   {"data", "q=1"},
                                   {"probabilities", "q>1"},
                                   {"chains", "many"}}) {
    expect_error(model, name, text, sample);
  }
  EXPECT_EQ(error_from([] { myriad::describe_model("none"); }).setting(), "");
}

}  // namespace
}  // namespace myriad::detail
