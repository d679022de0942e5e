#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/coreform/julia/operators.h"
#include "ir/support/source.h"

namespace deckfn::frontend::julia {

struct Token {
  enum class Kind : std::uint8_t {
    name,
    keyword,
    number,
    string,         ///< all of one, or its end after the last `$( )`
    string_part,    ///< what comes before a `$( )`, whose tokens follow
    other_literal,  ///< a command, a string with a prefix, or an unsigned number
    character,
    macro,
    symbol,
    assignment,
    line_end,
    end,
  };

  Kind kind = Kind::end;
  /// Whether a blank, comment or line end comes before it.
  bool spaced = false;
  bool dotted = false;
  /// A symbol in its usual spelling and without its dot; for an assignment, the operator before the `=`;
  /// for a string or a character, what is between the quotes.
  std::string_view text = {};
  std::size_t offset = 0;
  std::size_t length = 0;
  Precedence precedence = Precedence::none;
  /// For a `(`, whether a `,` or `...` is directly inside. That tells `-(a, b)` from `-(a)`.
  bool opens_list = false;

  /// Whether it is this symbol or keyword.
  [[nodiscard]] bool is(std::string_view word) const {
    return (kind == Kind::symbol || kind == Kind::keyword) && text.starts_with(word[0]) && text == word;
  }
  /// For words that are keywords only in some places.
  [[nodiscard]] bool is_name(std::string_view word) const { return kind == Kind::name && text == word; }
  [[nodiscard]] bool is_plain_assignment() const {
    return kind == Kind::assignment && text.empty() && !dotted;
  }
};

/// The last token is an `end`. All of them point into `source`.
[[nodiscard]] std::vector<Token> tokenise(const ir::SourcePtr& source);

/// Julia takes some letters that look alike as one.
[[nodiscard]] std::string canonical_name(std::string_view written);

}  // namespace deckfn::frontend::julia
