#pragma once

#include <span>
#include <string>
#include <string_view>

#include "ir/value.h"

/// The functions and binary operators of a formula.
namespace deckfn::frontend::formula {

using Arguments = std::span<const ir::Value>;

struct Builtin {
  std::string_view name;
  /// 0 for any number from 1 up.
  std::size_t arity;
  ir::Value (*apply)(Arguments);
};

/// Null if there is none.
[[nodiscard]] const Builtin* builtin_named(std::string_view name);
/// For a name that is no function.
[[nodiscard]] std::string advice_for_function(std::string_view name);

/// How tightly something binds. An open bracket holds off every operator.
enum class Rank : std::uint8_t {
  bracket,
  otherwise,
  assignment,
  either,
  both,
  comparison,
  sum,
  product,
  power
};

struct Operator {
  std::string_view symbol;
  Rank rank;
  ir::Value (*apply)(ir::Value, ir::Value);
};

[[nodiscard]] const Operator* operator_spelt(std::string_view symbol);

}  // namespace deckfn::frontend::formula
