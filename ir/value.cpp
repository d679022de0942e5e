#include "ir/value.h"

#include <algorithm>
#include <cmath>

#include "ir/interpreter.h"
#include "ir/support/diagnostic.h"

namespace deckfn::ir {
namespace {

Value table_node(Graph& graph, Op op, Table table, Value operand) {
  return {graph, graph.make(Node{op, {operand.in(graph)}, graph.add_table(std::move(table))})};
}

static_assert(reading_arithmetic == Arithmetic::fused, "Value::constant gives the fused value");

bool is_same_number(double a, double b) {
  return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b) ||
         (std::isnan(a) && std::isnan(b));
}

/// A test of constants that tells the two arithmetics apart.
Value target_is_fused(Graph& graph) {
  constexpr double telling_angle = 1.3;
  const Value sine = sin({graph, graph.constant(telling_angle)});
  return equal(sine, fold(Op::sin, {telling_angle}, Arithmetic::fused));
}

}  // namespace

NodeId Value::join(Graph& graph) const {
  if (is_same_number(fused_, unfused_)) return graph.constant(fused_);
  return select(target_is_fused(graph), fused_, unfused_).id_;
}

Value apply(Op op, Value a, Value b, Value c) {
  const std::array operands = {a, b, c};
  Graph* shared = nullptr;
  for (const Value& operand : operands) {
    ensure(!shared || !operand.graph() || operand.graph() == shared, "values of two graphs meet");
    if (operand.graph()) shared = operand.graph();
  }
  if (shared) {
    Node node{op, {}, 0};
    for (std::size_t i = 0; i < info(op).arity; ++i) node.operand[i] = operands[i].in(*shared);
    return {*shared, shared->make(node)};
  }
  Value result = fold(op, {a.fused_, b.fused_, c.fused_}, Arithmetic::fused);
  const bool may_differ =
      info(op).kind == OpKind::inlined || !std::ranges::all_of(operands, [](const Value& operand) {
        return is_same_number(operand.fused_, operand.unfused_);
      });
  if (may_differ) result.unfused_ = fold(op, {a.unfused_, b.unfused_, c.unfused_}, Arithmetic::unfused);
  return result;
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

Value lookup_numbers(Graph& graph, std::span<const Value> numbers, Value index) {
  Table fused;
  Table unfused;
  for (const Value& number : numbers) {
    ensure(!number.graph(), "a table's entry is not a plain number");
    fused.push_back(number.fused_);
    unfused.push_back(number.unfused_);
  }
  if (std::ranges::equal(fused, unfused, is_same_number)) return lookup(graph, std::move(fused), index);
  const Value with_fma = lookup(graph, std::move(fused), index);
  const Value without_fma = lookup(graph, std::move(unfused), index);
  return select(target_is_fused(graph), with_fma, without_fma);
}

}  // namespace deckfn::ir
