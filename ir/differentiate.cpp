#include "ir/differentiate.h"

#include <algorithm>
#include <numbers>

#include "ir/rebuild.h"
#include "ir/support/diagnostic.h"

namespace deckfn::ir {
namespace {

/// Empty where the derivative is 0 by structure.
using Tangent = std::optional<Value>;

/// Forward-mode differentiation, one node at a time, operands first.
class Differentiator {
 public:
  Differentiator(Graph& graph, std::size_t input) : graph_(graph), input_(input) {}

  void visit(const Node& node, NodeId id) {
    const bool depends = node.op == Op::input || std::ranges::any_of(node.operands(), [&](NodeId operand) {
                           return of(operand).has_value();
                         });
    if (!depends) return;
    if (const Tangent tangent = rule(node, {graph_, id})) tangents_.try_emplace(id, *tangent);
  }

  [[nodiscard]] Tangent of(NodeId id) const {
    const auto found = tangents_.find(id);
    return found == tangents_.end() ? Tangent() : Tangent(found->second);
  }

 private:
  /// A tangent that is 0 on one side of a select.
  struct Gate {
    Value condition;
    Value inner;
    bool open_when;

    [[nodiscard]] Value around(Value value) const {
      return open_when ? select(condition, value, 0) : select(condition, 0, value);
    }
  };

  std::optional<Gate> gate_of(Value tangent) {
    const Node node = graph_[tangent.in(graph_)];
    if (node.op != Op::select) return {};
    for (const bool open_when : {true, false}) {
      if (graph_.constant_value(node.operand[open_when ? 2 : 1]) == 0.0) {
        return Gate{{graph_, node.operand[0]}, {graph_, node.operand[open_when ? 1 : 2]}, open_when};
      }
    }
    return {};
  }

  /// Applies the linear `step` inside a gate, so that the 0 of a constant branch never meets an infinity.
  template <class Step>
  Tangent chain(const Tangent& tangent, Step step) {
    if (!tangent) return {};
    const auto gate = gate_of(*tangent);
    return gate ? gate->around(step(gate->inner)) : step(*tangent);
  }

  Tangent times(const Tangent& tangent, Value factor) {
    return chain(tangent, [&](Value d) { return d * factor; });
  }

  Tangent over(const Tangent& tangent, Value divisor) {
    return chain(tangent, [&](Value d) { return d / divisor; });
  }

  Tangent plus(const Tangent& a, const Tangent& b) {
    if (!a || !b) return a ? a : b;
    const auto first = gate_of(*a);
    const auto second = gate_of(*b);
    if (first && second && first->open_when == second->open_when &&
        first->condition.in(graph_) == second->condition.in(graph_)) {
      return first->around(first->inner + second->inner);
    }
    return *a + *b;
  }

  Tangent power_rule(Value a, Value b, Value f, const Tangent& da, const Tangent& db) {
    const Tangent by_base = chain(da, [&](Value d) { return select(equal(b, 0), 0, b * pow(a, b - 1) * d); });
    return plus(by_base, chain(db, [&](Value d) { return f * log(a) * d; }));
  }

  Tangent call_rule(const Node& node) {
    const Call call = graph_.call_at(node.operand[0]);
    External gradient = graph_.externals()[call.external];
    if (gradient.order >= gradient.highest_order) {
      fail(Fault::unsupported, "{} has no derivative{}", gradient.description,
           gradient.order == 0 ? "" : fmt::format(" of order {}", gradient.order + 1));
    }
    ++gradient.order;
    gradient.result_count *= gradient.argument_count;
    const std::vector<NodeId> partials = graph_.call(gradient, call.arguments);
    Tangent sum;
    for (std::size_t i = 0; i < call.arguments.size(); ++i) {
      sum = plus(
          sum, times(of(call.arguments[i]), {graph_, partials[(node.payload * call.arguments.size()) + i]}));
    }
    return sum;
  }

  Tangent rule(const Node& node, Value f) {
    using std::numbers::inv_sqrtpi;
    const Value one(graph_, graph_.constant(1));
    const Value a(graph_, node.operand[0]);
    const Value b(graph_, node.operand[1]);
    const Tangent da = of(node.operand[0]);
    const Tangent db = of(node.operand[1]);
    const Tangent dc = of(node.operand[2]);
    switch (node.op) {
      case Op::input: return node.payload == input_ ? Tangent(one) : Tangent();
      case Op::add: return plus(da, db);
      case Op::sub: return plus(da, times(db, -1));
      case Op::mul:
        return node.operand[0] == node.operand[1] ? times(da, 2 * a) : plus(times(da, b), times(db, a));
      case Op::div: return over(plus(da, times(db, -f)), b);
      case Op::neg: return times(da, -1);
      case Op::abs: return times(da, select(a < 0, -1, 1));
      case Op::sqrt: return over(da, 2 * f);
      case Op::fma: return plus(plus(times(da, b), times(db, a)), dc);
      case Op::copysign: return times(da, select(a < 0, -1, 1) * apply(Op::copysign, 1, b));
      case Op::fmod: return plus(da, times(db, -apply(Op::round, (a - f) / b)));
      case Op::select: return db || dc ? Tangent(select(a, db.value_or(0), dc.value_or(0))) : Tangent();
      case Op::sin: return times(da, cos(a));
      case Op::cos: return times(da, -sin(a));
      case Op::tan: return times(da, 1 + f * f);
      case Op::asin: return over(da, sqrt((1 - a) * (1 + a)));
      case Op::acos: return over(da, -sqrt((1 - a) * (1 + a)));
      case Op::atan: return over(da, 1 + a * a);
      case Op::atan2: return over(plus(times(da, b), times(db, -a)), a * a + b * b);
      case Op::sinh: return times(da, apply(Op::cosh, a));
      case Op::cosh: return times(da, apply(Op::sinh, a));
      case Op::tanh: {
        // 1 - f^2 has no digits left in the tails, and 1 / cosh^2 has derivatives that overflow there.
        const Value decay = exp(-2 * abs(a));
        return times(da, select(abs(a) < 1, 1 - f * f, 4 * decay / square(1 + decay)));
      }
      case Op::exp: return times(da, f);
      case Op::log: return over(da, a);
      case Op::log2: return over(da, a * std::numbers::ln2);
      case Op::log10: return over(da, a * std::numbers::ln10);
      case Op::pow: return power_rule(a, b, f, da, db);
      case Op::cbrt: return over(da, 3 * f * f);
      case Op::expm1: return times(da, exp(a));
      case Op::log1p: return over(da, 1 + a);
      case Op::asinh: return over(da, apply(Op::hypot, a, 1));
      case Op::acosh: return over(da, sqrt(a - 1) * sqrt(a + 1));
      case Op::atanh: return over(da, (1 - a) * (1 + a));
      case Op::erf: return times(da, 2 * inv_sqrtpi * exp(-(a * a)));
      case Op::erfc: return times(da, -2 * inv_sqrtpi * exp(-(a * a)));
      case Op::hypot: return plus(times(da, a / f), times(db, b / f));
      // Only marks the call as dependent: call_rule reads the arguments' own tangents.
      case Op::argument: return one;
      case Op::result: return call_rule(node);
      default: return {};
    }
  }

  Graph& graph_;
  std::size_t input_;
  std::unordered_map<NodeId, Value> tangents_;
};

}  // namespace

Function with_derivatives(const Function& function, std::span<const std::size_t> which, std::size_t input) {
  std::vector<NodeId> wanted;
  for (const std::size_t output : which) wanted.push_back(function.outputs[output]);
  const std::vector<bool> needed = reachable(function.graph, wanted);

  Function result{function.name, function.inputs, {}, {}, function.checks, function.repeats_component};
  Differentiator differentiator(result.graph, input);
  const std::vector<NodeId> copies = copy_nodes(function.graph, function.roots(), result.graph,
                                                [&](Graph& graph, const Node& node, NodeId old_id) {
                                                  const NodeId id = graph.make(node);
                                                  if (needed[old_id]) differentiator.visit(node, id);
                                                  return id;
                                                });
  for (const NodeId output : function.outputs) result.outputs.push_back(copies[output]);
  for (const NodeId output : wanted)
    result.outputs.push_back(differentiator.of(copies[output]).value_or(0).in(result.graph));
  for (Check& check : result.checks) check.holds = copies[check.holds];
  return result;
}

Value derivative(Value value, Value input) {
  if (!value.graph()) return 0;
  Graph& graph = *value.graph();
  const NodeId root = value.in(graph);
  const std::vector<bool> needed = reachable(graph, {&root, 1});
  Differentiator differentiator(graph, graph[input.in(graph)].payload);
  for (NodeId id = 0; id <= root; ++id) {
    if (needed[id]) differentiator.visit(Node(graph[id]), id);
  }
  return {graph, differentiator.of(root).value_or(0).in(graph)};
}

}  // namespace deckfn::ir
