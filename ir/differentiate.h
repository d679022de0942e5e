#pragma once

#include "ir/function.h"

/// Forward-mode differentiation, by rules 6 to 8 of docs/numbers.md:
///
///     graph ─► traits_of: where 0 × ∞ can arise ─► a Tangent for each node, with its masks ─► new nodes
///
/// The result is an ordinary graph, so a higher derivative is the same pass again.
namespace deckfn::ir {

/// The function with more outputs: after its own, the derivatives by `input` of those that `which` numbers.
/// Each derivative node stands next to the node it comes from, so that few values are live at once.
///
/// Where a part does not change with the input, it contributes exactly 0.
/// Tests, rounding and table searches have derivative 0; abs has +1 at 0.
/// `is_mixed` says that those outputs are derivatives already, not all by this input.
[[nodiscard]] Function with_derivatives(const Function& function, std::span<const std::size_t> which,
                                        std::size_t input, bool is_mixed = false);

/// The derivative of `value` by `input`, an input node of the same graph, under the same rules.
[[nodiscard]] Value derivative(Value value, Value input);

}  // namespace deckfn::ir
