// What differs between the compilers and targets that build the shared mathematics.
#pragma once

#include <cstddef>
#include <cstdint>

#if defined(__CUDACC__)
/// Marks a function that chains run, so that it is compiled for whichever back end runs them.
#define MYRIAD_FN __host__ __device__
#define MYRIAD_INLINE __host__ __device__ __forceinline__
#define MYRIAD_OUTLINE __host__ __device__ __noinline__
#define MYRIAD_INLINE_LAMBDA
#define MYRIAD_ENTRY __device__ __forceinline__
#elif defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__) || defined(MYRIAD_CHECKED) || \
    defined(MYRIAD_TRACES_ONLY)
// Instrumenting code that is inlined throughout takes ten times as long, and code that only traces gains little.
#define MYRIAD_FN
#define MYRIAD_INLINE inline
#define MYRIAD_OUTLINE __attribute__((noinline))
#define MYRIAD_INLINE_LAMBDA
#define MYRIAD_ENTRY
#else
#define MYRIAD_FN
#define MYRIAD_INLINE __attribute__((always_inline)) inline
#define MYRIAD_OUTLINE __attribute__((noinline))
#define MYRIAD_INLINE_LAMBDA __attribute__((always_inline))
/// Where a sampler calls a model.
#define MYRIAD_ENTRY __attribute__((flatten))
#endif

#if defined(__CUDA_ARCH__)
#define MYRIAD_UNROLL _Pragma("unroll")
#define MYRIAD_NO_UNROLL _Pragma("unroll 1")
#elif defined(__CUDACC__)
#define MYRIAD_UNROLL
#define MYRIAD_NO_UNROLL
#else
#define MYRIAD_UNROLL _Pragma("GCC unroll 16")
#define MYRIAD_NO_UNROLL
#endif

// A constant that device code may take by reference.
#if defined(__CUDA_ARCH__)
#define MYRIAD_CONSTANT static constexpr __device__
#else
#define MYRIAD_CONSTANT inline constexpr
#endif

// Code that depends on the vector width lives in an inline namespace of this name. Otherwise the linker would merge
// inline functions built for different instruction sets.
#if defined(__CUDACC__)
#define MYRIAD_TARGET gpu
#define MYRIAD_VECTOR_BYTES 0
#elif defined(MYRIAD_CHECKED)
#define MYRIAD_TARGET checked
#define MYRIAD_VECTOR_BYTES 16
#elif defined(__AVX512F__) && defined(__AVX512DQ__) && defined(__AVX512VL__)
#define MYRIAD_TARGET avx512
#define MYRIAD_VECTOR_BYTES 64
#elif defined(__AVX2__) && defined(__FMA__)
#define MYRIAD_TARGET avx2
#define MYRIAD_VECTOR_BYTES 32
#else
#define MYRIAD_TARGET baseline
#define MYRIAD_VECTOR_BYTES 16
#endif

namespace myriad::detail {

template <class T>
MYRIAD_INLINE constexpr T least(T a, T b) {
  return b < a ? b : a;
}

template <class T>
MYRIAD_INLINE constexpr T greatest(T a, T b) {
  return a < b ? b : a;
}

MYRIAD_INLINE constexpr int64_t divide_up(int64_t value, int64_t unit) { return (value + unit - 1) / unit; }
MYRIAD_INLINE constexpr int64_t round_up(int64_t value, int64_t unit) { return divide_up(value, unit) * unit; }

MYRIAD_INLINE int count_bits(uint32_t word) {
#if defined(__CUDA_ARCH__)
  return __popc(word);
#else
  return __builtin_popcount(word);
#endif
}

/// Both count from 0, and need a word that is not 0.
MYRIAD_INLINE int lowest_bit(uint64_t word) {
#if defined(__CUDA_ARCH__)
  return __popcll(~word & (word - 1));
#else
  return __builtin_ctzll(word);
#endif
}

MYRIAD_INLINE int highest_bit(uint64_t word) {
#if defined(__CUDA_ARCH__)
  return 63 - __clzll(static_cast<long long>(word));
#else
  return 63 - __builtin_clzll(word);
#endif
}

template <class To, class From>
MYRIAD_INLINE To same_bits(const From& from) {
  static_assert(sizeof(To) == sizeof(From));
  To to;
  __builtin_memcpy(&to, &from, sizeof to);
  return to;
}

}  // namespace myriad::detail
