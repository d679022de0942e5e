#include "ir/hoist.h"

#include "ir/optimize.h"
#include "ir/rebuild.h"

namespace deckfn::ir {
namespace {

/// `outer` computes the nodes that `moves` marks, and has `outer_checks`. `inner` has the function's checks.
Hoisted split_at(const Function& function, const std::vector<bool>& moves, std::vector<Check> outer_checks) {
  std::vector<NodeId> hoisted;
  Function inner = rebuild(rebuild(function, [&](Graph& target, const Node& node, NodeId id) {
    if (!moves[id]) return target.make(node);
    hoisted.push_back(id);
    return target.input(function.inputs.size() + hoisted.size() - 1);
  }));
  inner.inputs.resize(function.inputs.size() + hoisted.size());

  Function outer{function.name, function.inputs, {}, hoisted, std::move(outer_checks)};
  const std::vector<NodeId> copies = copy_nodes(function.graph, outer.roots(), outer.graph);
  for (NodeId& output : outer.outputs) output = copies[output];
  for (Check& check : outer.checks) check.holds = copies[check.holds];
  return {std::move(outer), std::move(inner)};
}

}  // namespace

Hoisted hoist_uniforms(const Function& function, const std::vector<bool>& varying_inputs) {
  const Graph& graph = function.graph;
  const std::vector<bool> varying = varying_nodes(graph, varying_inputs);
  std::vector<bool> crosses(graph.size());
  for (const NodeId root : function.roots()) crosses[root] = true;
  for (NodeId id = 0; id < graph.size(); ++id) {
    if (!varying[id]) continue;
    for (const NodeId read : graph.reads_of(id)) crosses[read] = true;
  }
  for (NodeId id = 0; id < graph.size(); ++id)
    crosses[id] = crosses[id] && !varying[id] && is_computed(graph[id]);
  return split_at(function, crosses, {});
}

std::vector<bool> steady_nodes(const Graph& graph, const std::vector<bool>& varying_inputs) {
  std::vector<bool> uniform_inputs = varying_inputs;
  uniform_inputs.flip();
  const std::vector<bool> changes = varying_nodes(graph, uniform_inputs);
  std::vector<bool> steady = varying_nodes(graph, varying_inputs);
  for (NodeId id = 0; id < graph.size(); ++id) steady[id] = steady[id] && !changes[id];
  return steady;
}

Hoisted hoist_steady(const Function& function, const std::vector<bool>& varying_inputs,
                     std::span<const NodeId> kept) {
  const std::vector<bool> steady = steady_nodes(function.graph, varying_inputs);
  Function rest = function;
  rest.checks.clear();
  std::vector<Check> steady_checks;
  for (const Check& check : function.checks)
    (steady[check.holds] ? steady_checks : rest.checks).push_back(check);
  std::vector<bool> moves(function.graph.size());
  for (const NodeId id : kept) moves[id] = function.graph[id].op != Op::input;
  return split_at(rest, moves, std::move(steady_checks));
}

}  // namespace deckfn::ir
