#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace deckfn::ir {

/// Every value is a double. A test gives 1 or 0, and any value but 0 counts as true, NaN included.
enum class Op : std::uint8_t {
  constant,
  input,
  // IEEE arithmetic. `round` takes ties to even.
  add,
  sub,
  mul,
  div,
  neg,
  abs,
  sqrt,
  fma,
  copysign,
  floor,
  ceil,
  trunc,
  round,
  fmod,
  less,
  less_equal,
  equal,
  not_equal,
  logical_and,
  logical_or,
  logical_not,
  select,
  // As in C. `pow` with a constant exponent has algorithms of its own.
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  atan2,
  sinh,
  cosh,
  tanh,
  exp,
  log,
  log2,
  log10,
  pow,
  cbrt,
  expm1,
  log1p,
  asinh,
  acosh,
  atanh,
  erf,
  erfc,
  hypot,
  /// How many entries of a sorted table are < the operand. NaN gives 0.
  count_below,
  /// How many are <= it. NaN gives 0.
  count_up_to,
  /// A table's entry. The index counts from 0 and is clamped to the table; NaN gives the first entry.
  lookup,
  /// Starts a call to outside code, which has no arguments yet.
  callee,
  /// A call with one more argument.
  argument,
  /// One result of a call that has all its arguments.
  result,
};

enum class OpKind : std::uint8_t {
  leaf,
  exact,    ///< IEEE fixes its result, so it is the same on every target
  test,     ///< exact, and gives 1 or 0
  inlined,  ///< a maths function from ir/math
  table,
  external,
};

struct OpInfo {
  std::string_view name;
  std::uint8_t arity;
  OpKind kind;
};

// In the order of Op. The names are part of the text format.
inline constexpr auto op_table = std::to_array<OpInfo>({
    {"constant", 0, OpKind::leaf},     {"input", 0, OpKind::leaf},        {"add", 2, OpKind::exact},
    {"sub", 2, OpKind::exact},         {"mul", 2, OpKind::exact},         {"div", 2, OpKind::exact},
    {"neg", 1, OpKind::exact},         {"abs", 1, OpKind::exact},         {"sqrt", 1, OpKind::exact},
    {"fma", 3, OpKind::exact},         {"copysign", 2, OpKind::exact},    {"floor", 1, OpKind::exact},
    {"ceil", 1, OpKind::exact},        {"trunc", 1, OpKind::exact},       {"round", 1, OpKind::exact},
    {"fmod", 2, OpKind::exact},        {"less", 2, OpKind::test},         {"less_equal", 2, OpKind::test},
    {"equal", 2, OpKind::test},        {"not_equal", 2, OpKind::test},    {"logical_and", 2, OpKind::test},
    {"logical_or", 2, OpKind::test},   {"logical_not", 1, OpKind::test},  {"select", 3, OpKind::exact},
    {"sin", 1, OpKind::inlined},       {"cos", 1, OpKind::inlined},       {"tan", 1, OpKind::inlined},
    {"asin", 1, OpKind::inlined},      {"acos", 1, OpKind::inlined},      {"atan", 1, OpKind::inlined},
    {"atan2", 2, OpKind::inlined},     {"sinh", 1, OpKind::inlined},      {"cosh", 1, OpKind::inlined},
    {"tanh", 1, OpKind::inlined},      {"exp", 1, OpKind::inlined},       {"log", 1, OpKind::inlined},
    {"log2", 1, OpKind::inlined},      {"log10", 1, OpKind::inlined},     {"pow", 2, OpKind::inlined},
    {"cbrt", 1, OpKind::inlined},      {"expm1", 1, OpKind::inlined},     {"log1p", 1, OpKind::inlined},
    {"asinh", 1, OpKind::inlined},     {"acosh", 1, OpKind::inlined},     {"atanh", 1, OpKind::inlined},
    {"erf", 1, OpKind::inlined},       {"erfc", 1, OpKind::inlined},      {"hypot", 2, OpKind::inlined},
    {"count_below", 1, OpKind::table}, {"count_up_to", 1, OpKind::table}, {"lookup", 1, OpKind::table},
    {"callee", 0, OpKind::external},   {"argument", 2, OpKind::external}, {"result", 1, OpKind::external},
});
static_assert(op_table.size() == static_cast<std::size_t>(Op::result) + 1);

[[nodiscard]] constexpr const OpInfo& info(Op op) { return op_table[static_cast<std::size_t>(op)]; }

[[nodiscard]] constexpr std::optional<Op> op_named(std::string_view name) {
  for (std::size_t i = 0; i < op_table.size(); ++i) {
    if (op_table[i].name == name) return static_cast<Op>(i);
  }
  return std::nullopt;
}

}  // namespace deckfn::ir
