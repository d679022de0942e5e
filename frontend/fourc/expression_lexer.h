#pragma once

#include <cstdint>
#include <string_view>

#include "frontend/shared/tree.h"

namespace deckfn::frontend::fourc {

struct Token {
  enum class Kind : std::uint8_t { end, number, name, symbol };

  Kind kind = Kind::end;
  std::string_view text;
  std::size_t offset = 0;
};

/// Splits an expression into tokens. For a form that 4C forbids, the error says what to write.
class ExpressionLexer {
 public:
  explicit ExpressionLexer(const Tree& scalar) : scalar_(scalar), text_(scalar.text) { take(); }

  [[nodiscard]] const Token& peek() const { return next_; }
  Token take();
  [[nodiscard]] ir::Span span_of(const Token& token) const {
    return scalar_.span_of(token.offset, token.text.size());
  }

 private:
  [[nodiscard]] char at(std::size_t offset) const { return offset < text_.size() ? text_[offset] : '\0'; }
  [[nodiscard]] std::size_t after_digits(std::size_t offset) const;
  [[nodiscard]] std::size_t end_of_number(std::size_t begin) const;
  [[nodiscard]] std::size_t end_of_symbol(std::size_t begin) const;
  [[noreturn]] void refuse(std::size_t begin, std::size_t end, std::string_view advice) const;

  const Tree& scalar_;
  std::string_view text_;
  Token next_;
};

}  // namespace deckfn::frontend::fourc
