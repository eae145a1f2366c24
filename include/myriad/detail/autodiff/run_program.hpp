// Runs a program on a pack of chains.
#pragma once

#include "myriad/detail/autodiff/run_matrices.hpp"
#include "myriad/detail/autodiff/run_rows.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {

template <class T, int Depth>
MYRIAD_RUNNER void run_while(const ProgramView* body, ArrayStep step, Array<Lanes<T>> slots, ThreadGroup group);

/// The whole thread group must call this, and then sees every output. `random` may be null if the program has no draws.
template <class T, int Depth = 0>
MYRIAD_INLINE void run_program(const ProgramView& program, Array<Lanes<T>> slots, const ThreadGroup& group,
                               const StreamPosition* random) {
  int done = 0;
  MYRIAD_NO_UNROLL
  for (int index = 0; index < program.step_count; ++index) {
    const ArrayStep step = program.steps[index];
    run_batches<T>(&program, done, step.batches_before, slots, group, random);
    done = step.batches_before;
    if (step.operation == Operation::kLoop) {
      run_rows<T>(program.loops + step.inner, step, slots, group);
    } else if (step.operation != Operation::kWhile) {
      run_matrix_step<T>(step, slots, group);
    } else if constexpr (Depth < kMostNestedWhiles) {
      run_while<T, Depth + 1>(program.while_bodies + step.inner, step, slots, group);
    }
  }
  run_batches<T>(&program, done, program.batch_count, slots, group, random);
}

/// The body's first inputs are the state, and its outputs the next. A chain goes on while the first of them is above
/// 0; one that has ended keeps its state while the rest of its pack go on.
template <class T, int Depth>
MYRIAD_RUNNER void run_while(const ProgramView* body, const ArrayStep step, const Array<Lanes<T>> slots,
                             const ThreadGroup group) {
  const Array<Lanes<T>> own = slots.slice(step.rows, 0);
  const int inputs = body->inputs;
  group.share(inputs, [&](int i) MYRIAD_INLINE_LAMBDA { own[i] = slots[step.first + i]; });
  MYRIAD_NO_UNROLL
  while (any(own[0] > 0)) {
    run_program<T, Depth>(*body, own, group, nullptr);
    const Mask<T> live = own[0] > 0;
    group.share(step.columns, [&](int i) MYRIAD_INLINE_LAMBDA { own[i] = select(live, own[inputs + i], own[i]); });
  }
  group.share(step.columns, [&](int i) MYRIAD_INLINE_LAMBDA { slots[step.result + i] = own[i]; });
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
