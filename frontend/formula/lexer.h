#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

#include "ir/support/source.h"

namespace deckfn::frontend::formula {

/// A formula, which may have been a string of some deck.
struct Text {
  std::string_view characters;
  /// Where a stretch of it stands in its file.
  std::function<ir::Span(std::size_t offset, std::size_t length)> span_of;
};

struct Token {
  enum class Kind : std::uint8_t { end, number, name, symbol };

  Kind kind = Kind::end;
  std::string_view text = {};
  std::size_t offset = 0;
};

/// It looks one token ahead, and throws at a character that no token has.
class Lexer {
 public:
  explicit Lexer(const Text& text) : text_(text) { take(); }

  [[nodiscard]] const Token& peek() const { return next_; }
  Token take();
  /// Takes the next token if it is that symbol.
  bool accept(std::string_view symbol);
  [[nodiscard]] ir::Span span_of(const Token& token) const {
    return text_.span_of(token.offset, token.text.size());
  }

 private:
  const Text& text_;
  Token next_;
};

}  // namespace deckfn::frontend::formula
