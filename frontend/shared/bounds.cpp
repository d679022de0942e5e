#include "frontend/shared/bounds.h"

#include <algorithm>
#include <numbers>

namespace deckfn::frontend {
namespace {

using ir::Op;

Bounds hull(std::initializer_list<double> values) {
  if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) return {};
  return {std::min(values), std::max(values)};
}

Bounds magnitude(Bounds a) {
  return hull({a.excludes_zero() ? std::abs(a.low) : 0, std::abs(a.low), std::abs(a.high)});
}

Bounds verdict(bool surely, bool surely_not) { return {surely ? 1.0 : 0.0, surely_not ? 0.0 : 1.0}; }
bool is_zero(Bounds a) { return a.low == 0 && a.high == 0; }

Bounds bound_test(Op op, Bounds a, Bounds b) {
  const bool finite = a.is_finite() && b.is_finite();
  const bool same = a.low == b.high && a.high == b.low;
  const bool apart = a.high < b.low || b.high < a.low;
  switch (op) {
    case Op::less: return verdict(a.high < b.low, finite && a.low >= b.high);
    case Op::less_equal: return verdict(finite && a.high <= b.low, a.low > b.high);
    case Op::equal: return verdict(same, apart);
    case Op::not_equal: return verdict(apart, same);
    case Op::logical_and: return verdict(a.excludes_zero() && b.excludes_zero(), is_zero(a) || is_zero(b));
    case Op::logical_or: return verdict(a.excludes_zero() || b.excludes_zero(), is_zero(a) && is_zero(b));
    default: return verdict(is_zero(a), a.excludes_zero());
  }
}

Bounds bound_table(const ir::Node& node, const ir::Table& table, Bounds a) {
  if (node.op == Op::lookup) {
    const auto entry = [&](double index) {
      return table.begin() +
             static_cast<std::ptrdiff_t>(std::clamp(index, 0.0, static_cast<double>(table.size() - 1)));
    };
    const std::span reached(entry(a.low), entry(a.high) + 1);
    if (std::ranges::any_of(reached, [](double value) { return std::isnan(value); })) return {};
    return hull({std::ranges::min(reached), std::ranges::max(reached)});
  }
  return {static_cast<double>(std::ranges::lower_bound(table, a.low) - table.begin()),
          static_cast<double>(std::ranges::upper_bound(table, a.high) - table.begin())};
}

Bounds bound_power(Bounds a, Bounds b) {
  const bool is_whole = b.low == b.high && b.low == std::trunc(b.low);
  if ((a.low < 0 && !is_whole) || (b.low < 0 && !a.excludes_zero())) return {};
  if (is_whole && std::fmod(b.low, 2) == 0) a = magnitude(a);
  return hull(
      {std::pow(a.low, b.low), std::pow(a.low, b.high), std::pow(a.high, b.low), std::pow(a.high, b.high)});
}

Bounds bound_remainder(Bounds a, Bounds b) {
  if (b.low <= 0) return {};
  const double low = std::fmod(a.low, b.low);
  const double high = std::fmod(a.high, b.low);
  if (b.low == b.high && a.low >= 0 && a.high - a.low < b.low && low <= high) return {low, high};
  return {a.low < 0 ? -b.high : 0, b.high};
}

/// A sine or cosine, given its value in the middle: it has a slope of at most 1.
Bounds bound_wave(double middle, Bounds a) {
  const double reach = (a.high - a.low) / 2;
  return {std::max(-1.0, middle - reach), std::min(1.0, middle + reach)};
}

/// Of finite operands. Rounding keeps the order of results, so the ends need no widening.
Bounds bound_arithmetic(const ir::Node& node, Bounds a, Bounds b) {
  const double middle = (a.low / 2) + (a.high / 2);
  switch (node.op) {
    case Op::add: return hull({a.low + b.low, a.high + b.high});
    case Op::sub: return hull({a.low - b.high, a.high - b.low});
    case Op::mul:
      if (node.operand[0] == node.operand[1]) a = b = magnitude(a);
      return hull({a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high});
    case Op::div:
      if (!b.excludes_zero()) return {};
      return hull({a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high});
    case Op::neg: return {-a.high, -a.low};
    case Op::abs: return magnitude(a);
    case Op::sqrt: return hull({std::sqrt(a.low), std::sqrt(a.high)});
    case Op::floor: return {std::floor(a.low), std::floor(a.high)};
    case Op::fmod: return bound_remainder(a, b);
    case Op::pow: return bound_power(a, b);
    case Op::sin: return bound_wave(std::sin(middle), a);
    case Op::cos: return bound_wave(std::cos(middle), a);
    // No double is near enough to a pole for more.
    case Op::tan: return {-1e19, 1e19};
    case Op::asin: return hull({std::asin(a.low), std::asin(a.high)});
    case Op::acos: return hull({std::acos(a.low), std::acos(a.high)});
    case Op::atan: return {std::atan(a.low), std::atan(a.high)};
    case Op::atan2: return {-std::numbers::pi, std::numbers::pi};
    case Op::sinh: return hull({std::sinh(a.low), std::sinh(a.high)});
    case Op::cosh: return hull({std::cosh(magnitude(a).low), std::cosh(magnitude(a).high)});
    case Op::tanh: return {std::tanh(a.low), std::tanh(a.high)};
    case Op::exp: return hull({std::exp(a.low), std::exp(a.high)});
    case Op::log: return hull({std::log(a.low), std::log(a.high)});
    case Op::log10: return hull({std::log10(a.low), std::log10(a.high)});
    default: return {};
  }
}

Bounds bound_choice(Bounds condition, Bounds yes, Bounds no) {
  if (condition.excludes_zero()) return yes;
  return is_zero(condition) ? no : hull({yes.low, yes.high, no.low, no.high});
}

}  // namespace

std::vector<Bounds> bound_nodes(const ir::Graph& graph, std::span<const Bounds> inputs) {
  std::vector<Bounds> all(graph.size());
  for (ir::NodeId id = 0; id < graph.size(); ++id) {
    const ir::Node& node = graph[id];
    const ir::OpInfo& op = ir::info(node.op);
    const Bounds a = all[node.operand[0]];
    const Bounds b = op.arity > 1 ? all[node.operand[1]] : a;
    if (op.kind == ir::OpKind::leaf) {
      all[id] = node.op == Op::input ? inputs[node.payload] : hull({node.value()});
    } else if (node.op == Op::select) {
      all[id] = bound_choice(a, b, all[node.operand[2]]);
    } else if (op.kind == ir::OpKind::test) {
      all[id] = bound_test(node.op, a, b);
    } else if (op.kind == ir::OpKind::table) {
      all[id] = bound_table(node, graph.table_of(node), a);
    } else if (a.is_finite() && b.is_finite()) {
      all[id] = bound_arithmetic(node, a, b);
    }
  }
  return all;
}

}  // namespace deckfn::frontend
