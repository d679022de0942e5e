#include "ir/interpreter.h"

#include <algorithm>

#include "ir/math/scalar.h"
#include "ir/support/cpu.h"
#include "ir/support/diagnostic.h"
#include "ir/walk.h"

namespace deckfn::ir {
namespace {

/// What the back ends of plain doubles share.
struct ScalarBackend {
  using Result = double;

  math::Scalar scalar;

  explicit ScalarBackend(Arithmetic arithmetic) : scalar(arithmetic == Arithmetic::fused) {}
  math::Scalar& machine() { return scalar; }
  double apply(const Node& node, double a, double b, double c) {
    return math::compute(scalar, node.op, a, b, c);
  }
};

/// Without `values` it serves only nodes whose operands are constants.
struct Interpreter : ScalarBackend {
  const Graph& graph;
  std::span<const double> values = {};
  std::span<const double> inputs = {};
  const ExternalCaller* caller = nullptr;

  [[nodiscard]] double real(NodeId id) const { return constant(id) ? graph[id].value() : values[id]; }
  [[nodiscard]] bool truth(NodeId id) const { return real(id) != 0; }
  [[nodiscard]] std::optional<double> constant(NodeId id) const { return graph.constant_value(id); }
  [[nodiscard]] double input(const Node& node, NodeId /*id*/) const { return inputs[node.payload]; }

  [[nodiscard]] double search(const Node& node, NodeId /*id*/) const {
    const double x = real(node.operand[0]);
    const auto passed = [&](double knot) { return node.op == Op::count_below ? knot < x : knot <= x; };
    return static_cast<double>(std::ranges::partition_point(graph.table_of(node), passed) -
                               graph.table_of(node).begin());
  }

  [[nodiscard]] double look_up(const Node& node, NodeId /*id*/) const {
    const Table& table = graph.table_of(node);
    const double x = real(node.operand[0]);
    ensure(!table.empty(), "an empty table is read");
    return table[x > 0 ? static_cast<std::size_t>(std::min(x, static_cast<double>(table.size() - 1))) : 0];
  }

  [[nodiscard]] double call(const Node& node, NodeId /*id*/) const {
    const Call site = graph.call_at(node.operand[0]);
    const External& external = graph.externals()[site.external];
    if (!caller || !*caller) fail(Fault::unsupported, "{} is not bound", external.description);
    std::vector<double> arguments;
    for (const NodeId argument : site.arguments) arguments.push_back(real(argument));
    return (*caller)(external, arguments)[node.payload];
  }
};

/// The back end of one operation on constants, which are numbered from 0.
struct Folder : ScalarBackend {
  std::array<double, 3> operands;

  [[nodiscard]] double real(NodeId id) const { return operands[id]; }
  [[nodiscard]] bool truth(NodeId id) const { return operands[id] != 0; }
  [[nodiscard]] std::optional<double> constant(NodeId id) const { return operands[id]; }
  static double input(const Node& /*node*/, NodeId /*id*/) {
    ensure(false, "an operation that needs a graph is applied to plain numbers");
    return 0;
  }
  static constexpr auto search = input;
  static constexpr auto look_up = input;
  static constexpr auto call = input;
};

}  // namespace

Arithmetic host_arithmetic() {
  // The one CPU family with FMA but not AVX2 runs the baseline kernels.
  return !is_x86 || cpu_has(x86_avx2) ? Arithmetic::fused : Arithmetic::unfused;
}

double fold(Op op, const std::array<double, 3>& operands, Arithmetic arithmetic) {
  if (op == Op::pow) {
    // The builder turns the smallest powers into arithmetic.
    Graph scratch;
    const NodeId base = scratch.constant(operands[0]);
    const NodeId id = scratch.make(op, base, scratch.constant(operands[1]));
    return fold(scratch, scratch[id], arithmetic);
  }
  Folder folder{ScalarBackend(arithmetic), operands};
  return evaluate_node(folder, Node{op, {0, 1, 2}, 0}, 0);
}

double fold(const Graph& graph, const Node& node, Arithmetic arithmetic) {
  Interpreter folder{ScalarBackend(arithmetic), graph};
  return node.op == Op::constant ? node.value() : evaluate_node(folder, node, 0);
}

Evaluation interpret(const Function& function, std::span<const double> inputs, Arithmetic arithmetic,
                     const ExternalCaller& call) {
  const Graph& graph = function.graph;
  const std::vector<bool> needed = reachable(graph, function.roots());
  std::vector<double> values(graph.size());
  ensure(inputs.size() >= function.inputs.size(), "a point has too few inputs");
  Interpreter interpreter{ScalarBackend(arithmetic), graph, values, inputs, &call};
  for (NodeId id = 0; id < graph.size(); ++id) {
    if (needed[id] && is_computed(graph[id])) values[id] = evaluate_node(interpreter, graph[id], id);
  }
  Evaluation evaluation;
  for (const NodeId output : function.outputs) evaluation.outputs.push_back(interpreter.real(output));
  for (std::size_t i = function.checks.size(); i-- > 0;) {
    if (!interpreter.truth(function.checks[i].holds)) evaluation.failed_check = i;
  }
  return evaluation;
}

}  // namespace deckfn::ir
