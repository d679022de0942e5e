#include "frontend/truchas/lexer.h"

#include <algorithm>

#include "ir/support/spelling.h"

namespace deckfn::frontend::truchas {
namespace {

std::size_t line_end(std::string_view text, std::size_t at) {
  return std::min(text.find('\n', at), text.size());
}

std::size_t after_blanks_and_comments(std::string_view text, std::size_t at) {
  while (at < text.size() && (ir::is_blank(text[at]) || text[at] == '!'))
    at = text[at] == '!' ? line_end(text, at) : at + 1;
  return at;
}

std::size_t terminator_length(std::string_view text) {
  if (text.starts_with('/')) return 1;
  return (text.starts_with('&') || text.starts_with('$')) && ir::lower_case(text.substr(1, 3)) == "end" ? 4
                                                                                                        : 0;
}

bool value_ends_at(std::string_view text, std::size_t at) {
  if (at >= text.size()) return true;
  const char c = text[at];
  if (c == '$') return terminator_length(text.substr(at)) > 0;
  return ir::is_blank(c) || c == ',' || c == '/' || c == '!' || c == '&' || c == '=';
}

/// The end of the digits, signs and decimal points at `at`.
std::size_t plain_number_end(std::string_view text, std::size_t at) {
  while (at < text.size() &&
         (ir::is_digit(text[at]) || text[at] == '.' || text[at] == '-' || text[at] == '+'))
    ++at;
  return at;
}

std::size_t word_end(std::string_view text, std::size_t at) {
  while (!value_ends_at(text, at)) ++at;
  return at;
}

/// The end of the parentheses that follow `at`, or `at` if there are none.
std::size_t after_subscripts(std::string_view text, std::size_t at) {
  const std::size_t open = after_blanks_and_comments(text, at);
  if (!text.substr(open).starts_with('(')) return at;
  const std::size_t close = text.find_first_of("()=/&!'\"", open + 1);
  return close != std::string_view::npos && text[close] == ')' ? close + 1 : at;
}

/// One past the closing quote of the string that `text` starts with, or npos.
std::size_t string_end(std::string_view text) {
  std::size_t at = text.find(text[0], 1);
  while (at != std::string_view::npos && text.substr(at + 1).starts_with(text[0]))
    at = text.find(text[0], at + 2);
  return at == std::string_view::npos ? at : at + 1;
}

}  // namespace

std::string_view Lexer::take(std::size_t length) {
  const std::string_view taken = rest_.substr(0, length);
  rest_.remove_prefix(length);
  return taken;
}

Token Lexer::string_token(std::string_view repeat) {
  const std::size_t end = string_end(rest_);
  if (end != std::string_view::npos && value_ends_at(rest_, end))
    return {Token::Kind::string, take(end), {}, repeat};
  // Where a closing quote is missing, the next string's opening quote seems to close it, and text follows
  // that.
  if (end == std::string_view::npos || rest_.substr(0, end).find('\n') != std::string_view::npos)
    return {Token::Kind::open_string, take(line_end(rest_, 0)), {}, repeat};
  return {Token::Kind::word, take(word_end(rest_, end)), {}, repeat};
}

void Lexer::skip_numbers() {
  for (std::size_t end = 0; (end = plain_number_end(rest_, 0)) < rest_.size(); rest_.remove_prefix(end + 1)) {
    if (!ir::is_blank(rest_[end]) && rest_[end] != ',') return;
  }
}

Token Lexer::next() {
  rest_.remove_prefix(after_blanks_and_comments(rest_, 0));
  // A table is millions of these.
  if (const std::size_t end = plain_number_end(rest_, 0); end > 0 && end + 1 < rest_.size()) {
    if (rest_[end] == ',' || (ir::is_blank(rest_[end]) && ir::is_digit(rest_[end + 1])))
      return {Token::Kind::word, take(end)};
  }
  if (const std::size_t length = terminator_length(rest_)) return {Token::Kind::end, take(length)};
  if (rest_.empty() || rest_[0] == '&') return {Token::Kind::cut_off, rest_.substr(0, 1)};
  if (rest_[0] == ',') return {Token::Kind::comma, take(1)};

  std::size_t digits = 0;
  while (digits < rest_.size() && ir::is_digit(rest_[digits])) ++digits;
  std::string_view repeat;
  if (digits > 0 && rest_.substr(digits).starts_with('*')) repeat = take(digits + 1).substr(0, digits);
  if (rest_.starts_with('\'') || rest_.starts_with('"')) return string_token(repeat);

  const std::size_t length = word_end(rest_, 0);
  const std::size_t name_end = std::min(rest_.substr(0, length).find('('), length);
  const std::size_t subscripts_end = after_subscripts(rest_, name_end);
  const std::size_t sign = after_blanks_and_comments(rest_, subscripts_end);
  if (!repeat.empty() || !rest_.substr(sign).starts_with('='))
    return {Token::Kind::word, take(length), {}, repeat};
  const std::string_view designator = take(sign + 1);
  return {Token::Kind::designator, designator.substr(0, name_end),
          designator.substr(name_end, subscripts_end - name_end)};
}

}  // namespace deckfn::frontend::truchas
