// From Philox bits to uniform and normal variates, for a pack of chains.
#pragma once

#include "myriad/detail/random/philox.hpp"
#include "myriad/model/math.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {

using Bits = Lanes<uint32_t>;

/// The lane of a chain's counters is its number, or with `shared_by`, that of its superchain.
template <class T = uint32_t>
MYRIAD_INLINE Lanes<T> chain_lanes(int64_t first_chain, uint32_t shared_by = 1) {
  MYRIAD_EACH_PART(Lanes<T>, count_from(static_cast<T>(first_chain) + i * kWordLanes) / shared_by);
}

template <class T>
MYRIAD_INLINE RandomBlock<Lanes<T>> pack_block(const Address& at, const Lanes<T>& lanes, uint32_t block) {
  RandomBlock<Lanes<T>> result;
#if defined(__CUDACC__)
  const auto parts = philox(at, BlockAt<Words>{lanes.part[0], block});
#else
  const auto parts = philox(at, BlockAt<Words>{lanes.part[0], block}, BlockAt<Words>{lanes.part[1], block});
#endif
  MYRIAD_UNROLL
  for (int word = 0; word < 4; ++word) MYRIAD_FOR_PARTS(result.word[word].part[i] = parts.block[i].word[word]);
  return result;
}

template <class T>
MYRIAD_INLINE Lanes<T> to_real(const Bits& below_2_to_31) {
  return convert<T>(reinterpret<int32_t>(below_2_to_31));
}

/// In (0, 1), from the top 26 bits of each word for a double, or the top 23 of the first for a float.
template <class T>
MYRIAD_INLINE Lanes<T> unit_uniform(const Bits& high, const Bits& low) {
  if constexpr (sizeof(T) == 8) {
    return to_real<T>(high >> 6) * 0x1p-26 + (to_real<T>(low >> 6) * 0x1p-52 + 0x1p-53);
  } else {
    return to_real<T>(high >> 9) * 0x1p-23 + 0x1p-24;
  }
}

/// The log of a uniform of 31 bits, to float accuracy: for accept tests and symmetric steps only.
MYRIAD_INLINE Lanes<float> log_uniform(const Bits& word) {
  // The uniform is 2^exponent times a number within a factor of root 2 from 1.
  constexpr uint32_t kRootHalf = 0x3F3504F3;
  const Bits offset = reinterpret<uint32_t>(to_real<float>(word >> 1 | 1)) - kRootHalf;
  const Lanes<float> exponent = to_real<float>(offset >> 23) - 31;
  const Lanes<float> f = reinterpret<float>((offset & 0x7FFFFF) + kRootHalf) - 1;
  // A minimax fit of log(1 + f) / f, within 2e-7.
  const Lanes<float> ratio =
      0.999999918 +
      f * (-0.500003443 +
           f * (0.333356083 +
                f * (-0.24971557 + f * (0.198842199 + f * (-0.172124568 + f * (0.163382875 + f * -0.103787843))))));
  return exponent * 0.6931471805599453 + f * ratio;
}

template <class Real>
struct NormalPair {
  Real first, second;
};

/// Box-Muller in float, within 1e-5 of normal. Each sign is exactly fair, which is all that a symmetric step needs.
MYRIAD_INLINE NormalPair<Lanes<float>> symmetric_normals(const Bits& radial, const Bits& angular) {
  const Lanes<float> radius = sqrt(log_uniform(radial) * -2);
  // Odd integers lie symmetrically about 0. The angle is t pi / 2; the bit that rounding to odd hides signs the cosine.
  const Lanes<float> t = convert<float>(reinterpret<int32_t>(angular | 1)) * 0x1p-31;
  const Lanes<float> w = t * t;
  const Lanes<float> sine = t * (1.57079101 + w * (-0.645892841 + w * (0.0794343247 + w * -0.00433308194)));
  const Lanes<float> cosine = 0.999993294 + w * (-1.23348447 + w * (0.252580137 + w * -0.019095652));
  return {reinterpret<float>(reinterpret<uint32_t>(radius * cosine) ^ angular << 31), radius * sine};
}

/// Box-Muller in full precision.
template <class T>
MYRIAD_INLINE NormalPair<Lanes<T>> exact_normals(const RandomBlock<Bits>& bits) {
  const Lanes<T> radial = unit_uniform<T>(bits.word[0], bits.word[1]);
  const Lanes<T> turns = unit_uniform<T>(bits.word[2], bits.word[3]);
#if !defined(__CUDACC__)
  if constexpr (sizeof(T) == 8) {
    const Lanes<T> radius = sqrt(ordinary_log(radial) * -2);
    NormalPair<Lanes<T>> unit;
    vector_circle(turns, unit.first, unit.second);
    return {radius * unit.first, radius * unit.second};
  }
#endif
  const Lanes<T> radius = sqrt(log(radial) * -2);
#if defined(__CUDA_ARCH__)
  return {radius * static_cast<T>(cospi(2 * turns.part[0])), radius * static_cast<T>(sinpi(2 * turns.part[0]))};
#else
  return {radius * cos(2 * kPi * turns), radius * sin(2 * kPi * turns)};
#endif
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
