#include "host/stan/values/draw_stream.hpp"

#include <random>

namespace myriad::detail::stan {

PhiloxEngine::result_type PhiloxEngine::operator()() {
  if (left_ <= 0) {
    block_ = random_block(at_, lane_, 0);
    ++at_.index;
    left_ = 4;
  }
  return block_.word[--left_];
}

Traced DrawStream::uniform() {
  if (!engine_) return TracedStream::uniform();
  const uint32_t high = (*engine_)() >> 6;
  const uint32_t low = (*engine_)() >> 6;
  return high * 0x1p-26 + (low * 0x1p-52 + 0x1p-53);
}

Traced DrawStream::normal() { return engine_ ? std::normal_distribution<>()(*engine_) : TracedStream::normal(); }

Traced DrawStream::poisson(const Traced& rate) {
  if (!engine_) return TracedStream::poisson(rate);
  if (!(rate.offset > 0 && rate.offset < 0x1p53)) return rate.offset == 0 ? 0 : kNotANumber;
  return std::poisson_distribution<int64_t>(rate.offset)(*engine_);
}

Traced DrawStream::unit_gamma(const Traced& shape) {
  if (!engine_) return TracedStream::unit_gamma(shape);
  return shape.offset > 0 && shape.offset < kInfinity ? std::gamma_distribution<>(shape.offset)(*engine_) : kNotANumber;
}

Traced DrawStream::rare_binomial(const Traced& trials, const Traced& probability) {
  if (!engine_) return TracedStream::rare_binomial(trials, probability);
  if (!(trials.offset >= 0 && trials.offset < 0x1p53 && probability.offset >= 0)) return kNotANumber;
  return std::binomial_distribution<int64_t>(static_cast<int64_t>(trials.offset), probability.offset)(*engine_);
}

}  // namespace myriad::detail::stan
