#include "ir/function.h"

#include "ir/support/diagnostic.h"
#include "ir/support/limits.h"

namespace deckfn::ir {

Value Function::add_input(std::string input_name) {
  if (inputs.size() >= limits::inputs) fail(Fault::deck, "more than the limit of {} inputs", limits::inputs);
  inputs.push_back(std::move(input_name));
  return {graph, graph.input(inputs.size() - 1)};
}

void Function::add_output(Value value) {
  if (outputs.size() >= limits::components)
    fail(Fault::deck, "more than the limit of {} components", limits::components);
  outputs.push_back(value.in(graph));
}

void Function::require(Value holds, std::string message, const Span& span) {
  if (holds.constant().value_or(0) != 0) return;
  checks.push_back({holds.in(graph), std::move(message), span.place()});
}

std::vector<NodeId> Function::roots() const {
  std::vector<NodeId> all = outputs;
  for (const Check& check : checks) all.push_back(check.holds);
  return all;
}

std::vector<bool> reachable(const Graph& graph, std::span<const NodeId> roots) {
  std::vector<bool> reached(graph.size());
  for (const NodeId root : roots) reached[root] = true;
  for (NodeId id = graph.size(); id-- > 0;) {
    if (!reached[id]) continue;
    for (const NodeId operand : graph[id].operands()) reached[operand] = true;
  }
  return reached;
}

std::vector<bool> used_inputs(const Function& function) {
  const std::vector<bool> reached = reachable(function.graph, function.roots());
  std::vector<bool> used(function.inputs.size());
  for (NodeId id = 0; id < function.graph.size(); ++id) {
    if (reached[id] && function.graph[id].op == Op::input) used[function.graph[id].payload] = true;
  }
  return used;
}

}  // namespace deckfn::ir
