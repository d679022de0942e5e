#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace deckfn::frontend::truchas {

/// A piece of a namelist group. Its views point into the deck's text.
struct Token {
  enum class Kind : std::uint8_t {
    designator,   ///< a name, any subscripts, and `=`
    comma,        ///< a separator, or a null
    word,         ///< a value without quotes; empty after the repeat count of some nulls
    string,       ///< with its quotes
    open_string,  ///< one that lacks its closing quote, up to the end of its first line
    end,          ///< `/`, `&end` or `$end`
    cut_off,      ///< any other `&`, or the end of the text
  };

  Kind kind = Kind::cut_off;
  /// A designator's name, or a value without its repeat count.
  std::string_view text = {};
  /// A designator's subscripts, from the end of its name to the `)`.
  std::string_view subscripts = {};
  /// The digits before a value's `*`.
  std::string_view repeat = {};

  [[nodiscard]] bool ends_group() const { return kind == Kind::end || kind == Kind::cut_off; }
};

/// Splits a group's body into tokens. It never fails, so that a group with a fault still has a name and an
/// end.
class Lexer {
 public:
  explicit Lexer(std::string_view text) : rest_(text) {}

  Token next();
  /// Passes plain numbers, and their separators, much faster than `next` would.
  void skip_numbers();

 private:
  std::string_view take(std::size_t length);
  Token string_token(std::string_view repeat);

  std::string_view rest_;
};

}  // namespace deckfn::frontend::truchas
