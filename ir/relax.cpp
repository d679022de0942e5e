#include "ir/relax.h"

#include <cmath>

#include "ir/optimize.h"
#include "ir/rebuild.h"

namespace deckfn::ir {
namespace {

std::vector<std::uint32_t> count_uses(const Function& function) {
  std::vector<std::uint32_t> uses(function.graph.size());
  for (NodeId id = 0; id < function.graph.size(); ++id) {
    for (const NodeId operand : function.graph[id].operands()) ++uses[operand];
  }
  for (const NodeId root : function.roots()) ++uses[root];
  return uses;
}

/// Tests, searches and rounding jump, so what feeds them keeps its bits: a time on a knot stays on it.
std::vector<bool> feeding_jumps(const Graph& graph) {
  std::vector<NodeId> jumps;
  for (NodeId id = 0; id < graph.size(); ++id) {
    const Op op = graph[id].op;
    const bool rounds =
        op == Op::floor || op == Op::ceil || op == Op::trunc || op == Op::round || op == Op::fmod;
    if (rounds || info(op).kind == OpKind::test || info(op).kind == OpKind::table) jumps.push_back(id);
  }
  return reachable(graph, jumps);
}

/// A varying value, written as core * factor + term with a uniform factor and term.
struct Affine {
  Value core;
  Value factor = 1;
  Value term = -0.0;

  [[nodiscard]] bool has_term() const { return term.constant() != 0.0; }
  [[nodiscard]] Value whole() const { return core * factor + term; }
};

class Gatherer {
 public:
  Gatherer(const Function& function, const std::vector<bool>& varying_inputs)
      : old_(function.graph),
        varying_(varying_nodes(old_, varying_inputs)),
        exact_(feeding_jumps(old_)),
        uses_(count_uses(function)) {}

  NodeId rewrite(Graph& graph, const Node& node, NodeId old_id) {
    if (!varying_[old_id] || exact_[old_id]) return graph.make(node);
    const auto form = gather(graph, node, old_[old_id]);
    if (!form) return graph.make(node);
    forms_.emplace(old_id, *form);
    return form->whole().in(graph);
  }

 private:
  /// A value with other users is computed anyway, so it is not taken apart.
  [[nodiscard]] Affine form_of(Value value, NodeId old_id, bool with_term) const {
    const auto found = forms_.find(old_id);
    const bool usable =
        found != forms_.end() && uses_[old_id] == 1 && (with_term || !found->second.has_term());
    return usable ? found->second : Affine{value};
  }

  std::optional<Affine> gather(Graph& graph, const Node& node, const Node& old) const {
    const bool is_sum = node.op == Op::add || node.op == Op::sub;
    if (!is_sum && node.op != Op::mul && node.op != Op::div && node.op != Op::neg) return {};
    const Value a(graph, node.operand[0]);
    const Value b(graph, node.operand[1]);
    const Affine left = form_of(a, old.operand[0], is_sum);
    if (node.op == Op::neg) return Affine{left.core, -left.factor};
    const Affine right = form_of(b, old.operand[1], is_sum);
    const bool left_varies = varying_[old.operand[0]];
    const bool right_varies = varying_[old.operand[1]];
    if (is_sum) {
      const double sign = node.op == Op::add ? 1 : -1;
      if (!right_varies) return Affine{left.core, left.factor, left.term + b * sign};
      if (!left_varies)
        return Affine{right.core, right.factor * sign, right.has_term() ? a + right.term * sign : a};
      return Affine{left.core * left.factor + right.core * (right.factor * sign), 1,
                    right.has_term() ? left.term + right.term * sign : left.term};
    }
    if (!right_varies) {
      // A reciprocal that overflows would turn finite results into infinities.
      if (node.op == Op::div && !std::isnormal(1 / b.constant().value_or(1))) return {};
      return Affine{left.core, apply(node.op, left.factor, b)};
    }
    if (!left_varies)
      return node.op == Op::mul ? Affine{right.core, a * right.factor}
                                : Affine{a / right.factor / right.core};
    return Affine{apply(node.op, left.core, right.core), apply(node.op, left.factor, right.factor)};
  }

  const Graph& old_;
  std::vector<bool> varying_;
  std::vector<bool> exact_;
  std::vector<std::uint32_t> uses_;
  std::unordered_map<NodeId, Affine> forms_;
};

Function fuse(const Function& function, const std::vector<bool>& varying_inputs) {
  const Graph& old = function.graph;
  const std::vector<bool> varying = varying_nodes(old, varying_inputs);
  const std::vector<bool> exact = feeding_jumps(old);
  return rebuild(function, [&](Graph& graph, const Node& node, NodeId old_id) {
    if ((node.op != Op::add && node.op != Op::sub) || exact[old_id]) return graph.make(node);
    const double sign = node.op == Op::add ? 1 : -1;
    for (const std::size_t side : {1U, 0U}) {
      const Node product = graph[node.operand[side]];
      if (product.op != Op::mul || !varying[old[old_id].operand[side]]) continue;
      const Value other(graph, node.operand[1 - side]);
      return apply(Op::fma, {graph, product.operand[0]},
                   Value(graph, product.operand[1]) * (side == 1 ? sign : 1), other * (side == 0 ? sign : 1))
          .in(graph);
    }
    return graph.make(node);
  });
}

}  // namespace

Function relax(const Function& function, const std::vector<bool>& varying_inputs, Arithmetic arithmetic) {
  Gatherer gatherer(function, varying_inputs);
  const Function gathered = rebuild(rebuild(function, [&](Graph& graph, const Node& node, NodeId old_id) {
    return gatherer.rewrite(graph, node, old_id);
  }));
  return arithmetic == Arithmetic::fused ? rebuild(fuse(gathered, varying_inputs)) : gathered;
}

}  // namespace deckfn::ir
