// Elementary functions on lanes: CUDA's on the GPU, glibc's vector library on x86, and otherwise one lane at a time.
#pragma once

#include <cmath>
#include <concepts>

#include "myriad/detail/simd/lanes.hpp"
#include "myriad/detail/simd/vector_math.hpp"

#if MYRIAD_X86_BYTES > 0 && defined(__GLIBC__) && defined(__x86_64__)
#if __GLIBC_PREREQ(2, 35)
#define MYRIAD_VECTOR_LIBRARY
#endif
#endif

// The prefixes of the x86 vector function ABI.
#if MYRIAD_X86_BYTES == 64
#define MYRIAD_DOUBLES "_ZGVeN8v_"
#define MYRIAD_FLOATS "_ZGVeN16v_"
#elif MYRIAD_X86_BYTES == 32
#define MYRIAD_DOUBLES "_ZGVdN4v_"
#define MYRIAD_FLOATS "_ZGVdN8v_"
#else
#define MYRIAD_DOUBLES "_ZGVbN2v_"
#define MYRIAD_FLOATS "_ZGVbN4v_"
#endif

#if defined(__CUDACC__)
#define MYRIAD_NATIVE_FUNCTION(name)   \
  template <class T>                   \
  MYRIAD_INLINE T native_##name(T x) { \
    return std::name(x);               \
  }
#elif defined(MYRIAD_VECTOR_LIBRARY)
#define MYRIAD_NATIVE_FUNCTION(name)                                                                  \
  [[gnu::const]] Native<double> native_##name(Native<double>) noexcept __asm__(MYRIAD_DOUBLES #name); \
  [[gnu::const]] Native<float> native_##name(Native<float>) noexcept __asm__(MYRIAD_FLOATS #name "f");
#else
#define MYRIAD_NATIVE_FUNCTION(name)                                            \
  template <class V>                                                            \
  MYRIAD_OUTLINE V native_##name(V x) {                                         \
    for (size_t i = 0; i < sizeof x / sizeof x[0]; ++i) x[i] = std::name(x[i]); \
    return x;                                                                   \
  }
#endif

#define MYRIAD_ELEMENTARY(name)                           \
  MYRIAD_NATIVE_FUNCTION(name)                            \
  template <class T>                                      \
  MYRIAD_INLINE Lanes<T> name(const Lanes<T> x) {         \
    MYRIAD_EACH_PART(Lanes<T>, native_##name(x.part[i])); \
  }

namespace myriad::detail {
inline namespace MYRIAD_TARGET {

MYRIAD_ELEMENTARY(exp)
MYRIAD_ELEMENTARY(expm1)
MYRIAD_ELEMENTARY(log)
MYRIAD_ELEMENTARY(log1p)
MYRIAD_ELEMENTARY(sin)
MYRIAD_ELEMENTARY(cos)
MYRIAD_ELEMENTARY(tanh)
MYRIAD_ELEMENTARY(atan)
MYRIAD_ELEMENTARY(erf)
MYRIAD_ELEMENTARY(erfc)

#if !defined(__CUDACC__)
template <std::same_as<double> T>
MYRIAD_INLINE Lanes<T> exp(const Lanes<T> x) {
  return call_with_vectors<inlined_exp>(x.part[0], x.part[1], x.part[2], x.part[3]);
}

template <std::same_as<double> T>
MYRIAD_INLINE Lanes<T> log(const Lanes<T> x) {
  return call_with_vectors<inlined_log>(x.part[0], x.part[1], x.part[2], x.part[3]);
}
#endif

/// For functions that compilers turn into one vector instruction.
template <class T, class Function>
MYRIAD_INLINE Lanes<T> each_lane(const Lanes<T>& x, const Function& function) {
#if defined(__CUDACC__)
  return function(x.part[0]);
#else
  alignas(Lanes<T>) T values[kLanes];
  x.write(values);
#pragma omp simd
  for (int i = 0; i < kLanes; ++i) values[i] = function(values[i]);
  return Lanes<T>::read(values);
#endif
}

template <class T>
MYRIAD_INLINE Lanes<T> sqrt(const Lanes<T> x) {
  return each_lane(x, [](T value) { return std::sqrt(value); });
}

template <class T>
MYRIAD_INLINE Lanes<T> abs(const Lanes<T> x) {
  using Bits = std::conditional_t<sizeof(T) == 8, uint64_t, uint32_t>;
  return reinterpret<T>(reinterpret<Bits>(x) & (~Bits{0} >> 1));
}

template <class T>
MYRIAD_INLINE Lanes<T> floor(const Lanes<T>& x) {
  // Adding a number whose spacing is 1 rounds to the nearest whole number; larger numbers are whole already.
  const Lanes<T> whole = sizeof(T) == 8 ? 0x1p52 : 0x1p23;
  const Lanes<T> shift = Lanes<T>::choose(x < 0, -whole, whole);
  const Lanes<T> nearest = Lanes<T>::choose(abs(x) < whole, x + shift - shift, x);
  return Lanes<T>::choose(nearest > x, nearest - 1, nearest);
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail

#undef MYRIAD_ELEMENTARY
#undef MYRIAD_NATIVE_FUNCTION
#undef MYRIAD_DOUBLES
#undef MYRIAD_FLOATS
