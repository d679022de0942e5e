#include "ir/optimize.h"

#include <algorithm>

#include "ir/rebuild.h"

namespace deckfn::ir {

Function optimize(const Function& function, Arithmetic arithmetic) {
  return rebuild(rebuild(function, [&](Graph& graph, const Node& node, NodeId) {
    const NodeId id = graph.make(node);
    const Node made = graph[id];
    const OpKind kind = info(made.op).kind;
    const bool foldable = (kind == OpKind::inlined || kind == OpKind::library) &&
                          std::ranges::all_of(made.operands(), [&](NodeId operand) {
                            return graph[operand].op == Op::constant;
                          });
    return foldable ? graph.constant(fold(graph, made, arithmetic)) : id;
  }));
}

std::vector<bool> varying_nodes(const Graph& graph, const std::vector<bool>& varying_inputs) {
  std::vector<bool> varying(graph.size());
  for (NodeId id = 0; id < graph.size(); ++id) {
    const Node& node = graph[id];
    varying[id] =
        node.op == Op::input
            ? varying_inputs[node.payload]
            : std::ranges::any_of(node.operands(), [&](NodeId operand) { return varying[operand]; });
  }
  return varying;
}

}  // namespace deckfn::ir
