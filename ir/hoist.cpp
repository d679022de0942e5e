#include "ir/hoist.h"

#include "ir/optimize.h"
#include "ir/rebuild.h"

namespace deckfn::ir {

Hoisted hoist_uniforms(const Function& function, const std::vector<bool>& varying_inputs) {
  const Graph& graph = function.graph;
  const std::vector<bool> varying = varying_nodes(graph, varying_inputs);
  std::vector<bool> crosses(graph.size());
  for (const NodeId root : function.roots()) crosses[root] = true;
  for (NodeId id = 0; id < graph.size(); ++id) {
    if (!varying[id]) continue;
    for (const NodeId read : graph.reads_of(id)) crosses[read] = true;
  }

  std::vector<NodeId> hoisted;
  Function inner = rebuild(rebuild(function, [&](Graph& target, const Node& node, NodeId id) {
    if (varying[id] || !crosses[id] || !is_computed(node)) return target.make(node);
    hoisted.push_back(id);
    return target.input(function.inputs.size() + hoisted.size() - 1);
  }));
  inner.inputs.resize(function.inputs.size() + hoisted.size());

  Function outer{function.name, function.inputs, {}, {}, {}};
  const std::vector<NodeId> copies = copy_nodes(graph, hoisted, outer.graph);
  for (const NodeId id : hoisted) outer.outputs.push_back(copies[id]);
  return {std::move(outer), std::move(inner)};
}

}  // namespace deckfn::ir
