#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

/// Small text helpers for readers and their messages. None depends on the locale.
namespace deckfn::ir {

[[nodiscard]] constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
[[nodiscard]] constexpr bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
[[nodiscard]] constexpr bool is_name_character(char c) { return is_letter(c) || is_digit(c) || c == '_'; }
[[nodiscard]] constexpr bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; }
[[nodiscard]] constexpr bool continues_character(char c) {
  return (static_cast<unsigned char>(c) & 0xC0) == 0x80;
}

/// As std::count_if, in pieces of a fixed size that the compiler vectorises.
template <class Test>
[[nodiscard]] std::size_t count_bytes(std::string_view text, Test test) {
  constexpr std::size_t piece = 128;
  std::size_t count = 0;
  for (; text.size() >= piece; text.remove_prefix(piece)) {
    unsigned char in_piece = 0;
    for (std::size_t i = 0; i < piece; ++i) in_piece += test(text[i]) ? 1 : 0;
    count += in_piece;
  }
  for (const char c : text) count += test(c) ? 1 : 0;
  return count;
}

[[nodiscard]] std::size_t character_count(std::string_view utf8);
[[nodiscard]] std::string_view trim(std::string_view text);
[[nodiscard]] std::string lower_case(std::string_view text);
[[nodiscard]] std::string join(std::span<const std::string> words, std::string_view separator = ", ");
/// `1 input`, `3 inputs`.
[[nodiscard]] std::string counted(std::size_t count, std::string_view noun);

/// Replaces control characters, so that a deck cannot drive the terminal through a message.
[[nodiscard]] std::string printable(std::string_view text);

/// `'text'`, printable and cut to a length that suits a message.
[[nodiscard]] std::string quote(std::string_view text);

/// `; did you mean 'name'?` with the nearest candidate, or nothing if none is near.
/// For a word with a look-alike of ASCII in it, the advice about that.
[[nodiscard]] std::string suggestion(std::string_view word, std::span<const std::string> candidates);

/// Reads all of `text` as a C decimal with an optional sign, or as `inf` or `nan`.
/// Overflow gives an infinity and underflow a zero.
[[nodiscard]] std::optional<double> parse_real(std::string_view text);
[[nodiscard]] std::optional<long long> parse_integer(std::string_view text);

}  // namespace deckfn::ir
