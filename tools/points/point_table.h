#pragma once

#include <deque>
#include <span>
#include <string>
#include <vector>

#include "tools/points/table_header.h"

/// Tables of points as people save them, in constant memory:
///
///     file or pipe ─► LineStream ─► find_layout (header, separator) ─► split_cells ─► a row of numbers
namespace deckfn::points {

/// Reads a --points table a row at a time. A fault is an ir::Error that points at its cell.
class PointTable {
 public:
  /// Reads up to the header. The path `-` is stdin.
  PointTable(const std::string& path, const HeadingTest& names_input);

  [[nodiscard]] const Cells& headings() const { return headings_; }
  [[nodiscard]] ir::Span heading_span(std::size_t column) const {
    return stream_.span_of(header_, headings_[column]);
  }

  /// Chooses the columns that `next_row` reads. The others may hold anything.
  void select(std::vector<std::size_t> columns);
  /// Fills in a value for each chosen column. Returns false at the end.
  bool next_row(std::span<double> values);

  [[nodiscard]] const std::string& path() const { return stream_.path(); }
  /// Where the last row starts.
  [[nodiscard]] std::size_t line() const { return row_.number; }

 private:
  void look_ahead();
  bool next_line(TextLine& line);
  /// Adds the next line, which an open quote runs on to.
  void continue_row(TextLine& line, std::string_view open_cell);
  [[noreturn]] void refuse_width() const;
  double number_in(std::size_t column);

  LineStream stream_;
  /// Lines that were read to find the header, and are still to come.
  std::deque<TextLine> ahead_;
  char separator_ = ',';
  TextLine header_;
  Cells headings_;
  std::vector<std::size_t> columns_;
  TextLine row_;
  Cells cells_;
  /// The first decimal mark of the chosen columns, which the others must match, and its line.
  char mark_ = 0;
  std::size_t mark_line_ = 0;
  /// Whether 1,234 can only mean 1.234 here.
  bool comma_is_decimal_ = false;
};

}  // namespace deckfn::points
