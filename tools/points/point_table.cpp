#include "tools/points/point_table.h"

#include <algorithm>
#include <cmath>

#include "ir/support/diagnostic.h"
#include "ir/support/spelling.h"
#include "tools/points/limits.h"

namespace deckfn::points {
namespace {

std::string_view mark_name(char mark) { return mark == ',' ? "comma" : "point"; }

}  // namespace

PointTable::PointTable(const std::string& path, const HeadingTest& names_input) : stream_(path) {
  look_ahead();
  if (ahead_.empty()) ir::fail(ir::Fault::deck, "the table '{}' is empty", ir::printable(stream_.path()));
  const TextLine& first = ahead_.front();
  if (first.text.starts_with("PK\3\4") || first.text.find('\0') != std::string::npos) {
    ir::fail(ir::Fault::deck, "'{}' is not text; save the table as CSV, and do not compress it",
             ir::printable(stream_.path()));
  }
  const auto layout = find_layout(ahead_, names_input);
  if (!layout)
    ir::fail(stream_.span_of(first, first.text),
             "the table needs a header that names its columns, such as x,y,z,t");
  separator_ = layout->separator;
  ahead_.erase(ahead_.begin(), ahead_.begin() + static_cast<std::ptrdiff_t>(layout->header));
  next_line(header_);
  while (!split_header(header_.text, separator_, headings_)) continue_row(header_, headings_.back());
  comma_is_decimal_ = separator_ == ';' && headings_.size() > 1;
}

void PointTable::look_ahead() {
  std::size_t bytes = 0;
  std::size_t filled = 0;
  for (TextLine line;
       filled < limits::point_header_lines && bytes < 2 * limits::point_line_bytes && stream_.next(line);) {
    const bool is_empty = is_empty_line(line.text);
    // An empty line may still close a quoted cell.
    if (is_empty && (ahead_.empty() || line.text.find('"') == std::string::npos)) continue;
    bytes += line.text.size();
    ++filled;
    ahead_.push_back(line);
  }
}

bool PointTable::next_line(TextLine& line) {
  if (ahead_.empty()) return stream_.next(line);
  line = std::move(ahead_.front());
  ahead_.pop_front();
  return true;
}

void PointTable::continue_row(TextLine& line, std::string_view open_cell) {
  TextLine more;
  if (line.text.size() > limits::point_line_bytes || !next_line(more) ||
      more.number - line.number >= limits::point_row_lines) {
    ir::fail(stream_.span_of(line, open_cell.substr(0, 1)),
             "this quote is not closed within {} lines or {} bytes", limits::point_row_lines,
             limits::point_line_bytes);
  }
  line.text.append("\n").append(more.text);
}

void PointTable::select(std::vector<std::size_t> columns) {
  columns_ = std::move(columns);
  for (const TextLine& line : ahead_) {
    if (is_comment_line(line.text) || !split_cells(line.text, separator_, cells_) ||
        !fits_header(cells_, headings_))
      continue;
    comma_is_decimal_ = comma_is_decimal_ || std::ranges::any_of(columns_, [&](std::size_t column) {
                          const auto number = read_cell_number(cells_[column]);
                          return number && number->mark == ',' && !number->may_be_thousands;
                        });
  }
}

bool PointTable::next_row(std::span<double> values) {
  do {
    if (!next_line(row_)) return false;
  } while (is_empty_line(row_.text) || is_comment_line(row_.text));
  while (!split_cells(row_.text, separator_, cells_)) continue_row(row_, cells_.back());
  if (!fits_header(cells_, headings_)) refuse_width();
  for (std::size_t i = 0; i < columns_.size(); ++i) values[i] = number_in(columns_[i]);
  return true;
}

void PointTable::refuse_width() const {
  const bool too_many = cells_.size() > headings_.size();
  std::string_view advice;
  if (too_many && separator_ == ',')
    advice = "; a cell with a comma in it needs quotes, or ';' between the cells";
  if (row_.text.starts_with("```")) advice = "; remove the code fence";
  ir::fail(stream_.span_of(row_, too_many ? cells_[headings_.size()] : row_.text),
           "the row has {}, but the header on line {} has {}{}", ir::counted(cells_.size(), "cell"),
           header_.number, headings_.size(), advice);
}

double PointTable::number_in(std::size_t column) {
  const std::string_view cell = cells_[column];
  const auto refuse = [&](const std::string& why) {
    ir::fail(stream_.span_of(row_, cell), "column {}: {}", ir::quote(headings_[column]), why);
  };
  const auto number = read_cell_number(cell);
  if (!number) {
    const bool may_be_units =
        row_.number == header_.number + 1 && std::ranges::none_of(cells_, [](std::string_view other) {
          return read_cell_number(other).has_value();
        });
    refuse(explain_bad_number(cell) + (may_be_units ? "; if this is a row of units, start it with '#'" : ""));
  }
  if (number->mark == 0) return number->value;
  if (mark_ == 0) {
    mark_ = number->mark;
    mark_line_ = row_.number;
  }
  if (number->mark != mark_) {
    refuse(
        fmt::format("{} has a {}, but line {} has a decimal {}; use one decimal mark, and no separators "
                    "between thousands",
                    ir::quote(cell), mark_name(number->mark), mark_line_, mark_name(mark_)));
  }
  if (number->may_be_thousands && !comma_is_decimal_) {
    refuse(
        fmt::format("{} is ambiguous: its comma may be a decimal mark or separate thousands; write {} or {}",
                    ir::quote(cell), number->value, std::round(number->value * 1000)));
  }
  comma_is_decimal_ = comma_is_decimal_ || mark_ == ',';
  return number->value;
}

}  // namespace deckfn::points
