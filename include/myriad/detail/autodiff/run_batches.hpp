// Runs the scalar part of a program on a pack of chains.
#pragma once

#include "myriad/detail/autodiff/program_view.hpp"
#include "myriad/detail/random/random_stream.hpp"
#include "myriad/detail/special/incomplete.hpp"

// One copy of the runner serves every sampler.
#if defined(__CUDACC__)
#define MYRIAD_RUNNER MYRIAD_OUTLINE
#else
#define MYRIAD_RUNNER MYRIAD_OUTLINE MYRIAD_ENTRY
#endif

namespace myriad::detail {
inline namespace MYRIAD_TARGET {

/// In floats, within 1e-6 of its size or 1e-34.
template <class T>
MYRIAD_INLINE Lanes<T> rough_inv_logit(const Lanes<T>& log_odds) {
  constexpr float kRounder = 0x1.8p23F;
  const Lanes<float> x = min(max(convert<float>(log_odds), -80), 80);
  const Lanes<float> rounded = kRounder - x * 1.44269504F;
  const Lanes<float> r = (kRounder - rounded) * 0.693147181F - x;
  const Lanes<float> series =
      1 + r * (1 + r * (0.5F + r * (1.0F / 6 + r * (1.0F / 24 + r * (1.0F / 120 + r * (1.0F / 720))))));
  return convert<T>(1 / (1 + series * reinterpret<float>((reinterpret<uint32_t>(rounded) + 127) << 23)));
}

#define MYRIAD_FUNCTION_CASE(name, cost, value, ...) \
  case Operation::name:                              \
    return value;
#define MYRIAD_PLAIN_CASE(name, cost, has_slopes, value) MYRIAD_FUNCTION_CASE(name, cost, value)

// NOLINTBEGIN(bugprone-branch-clone): the table has several kinds of sum
template <class Real>
MYRIAD_INLINE Real function_of_sum(Operation operation, const Real& x) {
  switch (operation) {
    MYRIAD_OPERATIONS(MYRIAD_FUNCTION_CASE, MYRIAD_SKIP, MYRIAD_SKIP, MYRIAD_SKIP)
    default:
      return x;
  }
}

template <class Real>
MYRIAD_INLINE Real function_of_operands(Operation operation, const Real& a, const Real& b, const Real& c) {
  switch (operation) {
    MYRIAD_OPERATIONS(MYRIAD_SKIP, MYRIAD_PLAIN_CASE, MYRIAD_SKIP, MYRIAD_SKIP)
    default:
      return a;
  }
}
// NOLINTEND(bugprone-branch-clone)

template <class T>
MYRIAD_OUTLINE Lanes<T> random_draw(Operation operation, const Address at, const Bits lanes, const Lanes<T> a,
                                    const Lanes<T> b) {
  switch (operation) {
    MYRIAD_OPERATIONS(MYRIAD_SKIP, MYRIAD_SKIP, MYRIAD_FUNCTION_CASE, MYRIAD_SKIP)
    default:
      return a;
  }
}

#undef MYRIAD_FUNCTION_CASE
#undef MYRIAD_PLAIN_CASE

template <class T>
class BatchRunner {
 public:
  using Real = Lanes<T>;

  MYRIAD_INLINE BatchRunner(const Batch& batch, const uint32_t* operands, const T* constants, Array<Real> slots,
                            const ThreadGroup& group)
      : batch_(batch),
        operands_(operands + batch.first_operand),
        constants_(constants + batch.first_constant),
        slots_(slots),
        group_(group) {}

  MYRIAD_INLINE void run(const StreamPosition* random) const {
    const Operation operation = batch_.operation;
    if (kind_of(operation) != OperationKind::kFunction) return run_plain(random);
    if constexpr (kSideBySide) return run_sums(batch_.singles, batch_.pairs);
    // The commonest shapes, whose loops then vanish.
    if (has_shape(0, 1)) {
      run_sums(0, 1);
    } else if (has_shape(1, 0)) {
      run_sums(1, 0);
    } else if (has_shape(1, 1)) {
      run_sums(1, 1);
    } else if (has_shape(2, 0)) {
      run_sums(2, 0);
    } else {
      run_sums(batch_.singles, batch_.pairs);
    }
    // Short passes let a processor overlap the nodes' long waits.
    if (operation == Operation::kInvLogit) {
      update_results([](const Real& x) MYRIAD_INLINE_LAMBDA { return exp(-x); });
      update_results([](const Real& x) MYRIAD_INLINE_LAMBDA { return 1 / (1 + x); });
    } else if (operation == Operation::kRoughInvLogit) {
      update_results([](const Real& x) MYRIAD_INLINE_LAMBDA { return rough_inv_logit(x); });
    } else if (operation > Operation::kFrozen) {
      update_results([&](const Real& x) MYRIAD_INLINE_LAMBDA { return function_of_sum(operation, x); });
    }
  }

 private:
  static constexpr bool kSideBySide = MYRIAD_VECTOR_BYTES == 0;

  [[nodiscard]] MYRIAD_INLINE bool has_shape(int singles, int pairs) const {
    return batch_.singles == singles && batch_.pairs == pairs;
  }

  /// Reads one node's operands or constants in turn.
  template <class Item>
  struct Cursor {
    const Item* at;
    int stride;

    MYRIAD_INLINE Item next() {
      const Item item = *at;
      at += kSideBySide ? stride : 1;
      return item;
    }
  };

  template <class Item>
  MYRIAD_INLINE Cursor<Item> cursor(const Item* items, int node, int width) const {
    return {items + (kSideBySide ? node : static_cast<ptrdiff_t>(node) * width), batch_.count};
  }

  MYRIAD_INLINE Real& slot(Cursor<uint32_t>& operands) const { return slots_[static_cast<int>(operands.next())]; }

  MYRIAD_INLINE void run_sums(int singles, int pairs) const {
    MYRIAD_NO_UNROLL
    for (int node = group_.member; node < batch_.count; node += group_.size) {
      Cursor<uint32_t> operands = cursor(operands_, node, 1 + singles + 2 * pairs);
      Cursor<T> constants = cursor(constants_, node, 1 + singles + pairs);
      Real& result = slot(operands);
      Real sum = constants.next();
      MYRIAD_NO_UNROLL
      for (int k = 0; k < singles; ++k) sum += constants.next() * slot(operands);
      MYRIAD_NO_UNROLL
      for (int k = 0; k < pairs; ++k) {
        const Real& first = slot(operands);
        Real product = first * slot(operands);
        if (batch_.operation == Operation::kSlopeSum) product = select(product == product, product, 0);
        sum += constants.next() * product;
      }
      result = kSideBySide ? function_of_sum(batch_.operation, sum) : sum;
    }
  }

  MYRIAD_INLINE void update_results(const auto& function) const {
    for (int node = 0; node < batch_.count; ++node) {
      Cursor<uint32_t> operands = cursor(operands_, node, 1 + batch_.singles + 2 * batch_.pairs);
      Real& result = slot(operands);
      const Real value = function(result);
      MYRIAD_FOR_PARTS(result.part[i] = value.part[i]);
    }
  }

  /// An operand that the operation lacks is read from the result's slot, and not used.
  MYRIAD_INLINE void run_plain(const StreamPosition* random) const {
    const bool draws = kind_of(batch_.operation) == OperationKind::kDraw;
    MYRIAD_NO_UNROLL
    for (int node = group_.member; node < batch_.count; node += group_.size) {
      Cursor<uint32_t> operands = cursor(operands_, node, (draws ? 2 : 1) + batch_.singles);
      Real& result = slot(operands);
      const Real& a = batch_.singles > 0 ? slot(operands) : result;
      const Real& b = batch_.singles > 1 ? slot(operands) : result;
      const Real& c = batch_.singles > 2 ? slot(operands) : result;
      result = draws ? random_draw<T>(batch_.operation, random->ahead(operands.next()), random->lanes, a, b)
                     : function_of_operands(batch_.operation, a, b, c);
    }
  }

  Batch batch_;
  const uint32_t* operands_;
  const T* constants_;
  Array<Real> slots_;
  ThreadGroup group_;
};

/// The batches from `first` to `end`. `random` may be null if none of them draws.
template <class T>
MYRIAD_RUNNER void run_batches(const ProgramView* program, int first, int end, const Array<Lanes<T>> slots,
                               const ThreadGroup group, const StreamPosition* random) {
  const Batch* batches = program->batches;
  const uint32_t* operands = program->operands;
  const T* constants = static_cast<const T*>(program->constants);
  MYRIAD_NO_UNROLL
  for (int index = first; index < end; ++index) {
    const Batch batch = batches[index];
    if (batch.waits) group.wait();
    BatchRunner<T>(batch, operands, constants, slots, group).run(random);
  }
  group.wait();
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
