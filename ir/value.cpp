#include "ir/value.h"

#include "ir/interpreter.h"
#include "ir/support/diagnostic.h"

namespace deckfn::ir {
namespace {

Value table_node(Graph& graph, Op op, Table table, Value operand) {
  return {graph, graph.make(Node{op, {operand.in(graph)}, graph.add_table(std::move(table))})};
}

}  // namespace

Value apply(Op op, Value a, Value b, Value c) {
  const std::array operands = {a, b, c};
  Graph* shared = nullptr;
  for (const Value& operand : operands) {
    ensure(!shared || !operand.graph() || operand.graph() == shared, "values of two graphs meet");
    if (operand.graph()) shared = operand.graph();
  }
  const auto build = [&](Graph& graph) {
    Node node{op, {}, 0};
    for (std::size_t i = 0; i < info(op).arity; ++i) node.operand[i] = operands[i].in(graph);
    return graph.make(node);
  };
  if (shared) return {*shared, build(*shared)};
  Graph scratch;
  const NodeId id = build(scratch);
  return fold(scratch, scratch[id], host_arithmetic());
}

Value count_below(Graph& graph, Table knots, Value x) {
  return table_node(graph, Op::count_below, std::move(knots), x);
}
Value count_up_to(Graph& graph, Table knots, Value x) {
  return table_node(graph, Op::count_up_to, std::move(knots), x);
}
Value lookup(Graph& graph, Table values, Value index) {
  return table_node(graph, Op::lookup, std::move(values), index);
}

}  // namespace deckfn::ir
