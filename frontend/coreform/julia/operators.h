#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace deckfn::frontend::julia {

/// How tightly an operator binds its two sides, the loosest first.
enum class Precedence : std::uint8_t {
  none,  ///< punctuation, or an operator that is only a prefix
  assignment,
  pair,
  arrow,
  either,
  both,
  comparison,
  pipe_left,
  pipe_right,
  range,
  sum,
  product,
  fraction,
  shift,
  power,
};

struct Symbol {
  std::string_view written;
  /// Its usual spelling.
  std::string_view meaning;
  Precedence precedence;
};

/// The longest operator or punctuation mark that `text` starts with.
[[nodiscard]] std::optional<Symbol> symbol_starting(std::string_view text);

/// The bytes of the primes, subscripts and superscripts that `text` starts with. They make a new operator of
/// the one before them.
[[nodiscard]] std::size_t suffix_length(std::string_view text);

}  // namespace deckfn::frontend::julia
