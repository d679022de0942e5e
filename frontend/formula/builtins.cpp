#include "frontend/formula/builtins.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "ir/support/spelling.h"

namespace deckfn::frontend::formula {
namespace {

using ir::Op;
using ir::Value;

template <Op op>
Value plain(Arguments a) {
  return ir::apply(op, a[0], a.size() > 1 ? a[1] : Value());
}

template <Op op>
Value reciprocal_of(Arguments a) {
  return 1 / ir::apply(op, a[0]);
}

template <Op op>
Value binary(Value a, Value b) {
  return ir::apply(op, a, b);
}

/// deal.II's `int`, which also decides what its `if`, `&` and `|` take for true. Halves go away from 0.
Value nearest_integer(Value v) {
  ir::Graph* graph = v.graph();
  if (graph && ir::info((*graph)[v.in(*graph)].op).kind == ir::OpKind::test) return v;
  return trunc(v + ir::apply(Op::copysign, 0.5, v)) + 0.0;
}

Value total(Arguments a) { return std::accumulate(a.begin(), a.end(), Value(0)); }

// A NaN counts only as the first argument, as with std::min.
Value smallest(Arguments a) {
  return std::accumulate(a.begin() + 1, a.end(), a[0],
                         [](Value best, Value v) { return select(v < best, v, best); });
}

Value largest(Arguments a) {
  return std::accumulate(a.begin() + 1, a.end(), a[0],
                         [](Value best, Value v) { return select(best < v, v, best); });
}

constexpr auto builtins = std::to_array<Builtin>({
    {"sin", 1, plain<Op::sin>},
    {"cos", 1, plain<Op::cos>},
    {"tan", 1, plain<Op::tan>},
    {"cot", 1, reciprocal_of<Op::tan>},
    {"csc", 1, reciprocal_of<Op::sin>},
    {"sec", 1, reciprocal_of<Op::cos>},
    {"asin", 1, plain<Op::asin>},
    {"acos", 1, plain<Op::acos>},
    {"atan", 1, plain<Op::atan>},
    {"atan2", 2, plain<Op::atan2>},
    {"sinh", 1, plain<Op::sinh>},
    {"cosh", 1, plain<Op::cosh>},
    {"tanh", 1, plain<Op::tanh>},
    {"asinh", 1, plain<Op::asinh>},
    {"acosh", 1, plain<Op::acosh>},
    {"atanh", 1, plain<Op::atanh>},
    {"exp", 1, plain<Op::exp>},
    {"ln", 1, plain<Op::log>},
    {"log", 1, plain<Op::log>},
    {"log2", 1, plain<Op::log2>},
    {"log10", 1, plain<Op::log10>},
    {"sqrt", 1, plain<Op::sqrt>},
    {"pow", 2, plain<Op::pow>},
    {"erf", 1, plain<Op::erf>},
    {"erfc", 1, plain<Op::erfc>},
    // muparser's keeps the sign of a zero.
    {"abs", 1, [](Arguments a) { return select(a[0] < 0, -a[0], a[0]); }},
    {"sign", 1, [](Arguments a) { return (a[0] > 0) - (a[0] < 0); }},
    {"rint", 1, [](Arguments a) { return floor(a[0] + 0.5); }},
    {"int", 1, [](Arguments a) { return nearest_integer(a[0]); }},
    {"ceil", 1, plain<Op::ceil>},
    {"floor", 1, plain<Op::floor>},
    {"if", 3, [](Arguments a) { return select(nearest_integer(a[0]), a[1], a[2]); }},
    {"min", 0, smallest},
    {"max", 0, largest},
    {"sum", 0, total},
    {"avg", 0, [](Arguments a) { return total(a) / static_cast<double>(a.size()); }},
});

constexpr auto operators = std::to_array<Operator>({
    {"+", Rank::sum, binary<Op::add>},
    {"-", Rank::sum, binary<Op::sub>},
    {"*", Rank::product, binary<Op::mul>},
    {"/", Rank::product, binary<Op::div>},
    {"^", Rank::power, binary<Op::pow>},
    {"<", Rank::comparison, binary<Op::less>},
    {"<=", Rank::comparison, binary<Op::less_equal>},
    {">", Rank::comparison, [](Value a, Value b) { return a > b; }},
    {">=", Rank::comparison, [](Value a, Value b) { return a >= b; }},
    {"==", Rank::comparison, binary<Op::equal>},
    {"!=", Rank::comparison, binary<Op::not_equal>},
    {"&&", Rank::both, binary<Op::logical_and>},
    {"||", Rank::either, binary<Op::logical_or>},
    {"&", Rank::both, [](Value a, Value b) { return nearest_integer(a) && nearest_integer(b); }},
    {"|", Rank::either, [](Value a, Value b) { return nearest_integer(a) || nearest_integer(b); }},
});

}  // namespace

const Builtin* builtin_named(std::string_view name) {
  const auto* found = std::ranges::find(builtins, name, &Builtin::name);
  return found == builtins.end() ? nullptr : found;
}

std::string advice_for_function(std::string_view name) {
  const std::string lower = ir::lower_case(name);
  if (builtin_named(lower)) return "; write " + ir::quote(lower);
  if (lower == "rand" || lower == "rand_seed")
    return "; a function must give the same value for the same inputs, so pass random numbers as an input";
  if (lower == "heaviside" || lower == "step") return "; write '(a > 0)'";
  if (lower == "round") return "; write 'rint'";
  if (lower.starts_with("arc") && builtin_named("a" + lower.substr(3)))
    return "; write " + ir::quote("a" + lower.substr(3));
  std::vector<std::string> names;
  names.reserve(builtins.size());
  for (const Builtin& builtin : builtins) names.emplace_back(builtin.name);
  // One or two letters are more likely a factor than a slip.
  const std::string nearest = name.size() > 2 ? ir::suggestion(name, names) : "";
  return nearest.empty() ? "; a product needs '*'" : nearest;
}

const Operator* operator_spelt(std::string_view symbol) {
  const auto* found = std::ranges::find(operators, symbol, &Operator::symbol);
  return found == operators.end() ? nullptr : found;
}

}  // namespace deckfn::frontend::formula
