#pragma once

#include "ir/function.h"

namespace deckfn::ir {

/// The function with more outputs: after its own, the derivatives by `input` of those that `which` numbers.
/// Each derivative node stands next to the node it comes from, so that few values are live at once.
///
/// A part that does not depend on the input contributes exactly 0, and so does a branch not taken.
/// Tests, rounding and table searches have derivative 0; abs has +1 at 0.
[[nodiscard]] Function with_derivatives(const Function& function, std::span<const std::size_t> which,
                                        std::size_t input);

/// The derivative of `value` by `input`, an input node of the same graph, under the same rules.
[[nodiscard]] Value derivative(Value value, Value input);

}  // namespace deckfn::ir
