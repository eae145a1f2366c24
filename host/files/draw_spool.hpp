#pragma once

#include <functional>
#include <string>
#include <vector>

#include "host/files/file.hpp"
#include "myriad/result.hpp"

namespace myriad::detail {

/// A file of raw doubles, [draw][chain][variable], which takes draws as they are made and gives them chain by chain.
class RawSpool {
 public:
  /// With `resumable`, the file outlives this unless it is released.
  RawSpool(std::string path, int64_t chains, int64_t variables, bool resumable);
  RawSpool(const RawSpool&) = delete;
  RawSpool& operator=(const RawSpool&) = delete;
  ~RawSpool();

  /// Goes on after the first `draws` of an earlier run. If the file has fewer, `refill` must append or put them all.
  void go_on_after(int64_t draws, const std::function<void()>& refill);
  /// The last draw of the last chain must come last, since the file's size says what it holds.
  void put(int64_t draw, int64_t chain, const std::vector<double>& values);
  /// `values` is [draw][variable][stride], and may have more variables than the spool.
  void append(const std::vector<double>& values, int64_t draws, int64_t stride);
  /// Calls `take(chain, draw, its values)` for every draw of the first chain, then of the second, and so on.
  void read_by_chain(const std::function<void(int64_t, int64_t, const double*)>& take) const;

  [[nodiscard]] int64_t draws() const { return draws_; }
  void sync() { file_.sync(); }
  void release() { outlives_run_ = false; }

 private:
  [[nodiscard]] int64_t offset(int64_t draw, int64_t chain) const { return (draw * chains_ + chain) * variables_ * 8; }

  std::string path_;
  bool outlives_run_;
  int64_t chains_, variables_, draws_ = 0;
  File file_;
};

/// Streams draws to FILE.partial, and at the end writes FILE chain by chain.
class DrawSpool {
 public:
  /// Goes on after the first `draws` of an earlier run. With `resumable`, the spool outlives a failure.
  DrawSpool(std::string path, int64_t chains, std::vector<std::string> names, int64_t draws, bool resumable);

  /// All that it may write beside `path`.
  static std::vector<std::string> side_files(const std::string& path);

  /// `values` is [draw][variable][stride], and may have more variables than there are names.
  void append(const std::vector<double>& values, int64_t draws, int64_t stride) {
    spool_.append(values, draws, stride);
  }
  void sync() { spool_.sync(); }
  /// The draws of an interrupted run go to a file with "partial" in its name, which a note then gives.
  void finish(bool interrupted, std::vector<Warning>& notes);

 private:
  void refill(int64_t draws);
  [[nodiscard]] std::string header() const;
  void write_draw(std::string& out, int64_t chain, int64_t draw, const double* values) const;

  std::string path_;
  bool npy_;
  int64_t chains_;
  std::vector<std::string> names_;
  FileLock lock_;
  RawSpool spool_;
};

void require_draws_file(const std::string& path);

/// The shortest text that reads back as the same number.
void append_exactly(std::string& out, double value, char separator);

/// Quoted where CSV needs it, and so that a spreadsheet cannot take it for a formula.
std::string csv_field(const std::string& text);

}  // namespace myriad::detail
