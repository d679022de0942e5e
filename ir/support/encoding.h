#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

/// Text as people save it. Every reader gets its characters through here.
namespace deckfn::ir {

enum class Encoding : std::uint8_t { bytes, utf16_little, utf16_big, utf32_little, utf32_big };

struct EncodingMark {
  Encoding encoding = Encoding::bytes;
  /// The length of the byte-order mark.
  std::size_t length = 0;
};

/// Goes by the byte-order mark or, without one, by where the first characters have their zero bytes.
[[nodiscard]] EncodingMark detect_encoding(std::string_view start);

/// Appends UTF-16 or UTF-32 to `utf8`. Returns how many bytes it took: all but an incomplete last character.
std::size_t append_wide(std::string& utf8, std::string_view bytes, Encoding encoding);

/// The character that two UTF-16 units make, if they are a surrogate pair.
[[nodiscard]] std::optional<char32_t> join_surrogates(char32_t high, char32_t low);
[[nodiscard]] constexpr bool is_high_surrogate(char32_t unit) { return unit >= 0xD800 && unit < 0xDC00; }

/// Half of a surrogate pair becomes the replacement character.
void append_utf8(std::string& utf8, char32_t character);

/// Gives valid UTF-8 with LF line ends. A byte that is not part of valid UTF-8 is taken as Windows-1252,
/// of which Latin-1's letters are a part.
[[nodiscard]] std::string normalise_text(std::string_view bytes);

}  // namespace deckfn::ir
