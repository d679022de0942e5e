#include "frontend/shared/yaml_scalar.h"

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <optional>

#include "ir/support/encoding.h"
#include "ir/support/raw_file.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend {
namespace {

constexpr std::size_t no_place = std::string_view::npos;

/// Takes the blanks and line ends that `rest` starts with.
std::string_view take_white_space(std::string_view& rest) {
  const std::string_view space(rest.begin(), std::ranges::find_if_not(rest, ir::is_blank));
  rest.remove_prefix(space.size());
  return space;
}

std::size_t line_ends_in(std::string_view text) {
  return static_cast<std::size_t>(std::ranges::count(text, '\n'));
}

/// Takes an escape, but for its backslash.
char32_t take_escape(std::string_view& rest) {
  constexpr std::string_view letters = "0abtnvfreN_LP";
  constexpr std::u32string_view meanings(U"\0\a\b\t\n\v\f\r\x1B\x85\xA0\u2028\u2029", letters.size());
  const char letter = rest[0];
  rest.remove_prefix(1);
  if (const std::size_t width = std::string_view("xuU").find(letter); width != no_place) {
    const std::string_view digits = rest.substr(0, std::size_t{2} << width);
    rest.remove_prefix(digits.size());
    std::uint32_t code = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), code, 16);
    return code;
  }
  return letters.find(letter) == no_place ? static_cast<unsigned char>(letter)
                                          : meanings[letters.find(letter)];
}

/// The same, but joins a surrogate pair, as JSON writes one.
char32_t take_character(std::string_view& rest) {
  const char32_t high = take_escape(rest);
  if (!ir::is_high_surrogate(high) || !rest.starts_with("\\u")) return high;
  rest.remove_prefix(1);
  return ir::join_surrogates(high, take_escape(rest)).value_or(high);
}

/// What a header such as `>2-` says.
struct BlockHeader {
  /// `+`, `-` or 0.
  char chomping = '\0';
  std::optional<std::size_t> indent = {};
};

/// The column that a stated indentation counts from: that of the line's key, or else of its last dash.
std::size_t parent_column(std::string_view before_header) {
  const std::size_t key = before_header.find_first_not_of(" -");
  return key != no_place ? key : before_header.rfind('-');
}

BlockHeader header_above(const ir::Span& content, char style) {
  std::string_view line = content.source->text().substr(0, content.offset);
  if (line.ends_with('\n')) line.remove_suffix(1);
  line = line.substr(line.rfind('\n') + 1);
  for (std::size_t at = line.find(style); at != no_place; at = line.find(style, at + 1)) {
    const std::size_t end = std::min(line.find_first_not_of("+-123456789", at + 1), line.size());
    const std::string_view after = ir::trim(line.substr(end));
    if (!after.empty() && after[0] != '#') continue;
    BlockHeader header;
    const std::size_t parent = parent_column(line.substr(0, at));
    for (const char c : line.substr(at + 1, end - at - 1)) {
      if (!ir::is_digit(c)) header.chomping = c;
      if (ir::is_digit(c) && parent != no_place) header.indent = parent + static_cast<std::size_t>(c - '0');
    }
    return header;
  }
  return {};
}

}  // namespace

std::string quoted_yaml_scalar(std::string_view content, char quote) {
  const char escape = quote == '"' ? '\\' : '\'';
  std::string value;
  value.reserve(content.size());
  while (!content.empty()) {
    if (ir::is_blank(content[0])) {
      const std::string_view space = take_white_space(content);
      const std::size_t line_ends = line_ends_in(space);
      if (line_ends == 0) value += space;
      if (line_ends == 1) value += ' ';
      if (line_ends > 1) value.append(line_ends - 1, '\n');
    } else if (content[0] != escape || content.size() == 1) {
      value += content[0];
      content.remove_prefix(1);
    } else if (content.remove_prefix(1); content[0] == '\n' || content.starts_with("\r\n")) {
      value.append(line_ends_in(take_white_space(content)) - 1, '\n');
    } else {
      ir::append_utf8(value, take_character(content));
    }
  }
  return value;
}

std::string block_yaml_scalar(const ir::Span& content, char style) {
  const BlockHeader header = header_above(content, style);
  std::size_t indent = header.indent.value_or(no_place);
  for (ir::Lines lines(content.text()); lines.next();)
    indent = std::min(indent, lines.text().find_first_not_of(' '));

  std::string value;
  std::size_t line_ends = 0;
  bool after_plain_line = false;
  for (ir::Lines lines(content.text()); lines.next(); ++line_ends) {
    if (lines.text().size() <= indent) continue;
    const std::string_view line = lines.text().substr(indent);
    // Only the break between two lines that are not indented further is folded.
    const bool is_plain = !ir::is_blank(line[0]);
    const bool folds = style == '>' && after_plain_line && is_plain;
    value += folds && line_ends == 1 ? " " : std::string(line_ends - (folds ? 1 : 0), '\n');
    value += line;
    line_ends = 0;
    after_plain_line = is_plain;
  }
  if (line_ends > 0 && !content.text().ends_with('\n')) --line_ends;
  const std::size_t most_kept = header.chomping == '-' || value.empty() ? 0 : 1;
  return value.append(header.chomping == '+' ? line_ends : std::min(line_ends, most_kept), '\n');
}

}  // namespace deckfn::frontend
