#include "tools/points/table_cells.h"

#include <algorithm>
#include <array>

#include "ir/support/spelling.h"

namespace deckfn::points {
namespace {

constexpr std::size_t no_position = std::string_view::npos;
constexpr std::string_view decimal_digits = "0123456789";

/// Pasted text brings no-break spaces, and joined files bring byte-order marks.
std::string_view without_padding(std::string_view cell) {
  constexpr std::array<std::string_view, 4> paddings = {"\u00A0", "\u202F", "\u200B", "\uFEFF"};
  for (std::size_t before = no_position; before != cell.size();) {
    cell = ir::trim(cell);
    before = cell.size();
    if (cell.empty() || (static_cast<unsigned char>(cell.front() | cell.back()) < 0x80)) break;
    for (const std::string_view padding : paddings) {
      if (cell.starts_with(padding)) cell.remove_prefix(padding.size());
      if (cell.ends_with(padding)) cell.remove_suffix(padding.size());
    }
  }
  return cell;
}

/// A doubled quote stands for one, and closes nothing.
std::size_t closing_quote(std::string_view line, std::size_t opening) {
  std::size_t at = line.find('"', opening + 1);
  while (at != no_position && line.substr(at + 1).starts_with('"')) at = line.find('"', at + 2);
  return at;
}

bool all_digits(std::string_view text) { return !text.empty() && std::ranges::all_of(text, ir::is_digit); }

bool looks_like_thousands(std::string_view number) {
  if (number.starts_with('-') || number.starts_with('+')) number.remove_prefix(1);
  const std::size_t comma = number.find(',');
  return comma <= 3 && number[0] != '0' && all_digits(number.substr(0, comma)) &&
         number.size() == comma + 4 && all_digits(number.substr(comma + 1));
}

/// Fortran drops the letter from an exponent of three digits.
void restore_exponent_letter(std::string& number) {
  if (number.size() < 6 || number.find('.') == no_position) return;
  const std::size_t sign = number.size() - 4;
  if ((number[sign] == '+' || number[sign] == '-') && ir::is_digit(number[sign - 1]) &&
      all_digits(std::string_view(number).substr(sign + 1))) {
    number.insert(sign, "e");
  }
}

}  // namespace

bool split_cells(std::string_view line, char separator, Cells& cells) {
  const bool by_blanks = separator == blank_separator;
  const auto ends_cell = [&](char c) { return c == separator || (by_blanks && c == '\t'); };
  cells.clear();
  for (std::size_t at = 0; at <= line.size(); ++at) {
    while (at < line.size() && (line[at] == ' ' || (line[at] == '\t' && separator != '\t'))) ++at;
    if (by_blanks && at == line.size()) break;
    const std::size_t begin = at;
    const bool quoted = at < line.size() && line[at] == '"';
    const std::size_t close = quoted ? closing_quote(line, at) : at;
    if (close == no_position) {
      cells.push_back(line.substr(begin));
      return false;
    }
    for (at = close; at < line.size() && !ends_cell(line[at]);) ++at;
    const std::string_view cell = without_padding(line.substr(begin, at - begin));
    cells.push_back(
        quoted && cell.size() == close + 1 - begin ? without_padding(cell.substr(1, cell.size() - 2)) : cell);
  }
  return true;
}

bool is_empty_line(std::string_view line) {
  // MS-DOS ended a file with Ctrl-Z.
  return without_padding(line).find_first_not_of(" \t,;|\"\x1A") == no_position;
}

bool is_comment_line(std::string_view line) {
  line = ir::trim(line);
  if (!line.starts_with('#')) return line.starts_with('%');
  const std::string_view word = line.substr(0, line.find_first_of(" \t,;|"));
  const bool is_error_value = word.size() > 2 && (word.ends_with('!') || word.ends_with('?')) &&
                              std::ranges::none_of(word, [](char c) { return c >= 'a' && c <= 'z'; });
  return !is_error_value && word != "#N/A" && word != "#NV";
}

std::optional<CellNumber> read_cell_number(std::string_view cell) {
  if (const auto plain = ir::parse_real(cell))
    return CellNumber{*plain, cell.find('.') == no_position ? '\0' : '.'};

  std::string number(cell);
  constexpr std::string_view unicode_minus = "\u2212";
  // The sign, and the exponent's.
  for (int i = 0; i < 2; ++i) {
    if (const std::size_t at = number.find(unicode_minus); at != no_position)
      number.replace(at, unicode_minus.size(), "-");
  }
  CellNumber result;
  if (const std::size_t mark = number.find_first_of(".,"); mark != no_position) {
    result.mark = number[mark];
    if (result.mark == ',' && mark + 1 == number.size()) return {};
    result.may_be_thousands = looks_like_thousands(number);
    number[mark] = '.';
  }
  if (const std::size_t letter = number.find_first_of("dD"); letter != no_position) number[letter] = 'e';
  restore_exponent_letter(number);
  const auto value = ir::parse_real(number);
  if (!value) return {};
  result.value = *value;
  return result;
}

std::string explain_bad_number(std::string_view cell) {
  if (cell.empty()) return "the cell is empty; write a number, or 'nan'";
  const std::string fault = ir::quote(cell) + " is not a number";
  if (cell.starts_with('#')) return fault + ", but a spreadsheet's error value";
  if (cell.starts_with("**")) return fault + ": Fortran writes stars where a format is too narrow";
  const bool has_digit = cell.find_first_of(decimal_digits) != no_position;
  if (has_digit && (cell.starts_with('(') || cell.ends_with('-')))
    return fault + "; write a minus sign in front";
  if (cell.find("\u2013") != no_position || cell.find("\u2014") != no_position)
    return fault + "; write the ASCII '-' in place of the dash";
  if (has_digit && cell.find_first_not_of("0123456789+-.,' _\u00A0\u202F") == no_position)
    return fault + "; write one number, without separators between thousands";
  const bool is_ascii =
      std::ranges::all_of(cell, [](char c) { return static_cast<unsigned char>(c) < 0x80; });
  return is_ascii ? fault : fault + "; write it in ASCII digits";
}

std::string text_cell(std::string_view text) {
  std::string cell = ir::printable(text);
  if (cell.find_first_of("=+-@") == 0) cell.insert(0, "'");
  if (cell.find_first_of(",;\" ") == no_position) return cell;
  std::string quoted = "\"";
  for (const char c : cell) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

}  // namespace deckfn::points
