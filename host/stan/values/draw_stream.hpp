// Where a Stan program's random numbers come from.
#pragma once

#include <optional>

#include "myriad/detail/autodiff/traced_stream.hpp"
#include "myriad/detail/random/random.hpp"

namespace myriad::detail::stan {

/// Philox's words from one address on, as the standard library's distributions take them.
class PhiloxEngine {
 public:
  using result_type = uint32_t;

  PhiloxEngine(const Address& first, uint32_t lane) : at_(first), lane_(lane) {}

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return UINT32_MAX; }
  result_type operator()();
  [[nodiscard]] bool was_used() const { return left_ >= 0; }

 private:
  Address at_;
  uint32_t lane_;
  RandomBlock<uint32_t> block_{};
  int left_ = -1;  ///< words of the block; -1 before the first
};

/// It records its draws as nodes; or with an engine it makes them at once, and all its numbers are constants.
class DrawStream : private TracedStream {
 public:
  using Real = Traced;
  using TracedStream::addresses;

  DrawStream() = default;
  explicit DrawStream(const PhiloxEngine& engine) : engine_(engine) {}

  [[nodiscard]] bool has_drawn() const { return engine_ && engine_->was_used(); }

  Real uniform();
  Real normal();
  Real poisson(const Real& rate);

 protected:
  using TracedStream::next;
  Real unit_gamma(const Real& shape);
  Real rare_binomial(const Real& trials, const Real& probability);

 private:
  std::optional<PhiloxEngine> engine_;
};

using RandomSource = Laws<DrawStream>;

}  // namespace myriad::detail::stan
