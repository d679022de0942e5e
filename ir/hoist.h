#pragma once

#include "ir/function.h"

namespace deckfn::ir {

/// A function in two parts. Together they give its bits, and fail its checks.
struct Hoisted {
  /// Of the function's inputs, though it reads only one kind of them.
  Function outer;
  /// Of the function's inputs, and then of the outputs of `outer`.
  Function inner;
};

/// Moves all that depends only on the uniform inputs into a function of its own, for a caller that keeps its
/// results from call to call. `outer` has no checks, and `inner` reads no uniform input.
[[nodiscard]] Hoisted hoist_uniforms(const Function& function, const std::vector<bool>& varying_inputs);

/// Which nodes depend on the varying inputs and on no other, and so stay the same while the points do.
[[nodiscard]] std::vector<bool> steady_nodes(const Graph& graph, const std::vector<bool>& varying_inputs);

/// Moves the steady nodes `kept`, and the steady checks, into a function of their own. An input among `kept`
/// stays where it is.
[[nodiscard]] Hoisted hoist_steady(const Function& function, const std::vector<bool>& varying_inputs,
                                   std::span<const NodeId> kept);

}  // namespace deckfn::ir
