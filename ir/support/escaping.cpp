#include "ir/support/escaping.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>

#include "ir/support/encoding.h"
#include "ir/support/spelling.h"

namespace deckfn::ir {

std::string base64(std::string_view bytes) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  text.reserve((bytes.size() / 3 * 4) + 4);
  for (std::size_t first = 0; first < bytes.size(); first += 3) {
    const std::size_t count = std::min<std::size_t>(3, bytes.size() - first);
    std::uint32_t group = 0;
    for (std::size_t i = 0; i < count; ++i)
      group |= std::uint32_t{static_cast<unsigned char>(bytes[first + i])} << (16 - (8 * i));
    for (std::size_t i = 0; i < 4; ++i) text += i <= count ? digits[(group >> (18 - (6 * i))) & 63] : '=';
  }
  return text;
}

std::string hexadecimal(std::string_view bytes) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string text;
  for (const char c : bytes) text += {digits[static_cast<unsigned char>(c) >> 4], digits[c & 15]};
  return text;
}

std::string json_string(std::string_view text) {
  std::string literal = "\"";
  for (const char c : normalise_text(text)) {
    if (c == '"' || c == '\\') literal += '\\';
    literal += static_cast<unsigned char>(c) < 0x20 ? fmt::format("\\u{:04x}", int{c}) : std::string(1, c);
  }
  return literal + "\"";
}

std::string fortran_string(std::string_view text) {
  std::string literal = "'";
  for (const char c : printable(text)) literal.append(c == '\'' ? 2 : 1, c);
  return literal + "'";
}

std::string c_identifier(std::string_view text) {
  std::string identifier;
  for (const char c : text) {
    if (is_letter(c) || is_digit(c)) {
      identifier += c;
    } else if (!identifier.ends_with('_')) {
      identifier += '_';
    }
  }
  return identifier;
}

std::string c_comment(std::string text) {
  const auto is_unsafe = [](char c) { return c < ' ' || c > '~' || c == '*' || c == '\\' || c == '?'; };
  std::ranges::replace_if(text, is_unsafe, '_');
  return "/* " + text + " */";
}

std::string xml_escaped(std::string_view text, std::string_view markup) {
  std::string escaped;
  for (const char c : printable(text)) {
    const std::string entity = c == '&' ? "&amp;" : fmt::format("&#{};", int{c});
    escaped += markup.find(c) != std::string_view::npos ? entity : std::string(1, c);
  }
  return escaped;
}

}  // namespace deckfn::ir
