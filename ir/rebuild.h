#pragma once

#include <functional>

#include "ir/function.h"

namespace deckfn::ir {

/// Makes a node in the new graph. `node` already refers to that graph's operands and tables.
using Rewriter = std::function<NodeId(Graph& target, const Node& node, NodeId old_id)>;

/// Copies into `target` what `roots` depend on, in order, and returns each old node's new id.
/// `rewrite` stands in for Graph::make where it is given. `order` lists just those nodes, operands first.
std::vector<NodeId> copy_nodes(const Graph& source, std::span<const NodeId> roots, Graph& target,
                               const Rewriter& rewrite = {}, std::span<const NodeId> order = {});

/// The function on a new graph, without the nodes that nothing needs. Passes are built on this.
[[nodiscard]] Function rebuild(const Function& function, const Rewriter& rewrite = {},
                               std::span<const NodeId> order = {});

/// Copies `callee`, checks and all, into `caller`, with `arguments` for its inputs. Returns its outputs.
std::vector<Value> inline_call(Function& caller, const Function& callee, std::span<const Value> arguments);

}  // namespace deckfn::ir
