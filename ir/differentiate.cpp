#include "ir/differentiate.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "ir/rebuild.h"
#include "ir/support/diagnostic.h"
#include "ir/tangent.h"
#include "ir/traits.h"

namespace deckfn::ir {
namespace {

/// A mask such as x == 0 is right for d/dt of x * sqrt(t), but holds only on a plane. The next derivative, by
/// x, must look past it. So such a test compares with -0: that gives the same truth at the same cost, and
/// tells it from a deck's own tests, also in the IR's text.
constexpr double zero_of_masks = -0.0;

constexpr double infinite = std::numeric_limits<double>::infinity();

Value is_infinite(Value value) { return equal(abs(value), infinite); }

/// One node at a time, operands first. It reads the nodes of `source`, and builds in `target`.
class Differentiator {
 public:
  Differentiator(const Graph& source, const std::vector<bool>& needed, Graph& target, std::size_t input)
      : source_(source), target_(target), traits_(traits_of(source, needed, input)), copies_(needed.size()) {}

  /// `copy` is the node in the target.
  void visit(NodeId id, NodeId copy) {
    copies_[id] = copy;
    const Node node = source_[id];
    const Traits traits = traits_[id];
    if (info(node.op).kind == OpKind::test) return note_truth_nearby(node, id);
    if (!traits.moves) return;
    if (traits.steep && traits.has_pole && traits.comes_back) poles_.emplace(id, pole_from_operands(node));
    Tangent tangent = rule(node, id);
    if (!keeps_terms(id)) tangent = tangent.collapsed();
    if (traits.has_pole && traits.comes_back) tangent = tangent.singular();
    if (!tangent.is_zero()) tangents_.emplace(id, std::move(tangent));
  }

  [[nodiscard]] const Tangent& of(NodeId id) const {
    const auto found = tangents_.find(id);
    return found == tangents_.end() ? zero_ : found->second;
  }

  /// The derivative of a node that is itself a derivative by another input. Where that one could not be had,
  /// its formula may stand still although the true one does not: d/dt of cbrt(x^3 t^3) at t = 0 is 0 / 0 for
  /// every x.
  [[nodiscard]] Value mixed_derivative(NodeId id) const {
    const Value derivative = of(id).value();
    if (!traits_[id].has_pole || !of(id).overrules_by_a_factor()) return derivative;
    return select(abs(value(id)) < infinite, derivative, std::numeric_limits<double>::quiet_NaN());
  }

 private:
  [[nodiscard]] Value value(NodeId id) const { return {target_, copies_[id]}; }
  [[nodiscard]] bool keeps_terms(NodeId id) const { return traits_[id].steep && traits_[id].comes_back; }

  /// The truth of a condition just beside the point, along the input. A deck's own test keeps its truth.
  [[nodiscard]] Value truth_nearby(NodeId id) const {
    const auto found = nearby_.find(id);
    return found == nearby_.end() ? value(id) : found->second;
  }

  void note_truth_nearby(const Node& node, NodeId id) {
    const auto [a, b, unused] = node.operand;
    if (node.op == Op::equal &&
        source_[b] == Node{Op::constant, {}, std::bit_cast<std::uint64_t>(zero_of_masks)}) {
      nearby_.emplace(id, both(value(id), of(a).still()));
      return;
    }
    if (std::ranges::none_of(node.operands(), [&](NodeId operand) { return nearby_.contains(operand); }))
      return;
    if (node.op == Op::logical_and || node.op == Op::logical_or || node.op == Op::logical_not)
      nearby_.emplace(id, apply(node.op, truth_nearby(a), truth_nearby(b)));
  }

  /// Where a node is 0 and does not change.
  [[nodiscard]] Value stays_zero(NodeId id) const {
    const Value still = of(id).still();
    if (!traits_[id].zero || still.constant() == 0) return 0;
    if (info(source_[id].op).kind == OpKind::test) return !value(id);
    // An exponential is still where it has underflowed, and that holds on more than a plane.
    const Node mask = target_[still.in(target_)];
    if (mask.op == Op::equal && mask.operand[0] == copies_[id] &&
        target_.constant_value(mask.operand[1]) == 0)
      return still;
    return both(equal(value(id), zero_of_masks), still);
  }

  /// Where a node may be infinite for another reason than overflow. 1/(1/t) is not flat at t = 0.
  [[nodiscard]] Value at_pole(NodeId id) const {
    if (!traits_[id].has_pole) return 0;
    const auto found = poles_.find(id);
    return found == poles_.end() ? is_infinite(value(id)) : found->second;
  }

  [[nodiscard]] Value pole_from_operands(const Node& node) const {
    const auto [a, b, unused] = node.operand;
    const auto is_zero = [&](NodeId id) { return traits_[id].zero ? equal(value(id), 0) : 0; };
    Value pole = 0;
    switch (node.op) {
      case Op::div: pole = is_zero(b); break;
      case Op::pow: pole = traits_[b].negative ? is_zero(a) : 0; break;
      case Op::log:
      case Op::log2:
      case Op::log10: pole = is_zero(a); break;
      case Op::log1p:
      case Op::atanh: pole = equal(abs(value(a)), 1); break;
      case Op::callee:
      case Op::argument:
      case Op::result: return 1;
      default: break;
    }
    for (const NodeId operand : node.operands()) pole = either(pole, at_pole(operand));
    return pole;
  }

  /// Past an overflow a value stays infinite, so whatever brings it back is flat.
  [[nodiscard]] Value overflowed(NodeId id) const {
    return traits_[id].steep ? both(is_infinite(value(id)), !at_pole(id)) : 0;
  }

  /// For a factor that is about as large as the node.
  [[nodiscard]] Tangent grow(NodeId id, const Tangent& tangent, Value size, Value rate = 1) const {
    return keeps_terms(id) ? tangent.grown(size, rate) : tangent.times(size, rate);
  }

  /// One half of the product rule.
  [[nodiscard]] Tangent times_node(NodeId id, NodeId moving, NodeId factor) const {
    const Tangent& tangent = of(moving);
    if (tangent.is_zero()) return {};
    const Tangent product =
        traits_[factor].steep ? grow(id, tangent, value(factor)) : tangent.times(value(factor));
    return product.factor_vanishes(stays_zero(factor));
  }

  [[nodiscard]] Tangent product_rule(NodeId id, NodeId a, NodeId b) const {
    if (a == b) return of(a).times(value(a), 2);
    const Tangent first = times_node(id, a, b);
    return first.plus(times_node(id, b, a), false);
  }

  [[nodiscard]] Tangent quotient_rule(NodeId id, NodeId a, NodeId b) const {
    if (of(b).is_zero()) return of(a).over(value(b));
    if (source_[b].op == Op::tan) return cotangent_rule(a, b);
    if (!traits_[b].steep)
      return of(a).plus(of(b).times(-value(id)).factor_vanishes(stays_zero(a))).over(value(b));
    // Each tangent is first divided by the steep value, which leaves numbers of ordinary size for the next
    // order.
    const Value reciprocal = 1 / value(b);
    const Tangent shrinking = grow(id, of(b).times(reciprocal).collapsed(), value(id), -1);
    return of(a).times(reciprocal).plus(shrinking.factor_vanishes(stays_zero(a))).zero_where(overflowed(b));
  }

  /// a / tan(u) is smooth where tan(u) has its pole, but the quotient rule would cancel numbers of 1e16
  /// there.
  [[nodiscard]] Tangent cotangent_rule(NodeId a, NodeId b) const {
    const Value cotangent = 1 / value(b);
    const Tangent turning = of(source_[b].operand[0]).times(-(1 + square(cotangent))).times(value(a));
    return of(a).times(cotangent).plus(turning.factor_vanishes(stays_zero(a)));
  }

  /// A branch that is NaN stands for a failure, and has no derivative either.
  [[nodiscard]] Tangent select_rule(NodeId condition, NodeId yes, NodeId no) const {
    const auto branch = [&](NodeId id) {
      return std::isnan(source_.constant_value(id).value_or(0)) ? Tangent(value(id)) : of(id);
    };
    const Tangent choice = Tangent::chosen(truth_nearby(condition), branch(yes), branch(no));
    return nearby_.contains(condition) ? choice.with_vanishing_factor() : choice;
  }

  /// For a function of `a` whose slope is an exponential, which is flat once that has underflowed.
  [[nodiscard]] Tangent exponential_rule(NodeId id, NodeId a, Value size, double rate = 1) const {
    const Tangent tangent = grow(id, of(a).collapsed(), size, rate);
    const Value vanished = both(equal(size, 0), !at_pole(a));
    return traits_[a].steep ? tangent.zero_where(vanished) : tangent.still_where(vanished);
  }

  [[nodiscard]] Tangent power_rule(NodeId id, NodeId base, NodeId exponent) const {
    const Value a = value(base);
    const Value b = value(exponent);
    const Value f = value(id);
    Tangent sum;
    if (!of(base).is_zero()) {
      sum = grow(id, of(base), pow(a, b - 1), b);
      if (traits_[base].zero && b.constant().value_or(0) < 1) sum = sum.singular();
      sum = sum.factor_vanishes(stays_zero(exponent));
    }
    if (!of(exponent).is_zero()) {
      // 0^b is 0 for every b > 0. Looking past this mask, the next derivative finds 0 × ∞, as it should.
      const Value logarithm = select(both(equal(a, zero_of_masks), b > 0), 0, log(a));
      Tangent by_exponent = grow(id, of(exponent).collapsed(), f, logarithm);
      if (traits_[base].zero || traits_[base].negative) by_exponent = by_exponent.singular();
      sum = sum.plus(by_exponent.factor_vanishes(both(equal(logarithm, zero_of_masks), of(base).still())));
    }
    if (!traits_[base].steep && !traits_[exponent].steep) return sum;
    return sum.zero_where(both(equal(f, 0) && not_equal(a, 0), !either(at_pole(base), at_pole(exponent))));
  }

  /// Along an axis the angle stays as it is, except at the origin.
  [[nodiscard]] Tangent angle_rule(NodeId y, NodeId x) const {
    const Tangent first = of(y).times(value(x));
    const Tangent turning = first.plus(of(x).times(-value(y)));
    const Value y_squared = square(value(y));
    const Value squared_radius = y_squared + square(value(x));
    Tangent slope = turning.over(squared_radius).singular();
    for (const NodeId each : {y, x}) {
      const Value on_axis = stays_zero(each);
      if (!on_axis.constant()) slope = slope.with_vanishing_factor();
      slope = slope.still_where(both(on_axis, squared_radius > 0)).zero_where(overflowed(each));
    }
    return slope;
  }

  [[nodiscard]] Tangent call_rule(const Node& node) const {
    const Call call = source_.call_at(node.operand[0]);
    if (std::ranges::all_of(call.arguments, [&](NodeId argument) { return of(argument).is_zero(); }))
      return {};
    External gradient = source_.externals()[call.external];
    if (gradient.order >= gradient.highest_order) {
      fail(Fault::unsupported, "{} has no derivative{}", gradient.description,
           gradient.order == 0 ? "" : fmt::format(" of order {}", gradient.order + 1));
    }
    ++gradient.order;
    gradient.result_count *= gradient.argument_count;
    std::vector<NodeId> arguments;
    for (const NodeId argument : call.arguments) arguments.push_back(copies_[argument]);
    const std::vector<NodeId> partials = target_.call(gradient, arguments);
    Tangent sum;
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      const Value partial(target_, partials[(node.payload * arguments.size()) + i]);
      sum = sum.plus(of(call.arguments[i]).times(partial).singular());
    }
    return sum;
  }

  /// The operations of one operand, which changes.
  [[nodiscard]] Tangent unary_rule(Op op, NodeId id, NodeId operand) const {
    using std::numbers::inv_sqrtpi;
    const Value f = value(id);
    const Value a = value(operand);
    const Tangent& da = of(operand);
    const auto root = [&](const Tangent& tangent) {
      return traits_[operand].zero ? tangent.singular() : tangent;
    };
    switch (op) {
      case Op::neg: return da.times(-1);
      case Op::abs: return da.times(select(a < 0, -1, 1));
      case Op::sqrt: return root(keeps_terms(id) ? da.over(a).collapsed().grown(f, 0.5) : da.over(2 * f));
      case Op::cbrt: return root(da.over(3 * f * f));
      case Op::sin: return da.times(cos(a));
      case Op::cos: return da.times(-sin(a));
      case Op::tan: return da.times(1 + f * f);
      case Op::asin: return da.over(sqrt((1 - a) * (1 + a))).singular();
      case Op::acos: return da.over(-sqrt((1 - a) * (1 + a))).singular();
      case Op::atan: return da.over(1 + a * a).zero_where(overflowed(operand));
      case Op::sinh: return grow(id, da.collapsed(), apply(Op::cosh, a));
      case Op::cosh: return grow(id, da.collapsed(), apply(Op::sinh, a));
      case Op::tanh: {
        // 1 - f^2 has no digits left in the tails, and 1 / cosh^2 has derivatives that overflow there.
        const Value decay = exp(-2 * abs(a));
        const Value slope = select(abs(a) < 1, 1 - f * f, 4 * decay / square(1 + decay));
        return da.times(slope).zero_where(overflowed(operand));
      }
      case Op::exp: return exponential_rule(id, operand, f);
      case Op::expm1: return exponential_rule(id, operand, exp(a));
      case Op::erf: return exponential_rule(id, operand, exp(-(a * a)), 2 * inv_sqrtpi);
      case Op::erfc: return exponential_rule(id, operand, exp(-(a * a)), -2 * inv_sqrtpi);
      case Op::log: return da.over(a);
      case Op::log2: return da.over(a * std::numbers::ln2);
      case Op::log10: return da.over(a).times(std::numbers::log10e);
      case Op::log1p: return da.over(1 + a);
      case Op::asinh: return da.over(apply(Op::hypot, a, 1));
      case Op::acosh: return da.over(sqrt(a - 1) * sqrt(a + 1)).singular();
      case Op::atanh: return da.over((1 - a) * (1 + a));
      default: return {};
    }
  }

  [[nodiscard]] Tangent rule(const Node& node, NodeId id) const {
    const auto [a, b, c] = node.operand;
    const Value f = value(id);
    if (node.op == Op::input) return Tangent({target_, target_.constant(1)});
    if (node.op == Op::result) return call_rule(node);
    if (std::ranges::all_of(node.operands(), [&](NodeId operand) { return of(operand).is_zero(); }))
      return {};
    switch (node.op) {
      case Op::add: return of(a).plus(of(b));
      case Op::sub: return of(a).plus(of(b).times(-1));
      case Op::mul: return product_rule(id, a, b);
      case Op::div: return quotient_rule(id, a, b);
      case Op::fma: return product_rule(id, a, b).plus(of(c));
      case Op::copysign: return of(a).times(select(value(a) < 0, -1, 1) * apply(Op::copysign, 1, value(b)));
      case Op::fmod: {
        const Value times = apply(Op::round, (value(a) - f) / value(b));
        return of(a).plus(of(b).times(-times).factor_vanishes(equal(times, 0)));
      }
      case Op::select: return select_rule(a, b, c);
      case Op::atan2: return angle_rule(a, b);
      case Op::pow: return power_rule(id, a, b);
      case Op::hypot: {
        const Tangent first = of(a).times(value(a) / f).singular();
        return first.plus(of(b).times(value(b) / f).singular());
      }
      default: return info(node.op).arity == 1 ? unary_rule(node.op, id, a) : Tangent();
    }
  }

  const Graph& source_;
  Graph& target_;
  /// These are all by the source's ids.
  std::vector<Traits> traits_;
  std::vector<NodeId> copies_;
  std::unordered_map<NodeId, Tangent> tangents_;
  std::unordered_map<NodeId, Value> nearby_;
  std::unordered_map<NodeId, Value> poles_;
  Tangent zero_;
};

}  // namespace

Function with_derivatives(const Function& function, std::span<const std::size_t> which, std::size_t input,
                          bool is_mixed) {
  std::vector<NodeId> wanted;
  for (const std::size_t output : which) wanted.push_back(function.outputs[output]);
  const std::vector<bool> needed = reachable(function.graph, wanted);

  Function result{function.name, function.inputs, {}, {}, function.checks, function.repeats_component};
  Differentiator differentiator(function.graph, needed, result.graph, input);
  const std::vector<NodeId> copies = copy_nodes(function.graph, function.roots(), result.graph,
                                                [&](Graph& graph, const Node& node, NodeId old_id) {
                                                  const NodeId id = graph.make(node);
                                                  if (needed[old_id]) differentiator.visit(old_id, id);
                                                  return id;
                                                });
  for (const NodeId output : function.outputs) result.outputs.push_back(copies[output]);
  for (const NodeId output : wanted) {
    const Value found =
        is_mixed ? differentiator.mixed_derivative(output) : differentiator.of(output).value();
    result.outputs.push_back(found.in(result.graph));
  }
  for (Check& check : result.checks) check.holds = copies[check.holds];
  return result;
}

Value derivative(Value value, Value input) {
  if (!value.graph()) return 0;
  Graph& graph = *value.graph();
  const NodeId root = value.in(graph);
  const std::size_t number = graph[input.in(graph)].payload;
  const std::vector<bool> needed = reachable(graph, {&root, 1});
  Differentiator differentiator(graph, needed, graph, number);
  for (NodeId id = 0; id <= root; ++id) {
    if (needed[id]) differentiator.visit(id, id);
  }
  return {graph, differentiator.of(root).value().in(graph)};
}

}  // namespace deckfn::ir
