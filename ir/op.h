#pragma once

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
  library,  ///< a maths function that calls libm
  table,
  external,
};

struct OpInfo {
  std::string_view name;
  std::uint8_t arity;
  OpKind kind;
};

[[nodiscard]] const OpInfo& info(Op op);
[[nodiscard]] std::optional<Op> op_named(std::string_view name);

}  // namespace deckfn::ir
