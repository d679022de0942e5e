#include "frontend/coreform/julia/domains.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace deckfn::frontend::julia {
namespace {

struct Domain {
  std::string_view function;
  double lowest;
  double highest = std::numeric_limits<double>::infinity();
};

constexpr auto domains = std::to_array<Domain>({{"sqrt", 0},
                                                {"log", 0},
                                                {"log2", 0},
                                                {"log10", 0},
                                                {"log1p", -1},
                                                {"acosh", 1},
                                                {"asin", -1, 1},
                                                {"acos", -1, 1},
                                                {"asind", -1, 1},
                                                {"acosd", -1, 1},
                                                {"atanh", -1, 1}});

/// Spares the test in the commonest case, the root of a sum of squares.
bool is_never_negative(const ir::Graph& graph, ir::NodeId id, int depth = 5) {
  const ir::Node& node = graph[id];
  const auto [a, b, c] = node.operand;
  const auto holds_for = [&](ir::NodeId operand) {
    return depth > 0 && is_never_negative(graph, operand, depth - 1);
  };
  switch (node.op) {
    case ir::Op::constant: return node.value() > 0;
    case ir::Op::abs:
    case ir::Op::sqrt:
    case ir::Op::exp:
    case ir::Op::cosh:
    case ir::Op::hypot: return true;
    case ir::Op::pow: return std::fmod(graph.constant_value(b).value_or(1), 2) == 0;
    case ir::Op::mul: return a == b || (holds_for(a) && holds_for(b));
    case ir::Op::add: return holds_for(a) && holds_for(b);
    default: return false;
  }
}

ir::Value is_below(ir::Graph& graph, ir::Value x, double bound) {
  if (const auto known = x.constant()) return *known < bound ? 1 : 0;
  return bound <= 0 && is_never_negative(graph, x.in(graph)) ? 0 : x < bound;
}

}  // namespace

void require_domain(Machine& machine, std::string_view function, ir::Value x) {
  const auto* domain = std::ranges::find(domains, function, &Domain::function);
  if (domain == domains.end()) return;
  const ir::Value outside =
      std::isinf(domain->highest) ? is_below(machine.graph(), x, domain->lowest) : abs(x) > domain->highest;
  if (outside.constant() != 0) machine.require(!outside);
}

void require_divisor(Machine& machine, const Number& dividend, const Number& divisor) {
  if (dividend.type != NumberType::real && divisor.type != NumberType::real)
    machine.require(compare(ir::Op::not_equal, divisor, Number::integer(0)).value);
}

void require_real_power(Machine& machine, ir::Value base, ir::Value exponent) {
  const ir::Value negative = is_below(machine.graph(), base, 0);
  if (negative.constant() == 0) return;
  const ir::Value fractional = trunc(abs(exponent)) < abs(exponent);
  if (fractional.constant() != 0) machine.require(!(negative && fractional));
}

}  // namespace deckfn::frontend::julia
