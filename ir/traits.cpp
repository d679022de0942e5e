#include "ir/traits.h"

#include <cmath>

namespace deckfn::ir {
namespace {

/// Higher powers overflow below 1e62.
constexpr double largest_gentle_exponent = 5;

Traits signs_of_sum(const Traits& a, const Traits& b) {
  const bool cancels = (a.negative && b.positive) || (a.positive && b.negative);
  return {a.negative || b.negative, cancels || (a.zero && b.zero), a.positive || b.positive};
}

Traits signs_of_product(const Traits& a, const Traits& b) {
  return {(a.negative && b.positive) || (a.positive && b.negative), a.zero || b.zero,
          (a.negative && b.negative) || (a.positive && b.positive)};
}

/// Underflow counts as a zero only in exp and pow.
Traits signs_of(const Node& node, const Traits& a, const Traits& b, const Traits& c) {
  switch (node.op) {
    case Op::constant: return {node.value() < 0, node.value() == 0, node.value() > 0};
    case Op::add: return signs_of_sum(a, b);
    case Op::sub: return signs_of_sum(a, {b.positive, b.zero, b.negative});
    case Op::mul:
      return node.operand[0] == node.operand[1] ? Traits{false, a.zero, true} : signs_of_product(a, b);
    case Op::div:
      return signs_of_product(a, {b.negative || b.zero, b.steep || b.has_pole, b.positive || b.zero});
    case Op::neg: return {a.positive, a.zero, a.negative};
    case Op::abs:
    case Op::sqrt: return {false, a.zero, true};
    case Op::hypot: return {false, a.zero && b.zero, true};
    case Op::exp: return {false, a.negative, true};
    case Op::cosh: return {false, false, true};
    case Op::pow: return {a.negative || a.zero, true, true};
    case Op::select: return {b.negative || c.negative, b.zero || c.zero, b.positive || c.positive};
    default: return {info(node.op).kind != OpKind::test, true, true};
  }
}

bool is_bounded(Op op) {
  return op == Op::sin || op == Op::cos || op == Op::asin || op == Op::acos || op == Op::atan ||
         op == Op::atan2 || op == Op::tanh || op == Op::erf || op == Op::erfc;
}

bool is_logarithm(Op op) { return op == Op::log || op == Op::log2 || op == Op::log10; }

/// Whether the operation can make an ordinary number of a huge operand in that place.
bool brings_back(Op op, std::size_t place) {
  if (op == Op::div) return place == 1;
  if (op == Op::sin || op == Op::cos) return false;
  return is_bounded(op) || is_logarithm(op) || op == Op::exp || op == Op::expm1 || op == Op::pow ||
         op == Op::log1p || op == Op::sqrt || op == Op::cbrt || op == Op::asinh || op == Op::acosh;
}

bool makes_pole(Op op, const Traits& a, const Traits& b) {
  if (op == Op::div) return b.zero;
  if (op == Op::pow) return a.zero && b.negative;
  if (op == Op::log1p) return a.negative;
  return is_logarithm(op) ? a.zero : op == Op::atanh || op == Op::result;
}

/// Whether a huge operand in that place leaves the result small.
bool only_shrinks(Op op, std::size_t place, const Traits& a, const Traits& b) {
  return is_bounded(op) || (op == Op::div && place == 1 && !b.zero) || (op == Op::exp && !a.positive) ||
         (op == Op::pow && place == 0 && !a.zero && !b.positive);
}

bool makes_steep(const Graph& graph, const Node& node, const Traits& a, const Traits& b) {
  if (node.op == Op::exp || node.op == Op::expm1) return a.positive;
  if (node.op != Op::pow) return node.op == Op::sinh || node.op == Op::cosh;
  const double exponent = graph.constant_value(node.operand[1]).value_or(INFINITY);
  return std::abs(exponent) > largest_gentle_exponent && (b.moves || !only_shrinks(Op::pow, 0, a, b));
}

/// Whether it sets one steep value against another, as exp(x) / (1 + exp(x)) does. That is taken to be of
/// ordinary size. If it is not, a derivative may be NaN where it overflows, but is never a wrong number.
bool balances(Op op, const Traits& a, const Traits& b) {
  if (op == Op::div) return a.steep && b.steep;
  return op == Op::mul && ((a.steep && b.decays) || (a.decays && b.steep));
}

Traits traits_from_operands(const Graph& graph, const Node& node, const std::vector<Traits>& known) {
  const Traits& a = known[node.operand[0]];
  const Traits& b = known[node.operand[1]];
  Traits traits = signs_of(node, a, b, known[node.operand[2]]);
  const OpKind kind = info(node.op).kind;
  if (kind == OpKind::test || kind == OpKind::table) return traits;
  for (std::size_t place = node.op == Op::select ? 1 : 0; place < info(node.op).arity; ++place) {
    const Traits& operand = known[node.operand[place]];
    const bool stays_huge = !only_shrinks(node.op, place, a, b);
    traits.moves |= operand.moves;
    traits.has_pole |= operand.has_pole && stays_huge;
    traits.steep |= operand.steep && stays_huge;
    const bool inverts =
        (node.op == Op::div && place == 1) || (node.op == Op::pow && place == 0 && !b.positive);
    traits.decays |= operand.decays || (operand.steep && (inverts || !stays_huge));
  }
  traits.has_pole |= makes_pole(node.op, a, b);
  traits.steep |= traits.moves && makes_steep(graph, node, a, b);
  traits.steep &= !balances(node.op, a, b);
  return traits;
}

}  // namespace

std::vector<Traits> traits_of(const Graph& graph, const std::vector<bool>& needed, std::size_t input) {
  std::vector<Traits> traits(needed.size());
  for (NodeId id = 0; id < needed.size(); ++id) {
    if (!needed[id]) continue;
    traits[id] = traits_from_operands(graph, graph[id], traits);
    if (graph[id].op == Op::input) traits[id].moves = graph[id].payload == input;
  }
  for (auto id = static_cast<NodeId>(needed.size()); id-- > 0;) {
    if (!needed[id]) continue;
    const Node& node = graph[id];
    const bool meets_decay = balances(node.op, traits[node.operand[0]], traits[node.operand[1]]);
    for (std::size_t place = 0; place < info(node.op).arity; ++place) {
      Traits& operand = traits[node.operand[place]];
      if ((operand.steep || operand.has_pole) &&
          (traits[id].comes_back || meets_decay || brings_back(node.op, place)))
        operand.comes_back = true;
    }
  }
  return traits;
}

}  // namespace deckfn::ir
