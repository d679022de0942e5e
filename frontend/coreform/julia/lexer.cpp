#include "frontend/coreform/julia/lexer.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <utility>

#include "ir/support/diagnostic.h"
#include "ir/support/look_alikes.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::julia {
namespace {

constexpr auto reserved_words = std::to_array<std::string_view>(
    {"baremodule", "begin",  "break",   "catch", "const",    "continue", "do",  "else",   "elseif",
     "end",        "export", "finally", "for",   "function", "global",   "if",  "import", "let",
     "local",      "macro",  "module",  "quote", "return",   "struct",   "try", "using",  "while"});

bool starts_with_letter(std::string_view text) {
  if (text.empty()) return false;
  if (static_cast<unsigned char>(text[0]) < 0x80) return ir::is_letter(text[0]) || text[0] == '_';
  return !symbol_starting(text) && !text.starts_with(ir::no_break_space);
}

/// Whether a `'` right after it is the adjoint, and starts no character.
bool ends_value(const Token& token) {
  if (token.kind == Token::Kind::symbol || token.kind == Token::Kind::keyword)
    return token.is(")") || token.is("]") || token.is("}") || token.is("end") || token.text.starts_with('\'');
  return token.kind != Token::Kind::assignment && token.kind != Token::Kind::line_end;
}

class Lexer {
 public:
  explicit Lexer(const ir::SourcePtr& source) : source_(source), text_(source->text()) {}

  std::vector<Token> all_tokens() && {
    do {
      const std::size_t before = at_;
      skip_blanks();
      Token token{Token::Kind::end, at_ > before || at_ == 0 || text_[at_ - 1] == '\n', false, {}, at_};
      if (at_ < text_.size()) read(token);
      add(token);
      if (token.kind == Token::Kind::symbol) follow_brackets(token);
    } while (tokens_.back().kind != Token::Kind::end);
    for (const Bracket& bracket : brackets_) {
      if (!bracket.quote.empty()) never_ends(bracket.quote);
    }
    return std::move(tokens_);
  }

 private:
  struct Bracket {
    std::size_t token;
    /// For a `$(`, the quote that opened its string.
    std::string_view quote;
  };

  void add(Token token) {
    token.length = at_ - token.offset;
    tokens_.push_back(token);
  }

  void follow_brackets(const Token& token) {
    if (token.is("(") || token.is("[") || token.is("{"))
      brackets_.push_back({tokens_.size() - 1, std::exchange(interrupted_quote_, {})});
    if (brackets_.empty()) return;
    if (token.is(",") || token.is("...")) tokens_[brackets_.back().token].opens_list = true;
    if (!token.is(")") && !token.is("]") && !token.is("}")) return;
    const std::string_view quote = brackets_.back().quote;
    brackets_.pop_back();
    if (quote.empty()) return;
    Token rest{Token::Kind::string, false, false, {}, at_};
    read_quoted(rest, quote);
    add(rest);
  }

  [[nodiscard]] char ahead(std::size_t count = 0) const {
    return at_ + count < text_.size() ? text_[at_ + count] : '\0';
  }
  [[nodiscard]] std::string_view rest() const { return text_.substr(std::min(at_, text_.size())); }

  bool skip(std::string_view word) {
    if (ahead() != word[0] || !rest().starts_with(word)) return false;
    at_ += word.size();
    return true;
  }

  void skip_blanks() {
    while (true) {
      if (ahead() == '#' && ahead(1) == '=') {
        skip_block_comment();
      } else if (ahead() == '#') {
        at_ = std::min(text_.find('\n', at_), text_.size());
      } else if (ahead() != '\n' && ir::is_blank(ahead())) {
        ++at_;
      } else if (!skip(ir::no_break_space)) {
        return;
      }
    }
  }

  void skip_block_comment() {
    const std::size_t start = at_;
    std::size_t depth = 0;
    do {
      if (at_ >= text_.size()) ir::fail({source_, start, 2}, "this comment has no '=#'");
      if (skip("#=")) {
        ++depth;
      } else if (skip("=#")) {
        --depth;
      } else {
        ++at_;
      }
    } while (depth > 0);
  }

  void read(Token& token) {
    if (ahead() == '"' || ahead() == '`') return read_string(token);
    if (ahead() == '\'' && (token.spaced || !ends_value(tokens_.back()))) return read_character(token);
    if (skip("\n")) {
      token.kind = Token::Kind::line_end;
    } else if (ahead() == '0' && std::string_view("xob").find(ahead(1)) != std::string_view::npos &&
               std::isxdigit(static_cast<unsigned char>(ahead(2))) != 0) {
      token.kind = Token::Kind::other_literal;
      skip_unsigned();
    } else if (ir::is_digit(ahead()) || (ahead() == '.' && ir::is_digit(ahead(1)))) {
      token.kind = Token::Kind::number;
      skip_number();
    } else if (skip("@")) {
      token.kind = Token::Kind::macro;
      skip_macro_name();
    } else if (starts_with_letter(rest())) {
      return read_word(token);
    } else {
      return read_symbol(token);
    }
    token.text = since(token.offset);
  }

  [[nodiscard]] std::string_view since(std::size_t start) const { return text_.substr(start, at_ - start); }

  void read_word(Token& token) {
    skip_name();
    token.text = since(token.offset);
    token.kind =
        std::ranges::binary_search(reserved_words, token.text) ? Token::Kind::keyword : Token::Kind::name;
    if (token.text == "in" || token.text == "isa") {
      token.precedence = Precedence::comparison;
    } else if (token.kind == Token::Kind::name && (ahead() == '"' || ahead() == '`')) {
      read_string(token);
    }
  }

  void skip_macro_name() {
    if (!starts_with_letter(rest())) {
      if (const auto symbol = symbol_starting(rest()); symbol && ahead() != '(')
        at_ += symbol->written.size();
      return;
    }
    do {
      skip_name();
    } while (ahead() == '.' && starts_with_letter(rest().substr(1)) && skip("."));
  }

  void skip_unsigned() {
    for (; ir::is_name_character(ahead()) || (ahead() == '.' && ahead(1) != '.'); ++at_) {
      if (ahead() == 'p' && (ahead(1) == '-' || ahead(1) == '+')) ++at_;
    }
  }

  void skip_digits() {
    while (ir::is_digit(ahead()) || (ahead() == '_' && ir::is_digit(ahead(1)))) ++at_;
  }

  void skip_number() {
    skip_digits();
    if (ahead() == '.' && ahead(1) != '.') {
      ++at_;
      skip_digits();
    }
    const std::size_t digit = ahead(1) == '+' || ahead(1) == '-' ? 2 : 1;
    if ((ahead() == 'e' || ahead() == 'E' || ahead() == 'f') && ir::is_digit(ahead(digit))) {
      at_ += digit;
      skip_digits();
    }
  }

  void skip_name() {
    while (ir::is_digit(ahead()) || starts_with_letter(rest()) || (ahead() == '!' && ahead(1) != '=')) ++at_;
  }

  void read_character(Token& token) {
    const std::size_t end = text_.find('\'', at_ + (ahead(1) == '\\' ? 3 : 2));
    constexpr std::size_t longest = sizeof("'\\U0010FFFF'");
    if (end == std::string_view::npos || end - at_ > longest)
      ir::fail({source_, at_, 1}, "this character never ends; a string goes in double quotes");
    token.kind = Token::Kind::character;
    token.text = text_.substr(at_ + 1, end - at_ - 1);
    at_ = end + 1;
  }

  /// The token's text so far is the string's prefix.
  void read_string(Token& token) {
    const std::string_view quote = rest().substr(0, ahead(1) == ahead() && ahead(2) == ahead() ? 3 : 1);
    const std::string_view prefix = token.text;
    token.kind = prefix.empty() && quote[0] == '"' ? Token::Kind::string : Token::Kind::other_literal;
    at_ += quote.size();
    read_quoted(token, quote);
    if (prefix == "var") token.kind = Token::Kind::name;
    if (!prefix.empty()) skip_name();
  }

  /// Reads up to the closing quote, or to a `$(`.
  void read_quoted(Token& token, std::string_view quote) {
    for (const std::size_t start = at_;; at_ += ahead() == '\\' ? 2 : 1) {
      if (at_ >= text_.size()) never_ends(quote);
      token.text = since(start);
      if (skip(quote)) return;
      if (token.kind == Token::Kind::string && ahead(1) == '(' && skip("$")) break;
    }
    token.kind = Token::Kind::string_part;
    interrupted_quote_ = quote;
  }

  [[noreturn]] void never_ends(std::string_view quote) const {
    ir::fail({source_, static_cast<std::size_t>(quote.data() - text_.data()), 1}, "this string never ends");
  }

  void read_symbol(Token& token) {
    std::optional<Symbol> symbol = symbol_starting(rest());
    if (!symbol) ir::fail({source_, at_, 1}, "{} has no meaning in Julia", ir::quote(rest().substr(0, 1)));
    if (symbol->written == "." && ahead(1) != ':' && ahead(1) != '$') {
      const std::optional<Symbol> next = symbol_starting(rest().substr(1));
      token.dotted = next && (next->precedence != Precedence::none || next->written == "!" ||
                              next->written.size() == std::string_view("√").size());
      if (token.dotted && skip(".")) symbol = next;
    }
    at_ += symbol->written.size();
    token.kind = Token::Kind::symbol;
    token.text = symbol->meaning;
    if (symbol->precedence == Precedence::assignment) {
      token.kind = Token::Kind::assignment;
      token.text.remove_suffix(1);
      return;
    }
    token.precedence = symbol->precedence;
    if (token.precedence == Precedence::none && !token.is("'")) return;
    if (const std::size_t suffix = suffix_length(rest()); suffix > 0) {
      at_ += suffix;
      token.text = since(token.offset + (token.dotted ? 1 : 0));
    }
  }

  ir::SourcePtr source_;
  std::string_view text_;
  std::size_t at_ = 0;
  std::vector<Token> tokens_;
  std::vector<Bracket> brackets_;
  /// Set between a `$` in a string and its `(`.
  std::string_view interrupted_quote_;
};

}  // namespace

std::vector<Token> tokenise(const ir::SourcePtr& source) { return Lexer(source).all_tokens(); }

std::string canonical_name(std::string_view written) {
  std::string name(written);
  using Letters = std::pair<std::string_view, std::string_view>;
  for (const auto& [letter, usual] : {Letters{"\u00B5", "\u03BC"}, Letters{"\u025B", "\u03B5"}}) {
    for (std::size_t at = 0; (at = name.find(letter, at)) != std::string::npos;)
      name.replace(at, letter.size(), usual);
  }
  return name;
}

}  // namespace deckfn::frontend::julia
