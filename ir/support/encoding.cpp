#include "ir/support/encoding.h"

#include <algorithm>
#include <array>

#include "ir/support/spelling.h"

namespace deckfn::ir {
namespace {

using namespace std::string_view_literals;

constexpr char32_t replacement_character = 0xFFFD;

char32_t from_windows_1252(unsigned char byte) {
  constexpr std::u16string_view from_0x80 = u"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  return byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

bool is_surrogate(char32_t character) { return character >= 0xD800 && character < 0xE000; }

/// The length of the valid multi-byte character at the start of `text`, or 0.
std::size_t multibyte_length(std::string_view text) {
  constexpr std::array<char32_t, 5> smallest = {0, 0, 0x80, 0x800, 0x10000};
  const auto lead = static_cast<unsigned char>(text[0]);
  std::size_t length = 0;
  while (length < 5 && ((lead << length) & 0x80) != 0) ++length;
  if (length < 2 || length > 4 || length > text.size()) return 0;
  char32_t character = lead & (0x7FU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    if (!continues_character(text[i])) return 0;
    character = (character << 6) | (static_cast<unsigned char>(text[i]) & 0x3FU);
  }
  return character >= smallest[length] && character <= 0x10FFFF && !is_surrogate(character) ? length : 0;
}

/// The length of the ASCII without carriage returns that `text` starts with.
std::size_t plain_length(std::string_view text) {
  constexpr std::size_t piece = 128;
  const auto is_special = [](char c) { return c == '\r' || static_cast<unsigned char>(c) >= 0x80; };
  std::size_t at = 0;
  while (at < text.size() && !is_special(text[at])) {
    // Pieces are tried only on a long run, so that frequent special bytes do not pay for them.
    const bool leaps = at > 0 && at % piece == 0 && count_bytes(text.substr(at, piece), is_special) == 0;
    at += leaps ? piece : 1;
  }
  return std::min(at, text.size());
}

}  // namespace

EncodingMark detect_encoding(std::string_view start) {
  if (start.starts_with("\xEF\xBB\xBF"))
    return {Encoding::bytes, start.substr(3).starts_with("\xEF\xBB\xBF") ? 6U : 3U};
  if (start.starts_with("\xFF\xFE\0\0"sv)) return {Encoding::utf32_little, 4};
  if (start.starts_with("\0\0\xFE\xFF"sv)) return {Encoding::utf32_big, 4};
  if (start.starts_with("\xFF\xFE")) return {Encoding::utf16_little, 2};
  if (start.starts_with("\xFE\xFF")) return {Encoding::utf16_big, 2};
  if (start.size() >= 4) {
    if (start[0] != 0 && start[1] == 0 && start[2] != 0 && start[3] == 0) return {Encoding::utf16_little, 0};
    if (start[0] == 0 && start[1] != 0 && start[2] == 0 && start[3] != 0) return {Encoding::utf16_big, 0};
  }
  return {};
}

std::size_t append_wide(std::string& utf8, std::string_view bytes, Encoding encoding) {
  const std::size_t width = encoding == Encoding::utf16_little || encoding == Encoding::utf16_big ? 2 : 4;
  const bool big = encoding == Encoding::utf16_big || encoding == Encoding::utf32_big;
  const auto unit = [&](std::size_t at) {
    char32_t value = 0;
    for (std::size_t i = 0; i < width; ++i)
      value = (value << 8) | static_cast<unsigned char>(bytes[at + (big ? i : width - 1 - i)]);
    return value;
  };
  std::size_t at = 0;
  for (; at + width <= bytes.size(); at += width) {
    char32_t character = unit(at);
    if (width == 2 && is_high_surrogate(character)) {
      if (at + 4 > bytes.size()) break;
      if (const auto whole = join_surrogates(character, unit(at + 2))) {
        character = *whole;
        at += 2;
      }
    }
    append_utf8(utf8, character);
  }
  return at;
}

std::optional<char32_t> join_surrogates(char32_t high, char32_t low) {
  if (!is_high_surrogate(high) || low < 0xDC00 || low > 0xDFFF) return std::nullopt;
  return 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
}

void append_utf8(std::string& utf8, char32_t character) {
  if (is_surrogate(character) || character > 0x10FFFF) character = replacement_character;
  if (character < 0x80) {
    utf8 += static_cast<char>(character);
    return;
  }
  int following = 1 + static_cast<int>(character >= 0x800) + static_cast<int>(character >= 0x10000);
  utf8 += static_cast<char>((0xFF80U >> following) | (character >> (6 * following)));
  while (following-- > 0) utf8 += static_cast<char>(0x80 | ((character >> (6 * following)) & 0x3F));
}

std::string normalise_text(std::string_view bytes) {
  std::string text;
  text.reserve(bytes.size());
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    const auto byte = static_cast<unsigned char>(bytes[at]);
    if (byte == '\r') {
      // CR CR LF, which converting line ends twice leaves, is one line end too.
      if (!bytes.substr(at + 1).starts_with('\n') && !bytes.substr(at + 1).starts_with("\r\n")) text += '\n';
    } else if (byte < 0x80) {
      const std::size_t plain = plain_length(bytes.substr(at));
      text += bytes.substr(at, plain);
      at += plain - 1;
    } else if (const std::size_t length = multibyte_length(bytes.substr(at))) {
      text += bytes.substr(at, length);
      at += length - 1;
    } else {
      append_utf8(text, from_windows_1252(byte));
    }
  }
  return text;
}

}  // namespace deckfn::ir
