#pragma once

#include "ir/function.h"

namespace deckfn::ir {

/// A function in two parts. Together they give its bits, and fail its checks.
struct Hoisted {
  /// Of the function's inputs, though it reads only the uniform ones. It has no checks.
  Function outer;
  /// Of the function's inputs, and then of the outputs of `outer`. It reads no uniform input of the function.
  Function inner;
};

/// Moves all that depends only on the uniform inputs into a function of its own, for a caller that keeps its
/// results from call to call.
[[nodiscard]] Hoisted hoist_uniforms(const Function& function, const std::vector<bool>& varying_inputs);

}  // namespace deckfn::ir
