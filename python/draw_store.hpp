// Holds every draw of a run in memory, in a form that NumPy can view without a copy.
#pragma once

#include <cstdlib>
#include <deque>
#include <memory>
#include <myriad/devices.hpp>
#include <myriad/errors.hpp>
#include <myriad/settings.hpp>

namespace myriad::python {

class DrawStore final : public DrawSink {
 public:
  struct Held {
    Shape shape;  ///< `draws` is what there is room for
    int64_t filled = 0;
    std::unique_ptr<double, void (*)(void*)> values{nullptr, std::free};  ///< [draw][chain][variable]

    /// The variables, and then any of the sampler's records.
    [[nodiscard]] int64_t width() const {
      return std::ssize(shape.names) + (shape.has_records ? std::ssize(kSamplerRecords) : 0);
    }
    [[nodiscard]] int64_t row() const { return shape.chains * width(); }
  };

  /// `limit` may be set later, but before the run.
  explicit DrawStore(const std::optional<uint64_t>& limit) : limit_(limit) {}

  void begin(size_t entry, const Shape& shape) override {
    entries.resize(entry + 1);
    Held& held = entries[entry];
    held.shape = shape;
    const double bytes = bytes_of(held) * static_cast<double>(shape.entries);
    if (entry == 0) {
      room_ = static_cast<double>(std::min(free_memory(), limit_.value_or(UINT64_MAX)));
      if (bytes > room_) throw InputError(shortage(bytes));
    }
    make_room(held);
  }

  void add(size_t entry, const DrawChunk& chunk) override {
    Held& held = entries[entry];
    if (held.filled + chunk.count > held.shape.draws) {
      held.shape.draws = held.filled + chunk.count;
      double bytes = 0;
      for (const Held& each : entries) bytes += bytes_of(each);
      if (bytes > room_) throw RunError(shortage(bytes));
      make_room(held);
    }
    double* to = held.values.get() + held.filled * held.row();
    for (int64_t draw = 0; draw < chunk.count; ++draw) {
      for (int64_t chain = 0; chain < held.shape.chains; ++chain) {
        for (int64_t variable = 0; variable < held.width(); ++variable) *to++ = chunk.at(draw, variable, chain);
      }
    }
    held.filled += chunk.count;
  }

  std::deque<Held> entries;

 private:
  static double bytes_of(const Held& held) {
    return sizeof(double) * static_cast<double>(held.row()) * static_cast<double>(held.shape.draws);
  }

  /// The CPU comes last among the devices.
  static uint64_t free_memory() { return list_devices().devices.back().memory; }

  [[nodiscard]] std::string shortage(double bytes) const {
    const auto megabytes = [](double count) { return std::to_string(static_cast<int64_t>(count / 1e6 + 1)) + " MB"; };
    return "`keep_draws` needs " + megabytes(bytes) + " of memory, and there are " + megabytes(room_) +
           "; raise `thin`, use fewer `chains`, or write them to `draws_file`";
  }

  /// A large block grows by moving its pages, not by copying them.
  static void make_room(Held& held) {
    double* before = held.values.release();
    void* after = std::realloc(before, static_cast<size_t>(bytes_of(held)));
    held.values.reset(after == nullptr ? before : static_cast<double*>(after));
    if (after == nullptr) throw std::bad_alloc();
  }

  const std::optional<uint64_t>& limit_;
  double room_ = 0;
};

}  // namespace myriad::python
