#include "host/sample/stan_csv_writer.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <fstream>

#include "host/base/validate.hpp"
#include "host/base/warning_code.hpp"
#include "host/files/text.hpp"
#include "host/sample/stan_csv_text.hpp"

namespace myriad::detail {
namespace {

/// Readers hold every file in memory, and some take all their names on one command line.
constexpr int64_t kMostStanCsvChains = 1024;
constexpr const char* kStanCsvRole = "`stan_csv_folder`";
constexpr const char* kStanCsvLock = "myriad";
constexpr const char* kDraftEnding = ".tmp";

void require_few_stan_csv_files(int64_t chains) {
  require(chains <= kMostStanCsvChains,
          fmt::format(
              "{} writes files for each chain, and {} chains are too many; set `chains` to {} or fewer, or write one "
              "file with `draws_file`",
              kStanCsvRole, chains, kMostStanCsvChains));
}

/// The names of those that a reader of the whole folder would take, and of spools.
std::vector<std::string> stan_run_files(const std::string& folder) {
  std::vector<std::string> names;
  std::error_code absent;
  for (const auto& file : std::filesystem::directory_iterator(folder, absent)) {
    const std::string name = file.path().filename().string(), extension = extension_of(name);
    if (extension == ".csv" || extension == ".spool" || name.ends_with("_config.json")) names.push_back(name);
  }
  std::ranges::sort(names);
  return names;
}

[[noreturn]] void refuse_used_folder(const std::string& folder, const std::string& name) {
  throw InputError(fmt::format("{}: {} already holds {}, which is not this run's; empty the folder, or name another",
                               kStanCsvRole, folder, quote(name)));
}

/// Leaves the file after that comment.
bool finds_stan_comment(std::istream& file, const std::string& comment) {
  for (std::string line; std::getline(file, line) && line.starts_with('#');) {
    if (line == comment) return true;
  }
  return false;
}

/// The records lie from `first` on in a draw.
std::vector<StanColumn> stan_sampler_columns(const SamplingTask& task, int first) {
  if (!task.has_records) {
    // CmdStan writes zeros where nothing is sampled. Other chains have a density, but it is not recorded.
    const double unknown = std::ranges::any_of(task.variables, &VariableInfo::is_parameter) ? kUndefined : 0;
    return {{"lp__", -1, unknown}, {"accept_stat__", -1, unknown}};
  }
  const auto record = [&](std::string_view name) {
    return first + static_cast<int>(std::ranges::find(kSamplerRecords, name) - std::begin(kSamplerRecords));
  };
  return {
      {"lp__", record("lp")},        {"accept_stat__", record("acceptance_rate")}, {"stepsize__", record("step_size")},
      {"treedepth__", -1, 0},        {"n_leapfrog__", record("n_steps")},          {"divergent__", record("diverging")},
      {"energy__", record("energy")}};
}

/// False unless the line has a number for each column.
bool parse_stan_row(const std::string& line, const std::vector<StanColumn>& columns, std::vector<double>& values) {
  const char *next = line.c_str(), *end = next + line.size();
  for (const StanColumn& column : columns) {
    double value = 0;
    const auto [rest, error] = std::from_chars(next, end, value);
    if (error != std::errc() || (&column == &columns.back() ? rest != end : *rest != ',')) return false;
    if (column.source >= 0) values[column.source] = value;
    next = rest + 1;
  }
  return true;
}

}  // namespace

void require_stan_csv_settings(const SampleSettings& settings, bool resumed) {
  const std::string& folder = settings.stan_csv_folder;
  if (folder.empty()) return;
  std::error_code ignored;
  require(!std::filesystem::exists(folder, ignored) || std::filesystem::is_directory(folder, ignored),
          fmt::format("{}: {} is not a folder", kStanCsvRole, folder));
  require_few_stan_csv_files(settings.chains.value_or(1));
  // Readers tell a variable's shape from its columns.
  for (const std::string& name : settings.variables) {
    require(name.find_first_of("[.") == std::string::npos,
            fmt::format("{} takes whole variables, and `variables` has the part {}", kStanCsvRole, quote(name)));
  }
  const std::filesystem::path draws = settings.draws_file;
  require(extension_of(draws) != ".csv" || identify_file(draws.parent_path()) != identify_file(folder),
          fmt::format("`draws_file` {} would be read as one of the chains in {}; put it elsewhere", draws.string(),
                      kStanCsvRole));
  if (resumed) return;
  for (const std::string& name : stan_run_files(folder)) refuse_used_folder(folder, name);
}

StanCsvWriter::StanCsvWriter(const RunContext& context, const SamplingTask& task, const ModelSimulation& simulation,
                             const std::vector<std::string>& names, FileClaims& claims)
    : context_(context),
      task_(task),
      simulation_(simulation),
      columns_(stan_sampler_columns(task, static_cast<int>(names.size()))),
      values_per_draw_(std::ssize(names) + (task.has_records ? std::ssize(kSamplerRecords) : 0)),
      started_(std::chrono::system_clock::now().time_since_epoch() / std::chrono::microseconds(1)) {
  require_few_stan_csv_files(context.plan.chains);
  for (StanColumn& column : stan_columns(names)) columns_.push_back(std::move(column));
  if (context.resumed != nullptr) serialize(context.resumed->archive());
  if (!context.team.leads()) return;

  const std::string& folder = task.settings.stan_csv_folder;
  const FileUse use{kStanCsvRole, folder, true};
  claims.add_side_file(use, in_folder(spool_name()));
  claims.add_side_file(use, FileLock::name_for(in_folder(kStanCsvLock)));
  for (const bool interrupted : {false, true}) {
    for (const std::string& name : file_names(interrupted).all()) {
      for (const char* ending : {"", kDraftEnding}) claims.add_side_file(use, in_folder(name + ending));
    }
  }
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  require(!error, fmt::format("{}: cannot make the folder {}: {}", kStanCsvRole, folder, error.message()));
  lock_.emplace(in_folder(kStanCsvLock));
  require_only_own_files();
}

std::vector<std::string> StanCsvWriter::FileNames::all() const {
  std::vector<std::string> names = chains;
  for (const auto* more : {&configs, &metrics}) names.insert(names.end(), more->begin(), more->end());
  return names;
}

/// Numbers are padded, so that a shell lists the chains in their order, on which superchains depend.
StanCsvWriter::FileNames StanCsvWriter::file_names(bool interrupted) const {
  const std::string stem = stan_csv_stem(task_.model.name()) + (interrupted ? "_partial" : "");
  const int64_t chains = context_.plan.chains;
  FileNames names;
  for (int64_t chain = 1; chain <= chains; ++chain) {
    const std::string number = fmt::format("_{:0{}}", chain, std::to_string(chains).size());
    names.chains.push_back(stem + number + ".csv");
    if (task_.has_records) names.metrics.push_back(stem + number + "_metric.json");
    names.configs.push_back(stem + number + "_config.json");
  }
  return names;
}

std::string StanCsvWriter::spool_name() const { return fmt::format("myriad-{}.spool", started_); }

std::string StanCsvWriter::in_folder(const std::string& name) const {
  return std::filesystem::path(task_.settings.stan_csv_folder) / name;
}

std::string StanCsvWriter::heading() const {
  std::string line;
  for (const StanColumn& column : columns_) line += (line.empty() ? "" : ",") + column.name;
  return line;
}

void StanCsvWriter::require_only_own_files() const {
  const std::string& folder = task_.settings.stan_csv_folder;
  const FileNames own = file_names(false);
  for (const std::string& name : stan_run_files(folder)) {
    if (context_.resumed != nullptr && (name == spool_name() || std::ranges::count(own.configs, name) > 0)) continue;
    std::ifstream file(in_folder(name));
    if (std::ranges::count(own.chains, name) == 0 || !finds_stan_comment(file, stan_csv_mark(started_)))
      refuse_used_folder(folder, name);
  }
}

void StanCsvWriter::serialize(const Archive& archive) {
  archive("stan_csv/started", started_);
  archive("stan_csv/warmup_seconds", warmup_seconds_);
}

void StanCsvWriter::open(int64_t draws) {
  if (!context_.team.leads()) return;
  spool_.emplace(in_folder(spool_name()), context_.plan.chains, values_per_draw_, resumable());
  spool_->go_on_after(draws, [&] { refill(draws); });
}

/// The spool is gone once the files are whole, and they hold every bit.
void StanCsvWriter::refill(int64_t draws) {
  const FileNames names = file_names(false);
  std::vector<double> values(values_per_draw_);
  for (int64_t chain = 0; chain < context_.plan.chains; ++chain) {
    const std::string path = in_folder(names.chains[chain]);
    std::ifstream file(path);
    std::string line;
    const auto next_row = [&] {
      while (std::getline(file, line) && line.starts_with('#')) continue;
      return file.good();
    };
    bool whole = next_row() && line == heading();
    for (int64_t draw = 0; whole && draw < draws; ++draw) {
      whole = next_row() && parse_stan_row(line, columns_, values);
      if (whole) spool_->put(draw, chain, values);
    }
    if (whole) continue;
    spool_->release();
    throw InputError(fmt::format("the {} draws a chain before the checkpoint are in neither {} nor {}", draws,
                                 in_folder(spool_name()), path));
  }
}

void StanCsvWriter::append(const std::vector<double>& values, int64_t draws, int64_t stride) {
  if (spool_) spool_->append(values, draws, stride);
}

void StanCsvWriter::save(const Archive& archive) {
  if (spool_) spool_->sync();
  serialize(archive);
}

void StanCsvWriter::write_drafts(const FileNames& names, const Entry& entry, double seconds) const {
  constexpr size_t kTextAtOnce = size_t{1} << 20;
  const StanCsvText text({task_, context_.plan, entry, simulation_.metric(), started_, warmup_seconds_, seconds});
  std::optional<File> file;
  const auto begin_file = [&](const std::string& name) {
    file.emplace(in_folder(name + kDraftEnding), O_WRONLY | O_CREAT | O_TRUNC, in_folder(name));
  };
  // Waiting for the disk is worth it only where a checkpoint relies on these files.
  const auto end_file = [&](const std::string& rest) {
    file->write(rest.data(), rest.size());
    if (resumable()) file->sync();
  };
  std::string out;
  spool_->read_by_chain([&](int64_t chain, int64_t draw, const double* values) {
    if (draw == 0) {
      begin_file(names.chains[chain]);
      out = text.configuration(chain, names.chains[chain]) + heading() + '\n' + text.adaptation;
    }
    for (const StanColumn& column : columns_)
      append_exactly(out, column.source < 0 ? column.constant : values[column.source], ',');
    out.back() = '\n';
    if (draw + 1 == entry.draws) return end_file(out + text.timing);
    if (out.size() < kTextAtOnce) return;
    file->write(out.data(), out.size());
    out.clear();
  });
  for (const std::string& name : names.metrics) {
    begin_file(name);
    end_file(text.metric_json);
  }
  for (int64_t chain = 0; chain < context_.plan.chains; ++chain) {
    begin_file(names.configs[chain]);
    end_file(text.config_json(chain, names.chains[chain]));
  }
}

/// No file gets its name until all are whole, so that a reader does not take some of the chains for all.
void StanCsvWriter::finish(Entry& entry, double seconds, bool interrupted) {
  if (!spool_) return;
  const std::string& folder = task_.settings.stan_csv_folder;
  if (entry.draws == 0) {
    entry.warnings.push_back({codes::kPartialDraws, "", "there are no draws, so nothing was written to " + folder});
    return spool_->release();
  }
  const FileNames names = file_names(interrupted);
  std::error_code error;
  try {
    write_drafts(names, entry, seconds);
  } catch (const RunError&) {
    for (const std::string& name : names.all()) std::filesystem::remove(in_folder(name + kDraftEnding), error);
    throw;
  }
  for (const std::string& name : names.all()) {
    std::filesystem::rename(in_folder(name + kDraftEnding), in_folder(name), error);
    if (error) throw RunError(fmt::format("cannot write {}: {}", in_folder(name), error.message()));
  }
  if (resumable()) File(folder, O_RDONLY | O_DIRECTORY, folder).sync();
  spool_->release();
  if (interrupted) {
    entry.warnings.push_back({codes::kPartialDraws, "",
                              "the draws so far are in " + in_folder(names.chains[0]) + " and the files beside it"});
  }
}

}  // namespace myriad::detail
