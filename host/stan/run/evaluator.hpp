// Runs a checked program. On constants it computes; on traced numbers it records, and then a branch that differs
// between chains runs both arms under masks.
#pragma once

#include "host/stan/library/library.hpp"
#include "host/stan/run/declared.hpp"
#include "host/stan/run/indexing.hpp"

namespace myriad::detail::stan {

inline constexpr int kMostCalls = 500;  ///< within each other
/// Of loops and calls, in one run of some blocks.
inline constexpr int64_t kMostPasses = 100'000'000;

/// From here on, floats skip whole numbers.
inline constexpr double kLeastRoundedInt = 0x1p24;

/// A fatal_error statement was reached.
struct FatalError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// What ended a run of some statements.
struct Failure {
  enum class Kind : uint8_t { kIntendedRejection, kRejection, kFatal, kUntraceable };

  Kind kind;
  Location where;
  std::string message;
};

struct EvaluatorOptions {
  bool needs_slopes = false, single = false;
  /// Generated quantities, which can run on the host where tracing them would cost more or do less.
  bool may_run_on_host = false;
  bool explains = false;  ///< a density of 0 is a Rejection, so that it has a place
  Laws<DrawStream>* random = nullptr;
  std::function<void(const std::string&)> print{};
};

class Evaluator final : public Context {
 public:
  /// `variables` is the frame of the blocks, with what earlier ones have left in it.
  Evaluator(std::vector<Value> variables, EvaluatorOptions options);
  Evaluator(const Evaluator&) = delete;
  Evaluator& operator=(const Evaluator&) = delete;

  /// Calls `work`, which may use the functions below, and says what ended it early.
  std::optional<Failure> attempt(const std::function<void()>& work);

  void run(const std::vector<Statement>& block);
  /// Also makes it the place of any failure.
  Declared evaluate(const Statement& declaration, bool with_bounds = true);
  std::vector<Value>& variables() { return blocks_.values; }
  void set_options(EvaluatorOptions options) { options_ = std::move(options); }

  /// What a run has added up. The others count, for each chain, the conditions that have failed.
  struct Totals {
    Number target, outside, rejected, fatal;
    Number stopped;  ///< those of the last two that were statements, which may guard what follows
  };
  Totals totals;

  /// The density is 0 where that fails.
  void exclude_unless(const TracedMask& holds);
  void reject_unless(const TracedMask& holds) override;
  Laws<DrawStream>& random() override;
  void add_jacobian(const Number& log_determinant) override;
  Value call(const UserFunction& function, std::vector<Value> arguments) override;
  std::pair<Value, TracedMask> call_apart(const UserFunction& function, std::vector<Value> arguments) override;
  [[nodiscard]] TracedMask running() const override { return live() && totals.stopped == 0; }
  [[nodiscard]] bool needs_slopes() const override { return options_.needs_slopes; }
  [[nodiscard]] bool is_single() const override { return options_.single; }

 private:
  /// Whether any chain comes out of a statement's end, and not by a jump or a rejection.
  enum class Flow : uint8_t { kOnward, kLeft };

  /// The variables of one call, and which chains are where in it.
  struct Frame {
    std::vector<Value> values;
    std::vector<Number> declared_under;  ///< the branch of each; under that, an assignment needs no mask
    TracedMask called = true;            ///< the chains that made the call
    TracedMask branch = true;            ///< those that the conditions and jumps within it let through
    TracedMask returned = false;
    TracedMask broke = false, continued = false;  ///< in the innermost loop
    int jumps = 0;                                ///< how often those two have grown
    std::optional<Value> result;
    const UserFunction* function = nullptr;
  };

  /// Restores a member when its scope ends, by an exception too.
  template <class T>
  class Setting {
   public:
    Setting(T& member, T value) : member_(member), before_(std::exchange(member, std::move(value))) {}
    Setting(const Setting&) = delete;
    Setting& operator=(const Setting&) = delete;
    ~Setting() { member_ = std::move(before_); }

   private:
    T& member_;
    T before_;
  };

  [[nodiscard]] TracedMask live() const { return frame_->called && frame_->branch && !frame_->returned; }
  void add_to_target(const Number& term);
  void count_pass();
  /// Within a catch block: true if the error holds only for the live chains, and has been counted against them.
  bool absorb_error();

  // expressions.cpp
  Value evaluate(const Expression& expression);
  Number number(const Expression& expression);
  TracedMask condition(const Expression& expression);
  Number arithmetic(const Expression& expression);
  Number divide_ints(const Number& a, const Number& b);
  Value conditional(const Expression& expression);
  Value collect(const Expression& expression);
  Value invoke(const Expression& expression);
  Value invoke(const Callee& callee, std::vector<Value> arguments, std::span<const Type> types, const Type& result,
               const UserFunction* first = nullptr);
  Value* locate(const Expression& expression, Value& temporary, bool to_write);
  void push_indices(const Expression& indexing);
  Value read_part(const Expression& expression);
  void assign(const Expression& place, Value value);
  [[nodiscard]] int most_choices() const;
  void require_in_range(const TracedMask& in_range);

  // statements.cpp
  Flow execute(const Statement& statement);
  Flow dispatch(const Statement& statement);
  Declared evaluate(const SizedType& type, const std::string& name, bool with_bounds);
  void declare(int slot, Value value);
  void run_declaration(const Statement& statement);
  Flow run_if(const Statement& statement);
  Flow run_return(const Statement& statement);
  Flow run_message(const Statement& statement);
  void run_distribution(const Statement& statement);
  Number log_mass_within(const Statement& statement, std::span<const Value> arguments, std::span<const Type> types,
                         const Bounds& bounds);

  // loops.cpp
  class LoopScope;
  class LoopState;
  Flow run_for(const Statement& statement);
  Flow run_while(const Statement& statement);
  TracedMask loop_condition(const Statement& loop);
  void run_as_while_loop(const Statement& loop, const TracedMask& enters, const Number& last);

  EvaluatorOptions options_;
  Frame blocks_;
  Frame* frame_ = &blocks_;
  Location where_;
  std::vector<Index> indices_;  ///< a stack
  int calls_ = 0;
  int64_t passes_ = 0;
  uintptr_t stack_start_ = 0;
  bool is_apart_ = false;  ///< a loop's body or a solver's function is being recorded, in a graph of its own
};

}  // namespace myriad::detail::stan
