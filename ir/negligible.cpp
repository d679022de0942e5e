#include "ir/negligible.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace deckfn::ir {
namespace {

/// Below this, a function that starts as 1 + x gives 1, and one that starts as x gives x.
constexpr double lost_beside_one = 0x1p-60;
constexpr double square_vanishes = 0x1p-540;

/// What `user` allows of its operand number `k`, if its own values below `own` are negligible.
double allowed_by(const Graph& graph, const Node& user, std::size_t k, double own) {
  const double other =
      info(user.op).arity == 2 ? std::abs(graph.constant_value(user.operand[1 - k]).value_or(0)) : 0;
  const bool has_number = std::isnormal(other);
  switch (user.op) {
    case Op::add:
    case Op::sub: return has_number ? std::min(other, 1.0) * lost_beside_one : 0;
    case Op::mul:
      if (user.operand[0] == user.operand[1]) return square_vanishes;
      return has_number ? std::min(own / other, 1.0) / 2 : 0;
    case Op::div: return has_number && k == 0 ? std::min(own * other, 1.0) / 2 : 0;
    case Op::neg:
    case Op::abs: return own;
    case Op::exp:
    case Op::cos:
    case Op::cosh: return lost_beside_one;
    case Op::sin:
    case Op::tan:
    case Op::atan:
    case Op::sinh:
    case Op::tanh:
    case Op::erf: return std::min(own, lost_beside_one) / 2;
    default: return 0;
  }
}

}  // namespace

std::vector<double> negligible_sizes(const Graph& graph, std::span<const NodeId> roots) {
  constexpr double unused = std::numeric_limits<double>::infinity();
  std::vector<double> sizes(graph.size(), unused);
  for (const NodeId root : roots) sizes[root] = 0;
  for (NodeId id = graph.size(); id-- > 0;) {
    const Node& user = graph[id];
    for (std::size_t k = 0; k < user.operands().size() && sizes[id] != unused; ++k)
      sizes[user.operand[k]] = std::min(sizes[user.operand[k]], allowed_by(graph, user, k, sizes[id]));
  }
  return sizes;
}

}  // namespace deckfn::ir
