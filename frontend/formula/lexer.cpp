#include "frontend/formula/lexer.h"

#include <utility>

#include "frontend/shared/notation.h"
#include "ir/support/diagnostic.h"
#include "ir/support/look_alikes.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::formula {
namespace {

template <class Test>
std::size_t after(std::string_view text, std::size_t at, Test test) {
  while (at < text.size() && test(text[at])) ++at;
  return at;
}

/// 0 if `text` starts with none.
std::size_t number_length(std::string_view text) {
  std::size_t end = after(text, 0, ir::is_digit);
  if (text.substr(end).starts_with('.')) end = after(text, end + 1, ir::is_digit);
  if (end == 0 || text.substr(0, end) == ".") return 0;
  if (end + 1 >= text.size() || (text[end] != 'e' && text[end] != 'E')) return end;
  const std::size_t digits = end + (text[end + 1] == '+' || text[end + 1] == '-' ? 2 : 1);
  const std::size_t last = after(text, digits, ir::is_digit);
  return last > digits ? last : end;
}

std::size_t symbol_length(std::string_view text) {
  for (const std::string_view pair : {"||", "&&", "==", "!=", "<=", ">="}) {
    if (text.starts_with(pair)) return 2;
  }
  const bool is_symbol = std::string_view("+-*/^<>=&|?:(),;").find(text[0]) != std::string_view::npos;
  return is_symbol && !text.starts_with("**") ? 1 : 0;
}

[[noreturn]] void refuse_character(const Text& text, std::size_t at) {
  const std::string_view rest = text.characters.substr(at);
  const Misspelling* slip = misspelling_at(rest);
  const std::string_view found = slip ? slip->text : rest.substr(0, after(rest, 1, ir::continues_character));
  std::string advice = slip ? "; " + std::string(slip->advice) : ir::look_alike_advice(found);
  if (found == "!") advice = "; write 'a == 0' for 'not a'";
  ir::fail(text.span_of(at, found.size()), "{} cannot stand in a formula{}", ir::quote(found), advice);
}

}  // namespace

Token Lexer::take() {
  const auto is_space = [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); };
  const std::size_t begin = after(text_.characters, next_.offset + next_.text.size(), is_space);
  const std::string_view rest = text_.characters.substr(begin);
  Token token{Token::Kind::end, rest, begin};
  if (const std::size_t length = number_length(rest)) {
    token = {Token::Kind::number, rest.substr(0, length), begin};
  } else if (!rest.empty() && ir::is_name_character(rest[0])) {
    token = {Token::Kind::name, rest.substr(0, after(rest, 0, ir::is_name_character)), begin};
  } else if (!rest.empty()) {
    token = {Token::Kind::symbol, rest.substr(0, symbol_length(rest)), begin};
    if (token.text.empty()) refuse_character(text_, begin);
  }
  return std::exchange(next_, token);
}

bool Lexer::accept(std::string_view symbol) {
  const bool found = next_.text == symbol;
  if (found) take();
  return found;
}

}  // namespace deckfn::frontend::formula
