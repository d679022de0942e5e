#pragma once

#include "ir/graph.h"

namespace deckfn::ir {

/// For each node, a size such that the roots have the same bits for all of its values below it, of either
/// sign. In `1 - q^2` it is 2^-540 for q, whose square is then 0. Mostly it is 0: every value counts.
[[nodiscard]] std::vector<double> negligible_sizes(const Graph& graph, std::span<const NodeId> roots);

}  // namespace deckfn::ir
