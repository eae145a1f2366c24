// What every sampler has: a position, its density, and the Metropolis-Hastings step.
#pragma once

#include "myriad/detail/samplers/target.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {

/// `Bound` is a Target, or on the GPU a BoundModel or a ProgramTarget. `Size` is the number of parameters if the
/// compiler is to know it.
template <class Kernel, class T, class Bound, int Size>
struct Chain {
  using Element = T;
  using Real = Lanes<T>;
  using Values = Array<Real>;

  const Pack<T>& pack;
  const Bound& target;
  const void* model;
  Workspace<T, kArraysOf<Kernel>> work;

  [[nodiscard]] MYRIAD_INLINE const ChainLaunch& launch() const { return pack.launch; }
  [[nodiscard]] MYRIAD_INLINE const StateRows& rows() const { return pack.launch.rows; }
  [[nodiscard]] MYRIAD_INLINE int size() const { return Size > 0 ? Size : rows().dimension; }

  static constexpr int kFixedSize = Size;

  [[nodiscard]] MYRIAD_INLINE const ThreadGroup& group() const { return pack.group; }
  /// Calls `visit(i)` for each parameter, as ThreadGroup::share does.
  MYRIAD_INLINE void each(const auto& visit) const { group().share(size(), visit); }

  // The whole thread group must call these.
  [[nodiscard]] MYRIAD_INLINE Real density(Values position) const { return density(position, launch().transformed); }
  [[nodiscard]] MYRIAD_INLINE Real density(Values position, bool transformed) const {
    return target.density(model, position, transformed, lend<kDensityArrays>());
  }

  /// Fills `slopes`, and returns the density if that is wanted.
  [[nodiscard]] MYRIAD_INLINE Real gradient(Values position, Values slopes, bool with_density) const {
    return target.gradient(model, position, launch().transformed, slopes, with_density, lend<kGradientArrays>());
  }

  /// As StateRows::rejected says. A proposal of infinite density is never replaced.
  MYRIAD_INLINE void keep_if_rejected([[maybe_unused]] Values proposal, [[maybe_unused]] const Real& density) const {
    if constexpr (Size == 0) {
      if (!rows().keeps_rejected || !group().leads() || !any(!(density < kInfinity))) return;
      const int row = rows().rejected();
      const Real mark = pack.read(row);
      const Mask<T> keep = select(density < kInfinity, kInfinity, mark) < kInfinity;
      pack.write(row, select(keep, select(density == kInfinity, kInfinity, launch().first_step + 1), mark));
      MYRIAD_NO_UNROLL
      for (int i = 0; i < size(); ++i) pack.write(row + 1 + i, select(keep, proposal[i], pack.read(row + 1 + i)));
    }
  }

  /// Calls `step(number)` for each step of the launch, and records the draws that are due.
  template <class Step>
  MYRIAD_INLINE void advance(Values position, const Step& step) const {
    advance(position, step, [](const DrawBlock<double>&) {});
  }

  /// The same, and where draws have the sampler's records, the leader calls `add_records(those rows)`.
  template <class Step, class AddRecords>
  MYRIAD_INLINE void advance(Values position, const Step& step, const AddRecords& add_records) const {
    const int64_t end = launch().first_step + launch().steps;
    const int64_t thin = pack.records() || launch().recording != nullptr ? launch().thin : -1;
    int64_t until_draw = thin;
    int64_t draws = 0;
#if defined(__CUDACC__)
    constexpr bool kSums = Bound::kSumsOwnDraws;
    constexpr int kVariables = kSums ? Size : 1;
    OwnRecord<kVariables> own(kSums ? launch().recording : nullptr, pack.first_chain - launch().first_chain,
                              launch().first_draw);
#endif
    MYRIAD_NO_UNROLL
    for (int64_t number = launch().first_step; number < end; ++number) {
      step(number);
      if (--until_draw != 0) continue;
      until_draw = thin;
      if (launch().first_record > 0 && group().leads()) {
        const DrawBlock<double> draw = pack.draw(draws);
        add_records(
            DrawBlock<double>{draw.values + launch().first_record * draw.variable_stride, 0, draw.variable_stride});
      }
#if defined(__CUDACC__)
      if constexpr (kSums) {
        double draw[kVariables];
        record(position, number, {draw, 0, 1});
        if (!pack.records()) own.add(draw);
        for (int i = 0; pack.records() && i < kVariables; ++i) write_variable<double>(pack.draw(draws), i, draw[i]);
        ++draws;
        continue;
      }
#endif
      record(position, number, pack.draw(draws++));
    }
#if defined(__CUDACC__)
    own.close();
#endif
    pack.write(0, position);
  }

 private:
  template <int Count>
  [[nodiscard]] MYRIAD_INLINE Workspace<T, Count> lend() const {
    return work.template part<Kernel::kArrays, Count>(size());
  }

  MYRIAD_INLINE void record(Values position, int64_t step, const DrawBlock<double>& draw) const {
    if (launch().reports()) return target.report(model, position, pack, step, draw, lend<kDensityArrays>());
    each([&](int i) MYRIAD_INLINE_LAMBDA { write_variable(draw, i, position[i]); });
  }
};

/// One of the arrays that the chain's kernel lists.
template <auto Name, class Kernel, class T, class Bound, int Size>
MYRIAD_INLINE Array<Lanes<T>> array_of(const Chain<Kernel, T, Bound, Size>& chain) {
  static_assert(std::is_same_v<decltype(Name), typename Kernel::ArrayName> && Name < Kernel::kArrays);
  return chain.work.template array<Name>(chain.size());
}

/// The same, filled with the chain's position.
template <auto Name, class ChainType>
MYRIAD_INLINE auto read_position(const ChainType& chain) {
  const auto position = array_of<Name>(chain);
  chain.pack.read(0, position);
  return position;
}

/// The accept-or-reject step for any proposal, with its counts and the adaptation of its scale.
template <class T>
class MetropolisHastings {
 public:
  using Real = Lanes<T>;

  MYRIAD_INLINE explicit MetropolisHastings(const Pack<T>& pack)
      : density(pack.read(pack.launch.rows.density())), scale(pack.read(pack.launch.rows.scale(0))), pack_(pack) {}

  /// `log_hastings` is log q(current | proposed) - log q(proposed | current); `threshold` is the log of a uniform.
  MYRIAD_INLINE Mask<T> step(const Real& proposed, const Real& log_hastings, const Real& threshold) {
    // An infinite density would hold the chain for ever.
    const Mask<T> valid = proposed < kInfinity;
    const Mask<T> accept = valid && threshold < proposed - density + log_hastings;
    density = select(accept, proposed, density);
    accepted_ = select(accept, accepted_ + 1, accepted_);
    invalid_ = select(valid, invalid_, invalid_ + 1);
    if (pack_.launch.gain > 0) scale = adapted(pack_.launch, scale, select(accept, 1, 0));
    if (++tried_ == kExactCount) flush();
    return accept;
  }

  MYRIAD_INLINE void finish() {
    flush();
    pack_.write(pack_.launch.rows.density(), density);
    pack_.write(pack_.launch.rows.scale(0), scale);
  }

  Real density, scale;

 private:
  /// A float counts this far.
  static constexpr int kExactCount = 1 << 24;

  MYRIAD_INLINE void flush() {
    pack_.add(pack_.launch.rows.accepted(0), accepted_);
    pack_.add(pack_.launch.rows.tried(0), tried_);
    pack_.add(pack_.launch.rows.invalid(), invalid_);
    accepted_ = invalid_ = tried_ = 0;
  }

  const Pack<T>& pack_;
  Real accepted_ = 0, invalid_ = 0;
  int tried_ = 0;
};

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
