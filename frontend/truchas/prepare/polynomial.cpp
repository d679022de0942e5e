#include "frontend/truchas/prepare/polynomial.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "ir/optimize.h"

namespace deckfn::frontend::truchas {
namespace {

using ir::Op;

/// The extents of `poly_exponents`.
constexpr std::size_t most_variables = 10;
constexpr std::size_t most_terms = 64;
constexpr int highest_power = 1000;

using Exponents = std::array<int, most_variables>;
using Origin = std::array<double, most_variables>;
/// The coefficients of the powers of v - origin. Nothing stands for what is no polynomial.
using Polynomial = std::optional<std::map<Exponents, double>>;

Polynomial constant_term(double value) { return {{{Exponents{}, value}}}; }

Polynomial tidied(Polynomial p) {
  std::erase_if(*p, [](const auto& term) { return term.second == 0; });
  const bool fits_solver = p->size() <= most_terms && std::ranges::all_of(*p, [](const auto& term) {
                             return std::isfinite(term.second) && std::ranges::all_of(term.first, [](int e) {
                                      return std::abs(e) <= highest_power;
                                    });
                           });
  return fits_solver ? p : std::nullopt;
}

Polynomial sum_of(Polynomial a, const Polynomial& b, double sign = 1) {
  if (!a || !b) return std::nullopt;
  for (const auto& [exponents, coefficient] : *b) (*a)[exponents] += sign * coefficient;
  return tidied(std::move(a));
}

/// With a `sign` of -1, the quotient by a single term.
Polynomial product_of(const Polynomial& a, const Polynomial& b, int sign = 1) {
  if (!a || !b || (sign < 0 && b->size() != 1)) return std::nullopt;
  Polynomial product(std::in_place);
  for (const auto& [left, first] : *a) {
    for (const auto& [right, second] : *b) {
      Exponents exponents{};
      for (std::size_t i = 0; i < most_variables; ++i) exponents[i] = left[i] + (sign * right[i]);
      (*product)[exponents] += sign < 0 ? first / second : first * second;
    }
  }
  return tidied(std::move(product));
}

Polynomial power_of(const Polynomial& base, std::optional<double> exponent) {
  if (!exponent || std::trunc(*exponent) != *exponent || std::abs(*exponent) > highest_power)
    return std::nullopt;
  Polynomial power = constant_term(1);
  for (int k = 0; power && k < std::abs(*exponent); ++k)
    power = product_of(power, base, *exponent < 0 ? -1 : 1);
  return power;
}

Polynomial expand(const ir::Function& function, std::span<const std::size_t> places, const Origin& origin) {
  const ir::Graph& graph = function.graph;
  std::vector<Polynomial> of(graph.size());
  for (ir::NodeId id = 0; id < graph.size(); ++id) {
    const ir::Node& node = graph[id];
    const auto operand = [&](std::size_t k) -> const Polynomial& { return of[node.operand[k]]; };
    if (const auto value = graph.constant_value(id)) of[id] = tidied(constant_term(*value));
    if (node.op == Op::input && places[node.payload] < most_variables) {
      Exponents first_power{};
      first_power[places[node.payload]] = 1;
      of[id] = sum_of({{{first_power, 1}}}, constant_term(origin[places[node.payload]]));
    }
    if (node.op == Op::add || node.op == Op::sub)
      of[id] = sum_of(operand(0), operand(1), node.op == Op::add ? 1 : -1);
    if (node.op == Op::mul || node.op == Op::div)
      of[id] = product_of(operand(0), operand(1), node.op == Op::mul ? 1 : -1);
    if (node.op == Op::neg) of[id] = product_of(operand(0), constant_term(-1));
    if (node.op == Op::fma) of[id] = sum_of(product_of(operand(0), operand(1)), operand(2));
    if (node.op == Op::pow) of[id] = power_of(operand(0), graph.constant_value(node.operand[1]));
  }
  return of[function.outputs[0]];
}

/// Where each variable's first `v - a` or `v + a` is 0. Multiplying such powers out would lose digits.
Origin written_origin(const ir::Graph& graph, std::span<const std::size_t> places) {
  Origin origin{};
  for (ir::NodeId id = 0; id < graph.size(); ++id) {
    const ir::Node& node = graph[id];
    for (std::size_t side = 0; side < 2 && (node.op == Op::add || node.op == Op::sub); ++side) {
      const ir::Node& input = graph[node.operand[side]];
      const auto shift = graph.constant_value(node.operand[1 - side]);
      if (input.op != Op::input || !shift || places[input.payload] >= most_variables) continue;
      if (double& known = origin[places[input.payload]]; known == 0)
        known = node.op == Op::sub ? *shift : -*shift;
    }
  }
  return origin;
}

}  // namespace

std::optional<std::string> polynomial_variables(const ir::Function& function,
                                                std::span<const std::size_t> places, bool integrable) {
  const ir::Function folded = ir::optimize(function, ir::Arithmetic::fused);
  if (!folded.checks.empty()) return std::nullopt;
  Origin origin = written_origin(folded.graph, places);
  Polynomial polynomial = expand(folded, places, origin);
  if (!polynomial) polynomial = expand(folded, places, origin = {});
  if (!polynomial) return std::nullopt;
  if (polynomial->empty()) polynomial = constant_term(0);

  std::size_t variables = 1;
  for (const auto& [exponents, coefficient] : *polynomial) {
    for (std::size_t i = variables; i < most_variables; ++i)
      variables = exponents[i] != 0 ? i + 1 : variables;
    if (integrable && (variables > 1 || exponents[0] == -1)) return std::nullopt;
  }
  std::string text = fmt::format("  type = 'polynomial'\n  poly_refvars = {}\n",
                                 fmt::join(std::span(origin).first(variables), ", "));
  for (std::size_t term = 1; const auto& [exponents, coefficient] : *polynomial) {
    text += fmt::format("  poly_coefficients({0}) = {1}, poly_exponents(1:{2},{0}) = {3}\n", term++,
                        coefficient, variables, fmt::join(std::span(exponents).first(variables), ", "));
  }
  return text;
}

}  // namespace deckfn::frontend::truchas
