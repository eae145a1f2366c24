// Programs where a back end can read them.
#pragma once

#include <deque>
#include <map>

#include "host/tracing/program.hpp"
#include "kernels/buffer.hpp"

namespace myriad::detail {

class ProgramMemory {
 public:
  /// With no `device` the views point at the host's memory, and where they can at the programs' own, which must then
  /// outlive this. With `single`, numbers are floats.
  ProgramMemory(Backend* device, bool single) : device_(device), single_(single) {}

  /// Programs that loop over the same data share it.
  ProgramView place(const Program& program);

  template <class T>
  const T* keep(const std::vector<T>& items) {
    return static_cast<const T*>(keep_bytes(std::as_bytes(std::span(items))));
  }

  /// Of a block's shared memory, for the bodies of the loops so far.
  [[nodiscard]] int shared_bytes() const { return shared_bytes_; }

 private:
  const void* keep_bytes(std::span<const std::byte> bytes);
  template <class T>
  const T* borrow(const std::vector<T>& items) {
    return device_ == nullptr && !items.empty() ? items.data() : keep(items);
  }
  const void* numbers(const std::vector<double>& values, bool lasting);
  FormsView place_forms(const LinearForms& forms, int strip_rows, bool has_slopes);
  LoopView place_loop(const LoopProgram& lowered, int first_slot, int threads);

  Backend* device_;
  bool single_;
  int shared_bytes_ = 0;
  std::deque<Buffer<std::byte>> on_device_;
  std::deque<std::vector<std::byte>> on_host_;
  std::map<const LinearForms*, FormsView> forms_;
};

/// What placing these programs allocates on a device, or on the host.
double bytes_to_place(const std::vector<const Program*>& programs, bool on_device, bool single);

struct VectorKernels;

/// Runs a program that is laid out for the CPU on one pack of points at a time, in doubles. The program must outlive
/// it.
class HostRunner {
 public:
  explicit HostRunner(const Program& program);

  [[nodiscard]] int lanes() const;
  // Each has a value for every lane.
  double* input(int index) { return lines_.front().values + int64_t{index} * lanes(); }
  const double* output(int index) { return input(view_.inputs + index); }
  /// Its draws are those that these chains, one for each lane, would make at that address.
  void run(const Address& at, std::span<const uint32_t> chains);

 private:
  struct alignas(64) Line {
    double values[8];
  };

  const VectorKernels& kernels_;
  ProgramMemory memory_;
  ProgramView view_;
  std::vector<Line> lines_;
};

/// On the host and in doubles, for a program that is laid out for the CPU. `inputs` is [point][input], and the result
/// is [point][output]. Each point has draws of its own.
std::vector<double> evaluate(const Program& program, const std::vector<double>& inputs, uint64_t seed = 0);

}  // namespace myriad::detail
