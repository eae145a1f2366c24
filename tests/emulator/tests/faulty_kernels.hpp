// Small kernels, right and wrong, for the emulator to judge.
#pragma once

#include <cuda_runtime_api.h>

namespace emulator::faulty {

/// Reverses 64 values through shared memory.
void reverse(int* values, bool with_barrier);
/// Writes each thread's number at that index.
void count(int* values, dim3 grid, dim3 block, size_t shared_bytes = 0);
/// Every thread writes its number to one place.
void last_writer(int* value);
/// One warp writes every `stride`th value.
void strided(int* values, int stride);
/// Block i of 63 joins labels i and 63 of a forest.
void join_all(int* parents, bool atomically);
void unknown_instruction(int* value);
void unknown_modifier(int* value);

}  // namespace emulator::faulty
