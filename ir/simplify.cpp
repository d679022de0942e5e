#include "ir/simplify.h"

#include <cmath>
#include <utility>

#include "ir/interpreter.h"

namespace deckfn::ir {
namespace {

using Rewrite = std::optional<NodeId>;

bool is_commutative(Op op) {
  return op == Op::add || op == Op::mul || op == Op::equal || op == Op::not_equal || op == Op::logical_and ||
         op == Op::logical_or;
}

bool is_constant(const Graph& graph, NodeId id, double value) {
  return graph[id].op == Op::constant && graph[id].payload == std::bit_cast<std::uint64_t>(value);
}

bool is_test(const Graph& graph, NodeId id) { return info(graph[id].op).kind == OpKind::test; }

NodeId as_test(Graph& graph, NodeId id) { return graph.make(Op::not_equal, id, graph.constant(0)); }

Rewrite fold_exact(Graph& graph, const Node& node) {
  const OpKind kind = info(node.op).kind;
  if (kind == OpKind::leaf || kind == OpKind::external) return {};
  for (const NodeId operand : node.operands()) {
    if (graph[operand].op != Op::constant) return {};
  }
  // Maths functions wait for the target, whose FMA decides their last bit.
  if (kind == OpKind::inlined) return {};
  return graph.constant(fold(graph, node, Arithmetic::unfused));
}

Rewrite simplify_product(Graph& graph, const Node& node) {
  const auto [a, b, unused] = node.operand;
  if (is_constant(graph, b, 1)) return a;
  if (is_constant(graph, b, -1)) return graph.make(Op::neg, a);
  const auto factor = graph.constant_value(b);
  if (graph[a].op == Op::neg && (factor || graph[b].op == Op::neg)) {
    const NodeId magnitude = graph[a].operand[0];
    return graph.make(node.op, magnitude, graph.make(Op::neg, b));
  }
  int exponent = 0;
  if (node.op == Op::div && factor && std::abs(std::frexp(*factor, &exponent)) == 0.5 &&
      std::abs(exponent) < 1000) {
    return graph.make(Op::mul, a, graph.constant(1 / *factor));
  }
  return {};
}

/// Up to the fifth power, plain products stay within 3 ulp.
Rewrite simplify_power(Graph& graph, NodeId base, NodeId exponent) {
  const auto power = graph.constant_value(exponent);
  if (!power) return {};
  if (*power == 0) return graph.constant(1);
  if (*power == 1) return base;
  if (*power == -1) return graph.make(Op::div, graph.constant(1), base);
  if (*power != 2 && *power != 3 && *power != 4 && *power != 5) return {};
  NodeId product = graph.make(Op::mul, base, base);
  if (*power >= 4) product = graph.make(Op::mul, product, product);
  return *power == 3 || *power == 5 ? graph.make(Op::mul, product, base) : product;
}

Rewrite simplify_logic(Graph& graph, const Node& node) {
  const auto [a, b, unused] = node.operand;
  if (a == b) return as_test(graph, a);
  const auto known = graph.constant_value(b);
  if (!known) return {};
  const bool truth = *known != 0;
  return truth == (node.op == Op::logical_or) ? graph.constant(truth ? 1 : 0) : as_test(graph, a);
}

Rewrite simplify_select(Graph& graph, const Node& node) {
  const auto [condition, yes, no] = node.operand;
  if (const auto known = graph.constant_value(condition)) return *known != 0 ? yes : no;
  if (yes == no) return yes;
  if (graph[condition].op == Op::logical_not) {
    const NodeId opposite = graph[condition].operand[0];
    if (graph[opposite].op != Op::logical_not) return graph.make(Op::select, opposite, no, yes);
  }
  return {};
}

}  // namespace

std::optional<NodeId> simplify(Graph& graph, Node& node) {
  if (const Rewrite folded = fold_exact(graph, node)) return folded;
  if (info(node.op).arity == 0) return {};
  if (is_commutative(node.op)) {
    const auto rank = [&](NodeId id) { return std::pair(graph[id].op == Op::constant, id); };
    if (rank(node.operand[1]) < rank(node.operand[0])) std::swap(node.operand[0], node.operand[1]);
  }
  const auto [a, b, unused] = node.operand;
  const Node left = graph[a];
  const Node right = graph[b];
  switch (node.op) {
    case Op::add:
      if (is_constant(graph, b, -0.0)) return a;
      if (right.op == Op::neg) return graph.make(Op::sub, a, right.operand[0]);
      if (left.op == Op::neg) return graph.make(Op::sub, b, left.operand[0]);
      return {};
    case Op::sub:
      if (is_constant(graph, b, 0.0)) return a;
      if (right.op == Op::neg) return graph.make(Op::add, a, right.operand[0]);
      return {};
    case Op::mul:
    case Op::div: return simplify_product(graph, node);
    case Op::neg: return left.op == Op::neg ? Rewrite(left.operand[0]) : Rewrite();
    // abs(-x) stays: its derivative at 0 is -1, where that of abs(x) is 1.
    case Op::abs: return left.op == Op::abs ? Rewrite(a) : Rewrite();
    case Op::cos:
    case Op::cosh: return left.op == Op::neg ? Rewrite(graph.make(node.op, left.operand[0])) : Rewrite();
    case Op::pow: return simplify_power(graph, a, b);
    case Op::not_equal: return is_test(graph, a) && is_constant(graph, b, 0) ? Rewrite(a) : Rewrite();
    case Op::logical_not:
      return left.op == Op::logical_not ? Rewrite(as_test(graph, left.operand[0])) : Rewrite();
    case Op::logical_and:
    case Op::logical_or: return simplify_logic(graph, node);
    case Op::select: return simplify_select(graph, node);
    case Op::count_below:
    case Op::count_up_to: return graph.table_of(node).empty() ? Rewrite(graph.constant(0)) : Rewrite();
    case Op::lookup:
      return graph.table_of(node).size() == 1 ? Rewrite(graph.constant(graph.table_of(node)[0])) : Rewrite();
    default: return {};
  }
}

}  // namespace deckfn::ir
