#pragma once

#include "ir/graph.h"
#include "ir/math/functions.h"

namespace deckfn::ir {

/// The meaning of a node, for the interpreter and for every back end. Each visits the nodes in the order of
/// their ids, and keeps the results as suits it. It supplies:
///
///     Result                     holds a Real or a Mask of its machine
///     machine()                  a math::Machine
///     real(id), truth(id)        an earlier node's result, in either form
///     constant(id)               its value, if it is a constant
///     apply(node, a, b, c)       math::compute, or something quicker with the same bits
///     input, search, look_up, call     each of (node, id): what reaches outside the arithmetic
///
/// Operands are fetched in a fixed order, since a back end may emit code for each. It is always inlined, so
/// that a caller that knows the operation gets that case alone.
template <class Backend>
[[gnu::always_inline]] inline typename Backend::Result evaluate_node(Backend& backend, const Node& node,
                                                                     NodeId id) {
  auto& m = backend.machine();
  const auto [first, second, third] = node.operand;
  switch (node.op) {
    case Op::input: return backend.input(node, id);
    case Op::count_below:
    case Op::count_up_to: return backend.search(node, id);
    case Op::lookup: return backend.look_up(node, id);
    case Op::result: return backend.call(node, id);
    case Op::logical_not: return !backend.truth(first);
    case Op::logical_and:
    case Op::logical_or: {
      const auto [a, b] = std::array{backend.truth(first), backend.truth(second)};
      return node.op == Op::logical_and ? a && b : a || b;
    }
    case Op::select: {
      const auto [yes, no] = std::array{backend.real(second), backend.real(third)};
      return m.select(backend.truth(first), yes, no);
    }
    default: break;
  }
  using Real = decltype(backend.real(id));
  const Real a = backend.real(first);
  const Real b = info(node.op).arity > 1 ? backend.real(second) : Real();
  const Real c = info(node.op).arity > 2 ? backend.real(third) : Real();
  switch (node.op) {
    case Op::less: return a < b;
    case Op::less_equal: return a <= b;
    case Op::equal: return a == b;
    case Op::not_equal: return a != b;
    case Op::pow:
      if (const auto exponent = backend.constant(second)) return math::pow_constant(m, a, *exponent);
      [[fallthrough]];
    default: return backend.apply(node, a, b, c);
  }
}

}  // namespace deckfn::ir
