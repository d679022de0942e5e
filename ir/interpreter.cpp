#include "ir/interpreter.h"

#include <algorithm>

#include "ir/diagnostic.h"
#include "ir/math/functions.h"
#include "ir/math/scalar.h"

namespace deckfn::ir {
namespace {

double read_table(Op op, const Table& table, double x) {
  if (op == Op::lookup)
    return table[x > 0 ? static_cast<std::size_t>(std::min(x, static_cast<double>(table.size() - 1))) : 0];
  const auto passed = [&](double knot) { return op == Op::count_below ? knot < x : knot <= x; };
  return static_cast<double>(std::partition_point(table.begin(), table.end(), passed) - table.begin());
}

double compute(const Graph& graph, const Node& node, const std::array<double, 3>& operands,
               Arithmetic arithmetic) {
  const auto [a, b, c] = operands;
  switch (node.op) {
    case Op::constant: return node.value();
    case Op::less: return a < b ? 1 : 0;
    case Op::less_equal: return a <= b ? 1 : 0;
    case Op::equal: return a == b ? 1 : 0;
    case Op::not_equal: return a != b ? 1 : 0;
    case Op::logical_and: return a != 0 && b != 0 ? 1 : 0;
    case Op::logical_or: return a != 0 || b != 0 ? 1 : 0;
    case Op::logical_not: return a == 0 ? 1 : 0;
    case Op::select: return a != 0 ? b : c;
    case Op::count_below:
    case Op::count_up_to:
    case Op::lookup: return read_table(node.op, graph.table_of(node), a);
    default: break;
  }
  math::Scalar machine(arithmetic == Arithmetic::fused);
  if (node.op == Op::pow && graph[node.operand[1]].op == Op::constant)
    return math::pow_constant(machine, a, b);
  return math::compute(machine, node.op, a, b, c);
}

}  // namespace

Arithmetic host_arithmetic() {
#if defined(__x86_64__)
  // The one CPU family with FMA but not AVX2 runs the baseline kernels.
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? Arithmetic::fused
                                                                         : Arithmetic::unfused;
#else
  return Arithmetic::fused;
#endif
}

double fold(const Graph& graph, const Node& node, Arithmetic arithmetic) {
  std::array<double, 3> operands{};
  for (std::size_t i = 0; i < info(node.op).arity; ++i) operands[i] = graph[node.operand[i]].value();
  return compute(graph, node, operands, arithmetic);
}

Evaluation interpret(const Function& function, std::span<const double> inputs, Arithmetic arithmetic,
                     const ExternalCaller& call) {
  const Graph& graph = function.graph;
  const std::vector<bool> needed = reachable(graph, function.roots());
  std::vector<double> values(graph.size());
  for (NodeId id = 0; id < graph.size(); ++id) {
    const Node& node = graph[id];
    if (!needed[id] || node.op == Op::callee || node.op == Op::argument) continue;
    if (node.op == Op::input) {
      values[id] = inputs[node.payload];
    } else if (node.op == Op::result) {
      const Call site = graph.call_at(node.operand[0]);
      const External& external = graph.externals()[site.external];
      if (!call) fail(Fault::unsupported, "{} is not bound", external.description);
      std::vector<double> arguments;
      for (const NodeId argument : site.arguments) arguments.push_back(values[argument]);
      values[id] = call(external, arguments)[node.payload];
    } else {
      values[id] =
          compute(graph, node, {values[node.operand[0]], values[node.operand[1]], values[node.operand[2]]},
                  arithmetic);
    }
  }
  Evaluation evaluation;
  for (const NodeId output : function.outputs) evaluation.outputs.push_back(values[output]);
  for (std::size_t i = function.checks.size(); i-- > 0;) {
    if (values[function.checks[i].holds] == 0) evaluation.failed_check = i;
  }
  return evaluation;
}

}  // namespace deckfn::ir
