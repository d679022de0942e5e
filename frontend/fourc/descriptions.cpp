#include "frontend/fourc/descriptions.h"

#include <algorithm>
#include <bit>
#include <map>

#include "ir/rebuild.h"

namespace deckfn::frontend::fourc {
namespace {

/// Descriptions of one shape.
struct Formula {
  ir::Function first;
  /// By node: a constant's value in each of the descriptions.
  std::map<ir::NodeId, ir::Table> numbers = {};
  std::size_t count = 0;
};

ir::Function parse_description(const Tree& text, FlatPower flat, ir::Diagnostics& diagnostics) {
  ir::Function function;
  Scope scope = Scope::closed(function, "a DESCRIPTION may use no name but 't'", diagnostics);
  scope.define("t", function.add_input("t"));
  ir::Value value;
  diagnostics.attempt([&] { value = lower_expression(text, scope, flat); });
  function.add_output(value);
  return ir::rebuild(function);
}

/// The graph without its numbers. Those in exponents stay, since a constant power is an operation of its own.
std::vector<std::uint64_t> shape_of(const ir::Graph& graph) {
  std::vector<ir::NodeId> exponents;
  for (ir::NodeId id = 0; id < graph.size(); ++id) {
    if (graph[id].op == ir::Op::pow) exponents.push_back(graph[id].operand[1]);
  }
  const std::vector<bool> in_exponent = ir::reachable(graph, exponents);
  std::vector<std::uint64_t> shape;
  for (ir::NodeId id = 0; id < graph.size(); ++id) {
    const ir::Node& node = graph[id];
    shape.push_back(static_cast<std::uint64_t>(node.op));
    shape.insert(shape.end(), node.operands().begin(), node.operands().end());
    if (in_exponent[id]) shape.push_back(node.payload);
  }
  return shape;
}

bool varies(const ir::Table& numbers) {
  return std::ranges::any_of(numbers, [&](double number) {
    return std::bit_cast<std::uint64_t>(number) != std::bit_cast<std::uint64_t>(numbers[0]);
  });
}

/// `row` counts the formula's own descriptions.
ir::Value formula_at(ir::Graph& graph, const Formula& formula, ir::Value row, ir::Value tau) {
  const auto rewrite = [&](ir::Graph&, const ir::Node& node, ir::NodeId id) {
    if (node.op == ir::Op::input) return tau.in(graph);
    if (node.op == ir::Op::constant && varies(formula.numbers.at(id)))
      return lookup(graph, formula.numbers.at(id), row).in(graph);
    return graph.make(node);
  };
  const ir::Function& first = formula.first;
  return {graph, ir::copy_nodes(first.graph, first.outputs, graph, rewrite)[first.outputs[0]]};
}

}  // namespace

ir::Value chosen_description(ir::Graph& graph, std::span<const Tree* const> descriptions, ir::Value segment,
                             ir::Value tau, FlatPower flat, ir::Diagnostics& diagnostics) {
  std::vector<Formula> formulas;
  std::map<std::vector<std::uint64_t>, std::size_t> by_shape;
  ir::Table formula_of;
  ir::Table row_of;
  for (const Tree* text : descriptions) {
    const ir::Function parsed = parse_description(*text, flat, diagnostics);
    const auto [known, is_new] = by_shape.try_emplace(shape_of(parsed.graph), formulas.size());
    if (is_new) formulas.push_back({parsed});
    Formula& formula = formulas[known->second];
    for (ir::NodeId id = 0; id < parsed.graph.size(); ++id) {
      if (const auto number = parsed.graph.constant_value(id)) formula.numbers[id].push_back(*number);
    }
    formula_of.push_back(static_cast<double>(known->second));
    row_of.push_back(static_cast<double>(formula.count++));
  }

  if (formulas.size() == 1) return formula_at(graph, formulas[0], segment, tau);
  const bool all_differ = formulas.size() == descriptions.size();
  const ir::Value chosen = all_differ ? segment : lookup(graph, formula_of, segment);
  const ir::Value row = all_differ ? 0 : lookup(graph, row_of, segment);
  ir::Value value = formula_at(graph, formulas[0], row, tau);
  for (std::size_t i = 1; i < formulas.size(); ++i)
    value = select(equal(chosen, static_cast<double>(i)), formula_at(graph, formulas[i], row, tau), value);
  return value;
}

}  // namespace deckfn::frontend::fourc
