// The processes that share a run. Every member must make the same collective calls in the same order.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace myriad::detail {

/// Items `first` to `first + count` of some whole.
struct Share {
  int64_t first = 0, count = 0;

  [[nodiscard]] int64_t end() const { return first + count; }
};

class Team {
 public:
  /// This process alone.
  Team() = default;
  /// All the ranks of a live Cluster, or else this process alone.
  static Team world();

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool leads() const { return rank_ == 0; }
  /// Among the ranks on this host.
  [[nodiscard]] static int rank_on_host();
  [[nodiscard]] static int ranks_on_host();

  /// An even share of `total` items, in whole multiples of `unit`. It may be empty.
  [[nodiscard]] Share share(int64_t total, int64_t unit = 1) const;

  /// Each element becomes its sum over the team. Where all members but one hold 0, that gathers values exactly.
  void sum(std::span<double> values) const;
  void sum(std::span<uint64_t> values) const;
  void sum(std::span<uint8_t> values) const;
  [[nodiscard]] uint64_t sum(uint64_t value) const;

  /// Returns once every member has called it.
  void wait() const { static_cast<void>(sum(0)); }

  /// Sends to one member while receiving as much from another; -1 is nobody, and leaves zeros.
  [[nodiscard]] std::vector<uint32_t> pass(const std::vector<uint32_t>& words, int to, int from) const;

 private:
  int rank_ = 0, size_ = 1;
};

}  // namespace myriad::detail
