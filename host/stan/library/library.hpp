// Stan's library, as a table. Each function is written once, on numbers that are constants or record a graph.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string_view>

#include "host/stan/syntax/type.hpp"
#include "host/stan/values/value.hpp"

namespace myriad::detail {
inline namespace MYRIAD_TARGET {
template <class Stream>
class Laws;
}  // namespace MYRIAD_TARGET
}  // namespace myriad::detail

namespace myriad::detail::stan {

class DrawStream;
struct UserFunction;

/// What a function may ask of the program that calls it.
class Context {
 public:
  /// Rejects the proposals of the chains for which it is false. It is no constant.
  virtual void reject_unless(const TracedMask& holds) = 0;
  /// host/stan/values/draw_stream.hpp declares it.
  virtual Laws<DrawStream>& random() = 0;
  virtual void add_jacobian(const Number& log_determinant) = 0;
  virtual Value call(const UserFunction& function, std::vector<Value> arguments) = 0;
  /// The same while another graph is being recorded. The last of the result says whether the function rejects.
  virtual std::pair<Value, TracedMask> call_apart(const UserFunction& function, std::vector<Value> arguments) = 0;
  /// The chains that have come to this call. A solver need not run for others.
  [[nodiscard]] virtual TracedMask running() const = 0;
  /// False where nothing that is recorded will be differentiated.
  [[nodiscard]] virtual bool needs_slopes() const = 0;
  /// Whether what is recorded will run in floats.
  [[nodiscard]] virtual bool is_single() const = 0;
  /// How far a sum may be from 1, or a matrix from symmetric: Stan's, unless floats cannot meet that.
  [[nodiscard]] double tolerance() const { return is_single() ? 1e-4 : 1e-8; }

 protected:
  ~Context() = default;
};

struct Call {
  const std::string& name;
  std::span<const Value> arguments;
  std::span<const Type> types;  ///< of the arguments as written, so an int may stand for a real
  const Type& result;
  Context& context;
  const UserFunction* function = nullptr;  ///< the first argument, if that names one

  const Value& operator[](size_t index) const { return arguments[index]; }
  [[nodiscard]] size_t count() const { return arguments.size(); }

  /// If it is a constant and false, throws a Rejection of "NAME: " and `message()`. Otherwise each chain for which it
  /// fails is rejected, which costs a few operations in every density; the host then runs that point again, on
  /// constants, for the message.
  template <class Message>
  void require(const TracedMask& holds, const Message& message) const {
    if (!holds.truth.is_constant()) return context.reject_unless(holds);
    if (!holds.may_hold()) throw Rejection(name + ": " + message());
  }

  /// The same at no cost, where a function gives NaN anyway for numbers that fail. `holds` is given doubles.
  template <class Holds, class Message>
  void require_of_constant(const Number& number, const Holds& holds, const Message& message) const {
    if (number.is_constant() && !holds(number.offset)) throw Rejection(name + ": " + message());
  }

  /// Throws a SizeError of "NAME: " and the message.
  [[noreturn]] void fail_sizes(const std::string& message) const { throw SizeError(name + ": " + message); }
};

using Implementation = std::function<Value(const Call&)>;
/// The type of the result, or none if it does not take those arguments.
using TypeRule = std::function<std::optional<Type>(std::span<const Type> arguments)>;

struct Function {
  std::string name;
  /// As "real(vector|row_vector, int); matrix(matrix)". The first that needs the fewest promotions is taken.
  ///   int real vector row_vector matrix tuple(A, B)
  ///   A[]  A[,]  A[...]   an array of one axis, of two, and of any number or none
  ///   A|B                 either
  ///   data A              an argument that must be data
  ///   ints, reals         int|int[], and real|real[]|vector|row_vector
  ///   vectors             vector|row_vector|vector[]|row_vector[]
  ///   #1                  as the result, the type that the first argument is promoted to
  /// With a `rule`, it is only words for messages.
  std::string signatures;
  Implementation run;
  TypeRule rule{};
};

class Library {
 public:
  /// A name may have several entries, for arguments of different types.
  void add(std::string name, std::string signatures, Implementation run, TypeRule rule = {});
  /// For a function of Stan's that Myriad cannot run. `reason` follows "NAME is not supported: ".
  void refuse(std::initializer_list<const char*> names, const std::string& reason);

  /// Empty if there is none of that name.
  [[nodiscard]] std::span<const Function> find(std::string_view name) const;
  /// Null unless it was refused.
  [[nodiscard]] const std::string* refusal(std::string_view name) const;
  [[nodiscard]] std::vector<std::string> names() const;

 private:
  std::map<std::string, std::vector<Function>, std::less<>> functions_;
  std::map<std::string, std::string, std::less<>> refusals_;
};

/// Made on first use, by each of the functions below.
const Library& library();

void add_arithmetic(Library& library);
void add_containers(Library& library);
void add_matrices(Library& library);
void add_scalar_functions(Library& library);
void add_distributions(Library& library);
void add_multivariate_distributions(Library& library);
void add_transforms(Library& library);
/// The functions that take a function. The checker knows their types by name, so they have no signatures.
void add_solvers(Library& library);

}  // namespace myriad::detail::stan
