// A pack of chains as a kernel sees it: its rows of the state, its random streams, and room to work in.
#pragma once

#include "myriad/detail/chain_launch.hpp"
#include "myriad/detail/random.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {

/// Hands out arrays. Where `threads` of a GPU share it, their elements are interleaved, so that access is coalesced.
template <class T>
class Workspace {
 public:
  MYRIAD_INLINE explicit Workspace(Lanes<T>* memory, int threads = 1, int thread = 0)
      : next_(memory), threads_(threads), thread_(thread) {}

  template <class Number = Lanes<T>>
  MYRIAD_INLINE Array<Number> take(int size) {
    const Array<Number> array(reinterpret_cast<Number*>(next_) + thread_, size, threads_);
    next_ += int64_t{size} * threads_ * static_cast<int>(sizeof(Number) / sizeof(Lanes<T>));
    return array;
  }

 private:
  Lanes<T>* next_;
  int threads_, thread_;
};

template <class T>
class Pack {
 public:
  using Real = Lanes<T>;

  /// `chain` counts within the launch; `draws` points at this pack.
  MYRIAD_INLINE Pack(const ChainLaunch& launch, int64_t chain, const DrawBlock<double>& draws)
      : launch(launch),
        first_chain(launch.first_chain + chain),
        lanes(chain_lanes(first_chain)),
        draws_(draws),
        state_(launch.state + chain) {}

  /// The same pack under a copy of its launch.
  MYRIAD_INLINE Pack(const ChainLaunch& launch, const Pack& other)
      : Pack(launch, other.first_chain - launch.first_chain, other.draws_) {}

  [[nodiscard]] MYRIAD_INLINE Real read(int row) const { return convert<T>(Lanes<double>::read(at(row))); }
  MYRIAD_INLINE void write(int row, const Real& value) const { convert<double>(value).write(at(row)); }
  MYRIAD_INLINE void add(int row, const Real& value) const {
    (Lanes<double>::read(at(row)) + convert<double>(value)).write(at(row));
  }

  MYRIAD_INLINE void read(int first_row, Array<Real> values) const {
    for (int i = 0; i < values.size(); ++i) values[i] = read(first_row + i);
  }

  MYRIAD_INLINE void write(int first_row, Array<Real> values) const {
    for (int i = 0; i < values.size(); ++i) write(first_row + i, values[i]);
  }

  [[nodiscard]] MYRIAD_INLINE Address address(Purpose purpose, int64_t step) const {
    return {launch.seed, purpose, step, 0};
  }
  [[nodiscard]] MYRIAD_INLINE Random<T> random(Purpose purpose, int64_t step) const {
    return {address(purpose, step), lanes};
  }

  /// One draw of the launch, whose draw_stride is not used.
  [[nodiscard]] MYRIAD_INLINE DrawBlock<double> draw(int64_t index) const {
    return {draws_.values + index * draws_.draw_stride, 0, draws_.variable_stride};
  }

  [[nodiscard]] MYRIAD_INLINE bool records() const { return draws_.values != nullptr; }

  const ChainLaunch& launch;
  int64_t first_chain;
  Bits lanes;

 private:
  [[nodiscard]] MYRIAD_INLINE double* at(int row) const { return state_ + row * launch.stride; }

  DrawBlock<double> draws_;
  double* state_;
};

template <class T>
MYRIAD_INLINE void write_variable(const DrawBlock<double>& draw, int variable, const Lanes<T>& value) {
  convert<double>(value).write(draw.values + variable * draw.variable_stride);
}

template <class Real>
MYRIAD_INLINE void copy(Array<Real> to, Array<Real> from) {
  for (int i = 0; i < from.size(); ++i) to[i] = from[i];
}

template <class T>
MYRIAD_INLINE void copy_where(const Mask<T>& mask, Array<Lanes<T>> to, Array<Lanes<T>> from) {
  for (int i = 0; i < from.size(); ++i) to[i] = select(mask, from[i], to[i]);
}

/// A scale after one step of adaptation toward the launch's target rate.
template <class T>
MYRIAD_INLINE Lanes<T> adapted(const ChainLaunch& launch, const Lanes<T>& scale, const Lanes<T>& acceptance) {
  // A rational form of exp(change); the limits keep a flat or empty density from overflowing it.
  const Lanes<T> change = launch.gain * (acceptance - launch.target);
  return min(max(scale * (2 + change) / (2 - change), 1e-15), 1e15);
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
