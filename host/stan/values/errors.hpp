// What can go wrong as a Stan program runs. The evaluator adds the place in the program to each message.
#pragma once

#include <stdexcept>

namespace myriad::detail::stan {

/// A value outside what a function or a declaration allows. At a parameter's value, it rejects the proposal.
struct Rejection : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// One that the program itself asks for, by `reject` or by a declaration, and so no sign of trouble.
struct IntendedRejection : Rejection {
  using Rejection::Rejection;
};

/// Sizes that do not match, or an index out of range.
struct SizeError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// What no one graph can do for all chains, such as a size that follows a parameter. The message names it. Generated
/// quantities then run on the host, and any other block is refused.
struct Untraceable : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace myriad::detail::stan
