#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string_view>

#include "tools/points/line_stream.h"
#include "tools/points/table_cells.h"

namespace deckfn::points {

/// Whether a cell, if it were a heading, would name an input.
using HeadingTest = std::function<bool(std::string_view cell)>;

struct TableLayout {
  /// Which of the lines is the header.
  std::size_t header = 0;
  char separator = ',';
};

/// Finds the header among a table's first lines, below any title: it is the line that names inputs and has
/// numbers under them. The separator is the one that gives it the most such names.
[[nodiscard]] std::optional<TableLayout> find_layout(const std::deque<TextLine>& lines,
                                                     const HeadingTest& names_input);

/// A header may be written as a comment, as NumPy does. Returns false if a quote is open.
bool split_header(std::string_view line, char separator, Cells& headings);

/// Empty cells at the end of either do not count.
[[nodiscard]] bool fits_header(const Cells& row, const Cells& headings);

}  // namespace deckfn::points
