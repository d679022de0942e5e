#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// The cells of a table's line, and the numbers in them.
namespace deckfn::points {

using Cells = std::vector<std::string_view>;

/// As a separator, it stands for any run of blanks and tabs.
inline constexpr char blank_separator = ' ';

/// Gives views into `line`, without their quotes and padding. Returns false if the last cell's quote is open.
bool split_cells(std::string_view line, char separator, Cells& cells);

/// Whether the line has nothing but padding, separators and empty quotes.
[[nodiscard]] bool is_empty_line(std::string_view line);
/// `#` and `%` start a comment, but `#N/A` and `#DIV/0!` are cells.
[[nodiscard]] bool is_comment_line(std::string_view line);

struct CellNumber {
  double value = 0;
  /// The decimal mark, or 0 if it has none.
  char mark = 0;
  /// Whether its comma could as well separate thousands, as in 1,234.
  bool may_be_thousands = false;
};

/// Reads C's forms, and also a decimal comma, a Unicode minus, and Fortran's 1.0D-3 and 0.1-100.
[[nodiscard]] std::optional<CellNumber> read_cell_number(std::string_view cell);

/// Why a cell that is no number is none, and what to write.
[[nodiscard]] std::string explain_bad_number(std::string_view cell);

/// A cell that any CSV reader, and a spreadsheet too, takes as the text that it is.
[[nodiscard]] std::string text_cell(std::string_view text);

}  // namespace deckfn::points
