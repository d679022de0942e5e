#include "ir/optimize.h"

#include <algorithm>

#include "ir/rebuild.h"

namespace deckfn::ir {
namespace {

/// The value of `id` where the node `at` has the value `number`, if it is at most one operation away from
/// that.
std::optional<double> value_where(const Graph& graph, NodeId id, NodeId at, double number,
                                  Arithmetic arithmetic) {
  const auto leaf = [&](NodeId each) { return each == at ? number : graph.constant_value(each); };
  if (const auto known = leaf(id)) return known;
  const Node& node = graph[id];
  if (node.op != Op::sub && node.op != Op::copysign && node.op != Op::pow) return {};
  const auto a = leaf(node.operand[0]);
  const auto b = leaf(node.operand[1]);
  return a && b ? std::optional(fold(node.op, {*a, *b}, arithmetic)) : std::nullopt;
}

/// Whether this is select(a == 0, yes, no) with the same bits in both branches at 0. A dialect writes that to
/// choose a derivative, and once those are taken it only costs time.
bool is_idle_select(const Graph& graph, const Node& node, Arithmetic arithmetic) {
  if (node.op != Op::select) return false;
  const Node& test = graph[node.operand[0]];
  if (test.op != Op::equal || graph.constant_value(test.operand[1]) != 0) return false;
  return std::ranges::all_of(std::array{0.0, -0.0}, [&](double zero) {
    const auto yes = value_where(graph, node.operand[1], test.operand[0], zero, arithmetic);
    const auto no = value_where(graph, node.operand[2], test.operand[0], zero, arithmetic);
    return yes && no && std::bit_cast<std::uint64_t>(*yes) == std::bit_cast<std::uint64_t>(*no);
  });
}

}  // namespace

Function optimize(const Function& function, Arithmetic arithmetic) {
  return rebuild(rebuild(function, [&](Graph& graph, const Node& node, NodeId) {
    const NodeId id = graph.make(node);
    const Node made = graph[id];
    if (is_idle_select(graph, made, arithmetic)) return made.operand[2];
    const OpKind kind = info(made.op).kind;
    const bool foldable =
        kind == OpKind::inlined && std::ranges::all_of(made.operands(), [&](NodeId operand) {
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
