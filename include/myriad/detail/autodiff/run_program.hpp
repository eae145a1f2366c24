// Runs a traced program on a pack of chains.
#pragma once

#include "myriad/detail/autodiff/operation.hpp"
#include "myriad/detail/simd/crew.hpp"
#include "myriad/model/math.hpp"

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

template <class Real>
MYRIAD_INLINE Real function_of_sum(Operation operation, const Real& x) {
  switch (operation) {
    case Operation::kExp:
      return exp(x);
    case Operation::kExpm1:
      return expm1(x);
    case Operation::kLog:
      return log(x);
    case Operation::kLog1p:
      return log1p(x);
    case Operation::kSqrt:
      return sqrt(x);
    case Operation::kInverse:
      return 1 / x;
    case Operation::kSin:
      return sin(x);
    case Operation::kCos:
      return cos(x);
    case Operation::kTanh:
      return tanh(x);
    case Operation::kAtan:
      return atan(x);
    case Operation::kErf:
      return erf(x);
    case Operation::kErfc:
      return erfc(x);
    case Operation::kFloor:
      return floor(x);
    case Operation::kAbs:
      return abs(x);
    case Operation::kLog1pExp:
      return log1p_exp(x);
    case Operation::kInvLogit:
      return 1 / (1 + exp(-x));
    case Operation::kRoughInvLogit:
      return rough_inv_logit(x);
    default:
      return x;
  }
}

template <class Real>
MYRIAD_INLINE Real function_of_two(Operation operation, const Real& a, const Real& b) {
  if (operation == Operation::kLess) return select(a < b, 1, 0);
  if (operation == Operation::kLessOrEqual) return select(a <= b, 1, 0);
  if (operation == Operation::kEqual) return select(a == b, 1, 0);
  return log_sum_exp(a, b);
}

template <class T>
class BatchRunner {
 public:
  using Real = Lanes<T>;

  MYRIAD_INLINE BatchRunner(const ProgramView& program, const Batch& batch, Array<Real> slots, const Crew& crew)
      : batch_(batch),
        operands_(program.operands + batch.first_operand),
        constants_(static_cast<const T*>(program.constants) + batch.first_constant),
        slots_(slots),
        crew_(crew) {}

  MYRIAD_INLINE void run() const {
    const Operation operation = batch_.operation;
    if (operation >= Operation::kLess) return run_plain();
    if constexpr (kSideBySide) return run_sums(batch_.singles, batch_.pairs);
    // The commonest shapes, whose loops then vanish.
    if (has_shape(0, 1)) {
      run_sums(0, 1);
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
    for (int node = crew_.member; node < batch_.count; node += crew_.size) {
      Cursor<uint32_t> operands = cursor(operands_, node, 1 + singles + 2 * pairs);
      Cursor<T> constants = cursor(constants_, node, 1 + singles + pairs);
      Real& result = slot(operands);
      Real sum = constants.next();
      for (int k = 0; k < singles; ++k) sum += constants.next() * slot(operands);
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

  MYRIAD_INLINE void run_plain() const {
    MYRIAD_NO_UNROLL
    for (int node = crew_.member; node < batch_.count; node += crew_.size) {
      Cursor<uint32_t> operands = cursor(operands_, node, 1 + batch_.singles);
      Real& result = slot(operands);
      const Real& a = slot(operands);
      const Real& b = slot(operands);
      result = batch_.operation == Operation::kSelect ? select(a != 0, b, slot(operands))
                                                      : function_of_two(batch_.operation, a, b);
    }
  }

  Batch batch_;
  const uint32_t* operands_;
  const T* constants_;
  Array<Real> slots_;
  Crew crew_;
};

/// One copy serves every sampler on the CPU.
template <class T>
#if defined(__CUDACC__)
MYRIAD_INLINE
#else
MYRIAD_OUTLINE MYRIAD_ENTRY
#endif
    void
    run_program(const ProgramView program, Array<Lanes<T>> slots, const Crew crew) {
  MYRIAD_NO_UNROLL
  for (int index = 0; index < program.count; ++index) {
    const Batch batch = program.batches[index];
    if (batch.waits) crew.wait();
    BatchRunner<T>(program, batch, slots, crew).run();
  }
  crew.wait();
}

}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail
