#pragma once

#include <optional>

#include "ir/graph.h"

namespace deckfn::ir {

/// Gives a simpler node with the same bits as `node` for all inputs (the sign of a NaN aside), if there is
/// one. Otherwise puts the operands of `node` in their canonical order.
/// So x + 0 and x * 0 stay: the first changes -0, and the second hides a NaN.
[[nodiscard]] std::optional<NodeId> simplify(Graph& graph, Node& node);

}  // namespace deckfn::ir
