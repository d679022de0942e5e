#include "ir/rebuild.h"

#include "ir/support/diagnostic.h"

namespace deckfn::ir {

std::vector<NodeId> copy_nodes(const Graph& source, std::span<const NodeId> roots, Graph& target,
                               const Rewriter& rewrite, std::span<const NodeId> order) {
  const std::vector<bool> reached = reachable(source, roots);
  std::vector<NodeId> copies(source.size());
  for (NodeId place = 0; place < (order.empty() ? source.size() : order.size()); ++place) {
    const NodeId id = order.empty() ? place : order[place];
    if (!reached[id]) continue;
    Node node = source[id];
    for (std::size_t i = 0; i < info(node.op).arity; ++i) node.operand[i] = copies[node.operand[i]];
    if (info(node.op).kind == OpKind::table) node.payload = target.add_table(source.tables()[node.payload]);
    if (node.op == Op::callee) node.payload = target.add_external(source.externals()[node.payload]);
    copies[id] = rewrite ? rewrite(target, node, id) : target.make(node);
  }
  return copies;
}

Function rebuild(const Function& function, const Rewriter& rewrite, std::span<const NodeId> order) {
  Function result{function.name, function.inputs, {}, {}, {}, function.repeats_component};
  const std::vector<NodeId> copies =
      copy_nodes(function.graph, function.roots(), result.graph, rewrite, order);
  for (const NodeId output : function.outputs) result.outputs.push_back(copies[output]);
  for (const Check& check : function.checks) {
    const bool always_holds = result.graph.constant_value(copies[check.holds]).value_or(0) != 0;
    if (!always_holds) result.checks.push_back({copies[check.holds], check.message, check.place});
  }
  return result;
}

std::vector<Value> inline_call(Function& caller, const Function& callee, std::span<const Value> arguments) {
  ensure(arguments.size() >= callee.inputs.size(), "a call has too few arguments");
  const std::vector<NodeId> copies =
      copy_nodes(callee.graph, callee.roots(), caller.graph, [&](Graph& target, const Node& node, NodeId) {
        return node.op == Op::input ? arguments[node.payload].in(target) : target.make(node);
      });
  for (const Check& check : callee.checks)
    caller.checks.push_back({copies[check.holds], check.message, check.place});
  std::vector<Value> results;
  results.reserve(callee.outputs.size());
  for (const NodeId output : callee.outputs) results.emplace_back(caller.graph, copies[output]);
  return results;
}

}  // namespace deckfn::ir
