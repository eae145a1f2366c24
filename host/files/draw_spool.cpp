#include "host/files/draw_spool.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "host/base/validate.hpp"
#include "host/base/warning_code.hpp"
#include "myriad/detail/simd/portability.hpp"
#include "myriad/diagnose.hpp"

namespace myriad::detail {
namespace {

constexpr int64_t kValuesInMemory = int64_t{1} << 22;
constexpr size_t kTextInMemory = size_t{1} << 20;

std::string spool_name(const std::string& path) { return path + ".partial"; }

std::string interrupted_name(const std::string& path) {
  const std::string extension = extension_of(path);
  return path.substr(0, path.size() - extension.size()) + ".partial" + extension;
}

/// The lock makes one fixed name safe, so that runs killed while writing leave no pile of files.
std::string unfinished_name(const std::string& path) { return path + ".tmp"; }

template <class Number>
void append_number(std::string& out, Number value, char separator) {
  std::array<char, 32> text{};
  out.append(text.data(), std::to_chars(text.begin(), text.end(), value).ptr);
  out += separator;
}

}  // namespace

void require_draws_file(const std::string& path) {
  if (path.empty()) return;
  const std::string extension = extension_of(path);
  require(extension == ".csv" || extension == ".npy",
          "`draws_file` needs a name that ends in .csv or .npy, not " + path);
  require_writable(path, "`draws_file`");
}

std::vector<std::string> DrawSpool::side_files(const std::string& path) {
  return {spool_name(path), FileLock::name_for(path), unfinished_name(path), interrupted_name(path),
          unfinished_name(interrupted_name(path))};
}

std::string csv_field(const std::string& text) {
  const bool formula = text.find_first_of("=+-@\t\r") == 0;
  if (!formula && text.find_first_of(",;\"\n\r\t #") == std::string::npos) return text;
  std::string quoted = formula ? "\"'" : "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

void append_exactly(std::string& out, double value, char separator) {
  append_number(out, std::isnan(value) ? std::abs(value) : value, separator);
}

RawSpool::RawSpool(std::string path, int64_t chains, int64_t variables, bool resumable)
    : path_(std::move(path)),
      outlives_run_(resumable),
      chains_(chains),
      variables_(variables),
      file_(path_, O_RDWR | O_CREAT, path_) {}

RawSpool::~RawSpool() {
  if (!outlives_run_) unlink(path_.c_str());
}

void RawSpool::go_on_after(int64_t draws, const std::function<void()>& refill) {
  if (file_.size() < offset(draws, 0)) {
    file_.truncate(0);
    refill();
  }
  file_.truncate(offset(draws, 0));
  draws_ = draws;
}

void RawSpool::put(int64_t draw, int64_t chain, const std::vector<double>& values) {
  file_.write_at(values.data(), values.size() * sizeof(double), offset(draw, chain));
}

void RawSpool::append(const std::vector<double>& values, int64_t draws, int64_t stride) {
  std::vector<double> rows(draws * chains_ * variables_);
  for (int64_t draw = 0; draw < draws; ++draw) {
    const double* from = &values[draw * (std::ssize(values) / draws)];
    for (int64_t i = 0; i < chains_ * variables_; ++i) {
      rows[draw * chains_ * variables_ + i] = from[i % variables_ * stride + i / variables_];
    }
  }
  file_.write(rows.data(), rows.size() * sizeof(double));
  draws_ += draws;
}

void RawSpool::read_by_chain(const std::function<void(int64_t, int64_t, const double*)>& take) const {
  // Several whole chains at a time, or a part of one.
  const int64_t chains_at_once = std::max<int64_t>(1, kValuesInMemory / (std::max<int64_t>(1, draws_) * variables_));
  const int64_t draws_at_once = std::max<int64_t>(1, kValuesInMemory / variables_);
  std::vector<double> values;
  for (int64_t chain = 0; chain < chains_; chain += chains_at_once) {
    const int64_t width = std::min(chains_at_once, chains_ - chain) * variables_;
    for (int64_t draw = 0; draw < draws_; draw += draws_at_once) {
      const int64_t count = std::min(draws_at_once, draws_ - draw);
      values.resize(count * width);
      for (int64_t i = 0; i < count; ++i)
        file_.read_at(&values[i * width], width * sizeof(double), offset(draw + i, chain));
      for (int64_t own = 0; own * variables_ < width; ++own) {
        for (int64_t i = 0; i < count; ++i) take(chain + own, draw + i, &values[i * width + own * variables_]);
      }
    }
  }
}

DrawSpool::DrawSpool(std::string path, int64_t chains, std::vector<std::string> names, int64_t draws, bool resumable)
    : path_(std::move(path)),
      npy_(extension_of(path_) == ".npy"),
      chains_(chains),
      names_(std::move(names)),
      lock_(path_),
      spool_(spool_name(path_), chains, std::ssize(names_), resumable) {
  spool_.go_on_after(draws, [&] { refill(draws); });
}

/// The spool is gone once its file is whole, and that file holds every bit.
void DrawSpool::refill(int64_t draws) {
  const std::string lost = fmt::format("the {} draws a chain before the checkpoint are in neither {} nor {}", draws,
                                       spool_name(path_), path_);
  require(access(path_.c_str(), F_OK) == 0, lost);
  const Draws earlier = read_draws({path_}).draws;
  require(earlier.chains == chains_ && earlier.length >= draws && earlier.names.size() == names_.size(), lost);
  std::vector<double> values(names_.size() * chains_);
  for (int64_t draw = 0; draw < draws; ++draw) {
    for (size_t i = 0; i < values.size(); ++i) values[i] = earlier.values[i * earlier.length + draw];
    append(values, 1, chains_);
  }
}

std::string DrawSpool::header() const {
  if (!npy_) {
    std::string line = ".chain,.iteration";
    for (const std::string& name : names_) line += "," + csv_field(name);
    return line + "\n";
  }
  constexpr size_t kPrefix = 10;  // magic, version 1.0, and the length of the rest
  std::string text = fmt::format("{{'descr': '<f8', 'fortran_order': False, 'shape': ({}, {}, {}), }}", chains_,
                                 spool_.draws(), names_.size());
  text.resize(round_up(static_cast<int64_t>(kPrefix + text.size() + 1), 64) - kPrefix - 1, ' ');
  text += '\n';
  return std::string("\x93NUMPY\x01", 7) + '\0' + static_cast<char>(text.size()) + '\0' + text;
}

void DrawSpool::write_draw(std::string& out, int64_t chain, int64_t draw, const double* values) const {
  if (npy_) {
    out.append(reinterpret_cast<const char*>(values), names_.size() * sizeof(double));
    return;
  }
  append_number(out, chain + 1, ',');
  append_number(out, draw + 1, ',');
  for (size_t v = 0; v < names_.size(); ++v) append_exactly(out, values[v], v + 1 < names_.size() ? ',' : '\n');
}

void DrawSpool::finish(bool interrupted, std::vector<Warning>& notes) {
  const std::string name = interrupted ? interrupted_name(path_) : path_;
  if (interrupted) notes.push_back({codes::kPartialDraws, "", "the draws so far are in " + name, false});
  AtomicFile file(name, unfinished_name(name));
  std::string out = header();
  spool_.read_by_chain([&](int64_t chain, int64_t draw, const double* values) {
    write_draw(out, chain, draw, values);
    if (out.size() < kTextInMemory) return;
    file.write(out);
    out.clear();
  });
  file.write(out);
  file.commit();
  spool_.release();
}

}  // namespace myriad::detail
