#include "tools/cli/point_table.h"

#include <algorithm>

#include "frontend/shared/encoding.h"
#include "ir/diagnostic.h"
#include "ir/spelling.h"

namespace deckfn::cli {

PointTable::PointTable(const std::string& path, const InputNamer& input_of)
    : path_(path), file_(path == "-" ? "/dev/stdin" : path) {
  if (!file_) ir::fail(ir::Fault::file, "cannot read '{}'", path);
  if (!next_cells()) ir::fail(ir::Fault::deck, "'{}' has no header", path);
  headers_.assign(cells_.begin(), cells_.end());
  for (std::size_t column = 0; column < headers_.size(); ++column) {
    if (const auto input = input_of(headers_[column])) {
      inputs_.push_back(*input);
      columns_.push_back(column);
    }
  }
}

bool PointTable::next_cells() {
  do {
    if (!std::getline(file_, text_)) return false;
    if (++line_ == 1) text_.erase(0, frontend::detect_encoding(text_).length);
  } while (ir::trim(text_).empty());
  cells_.clear();
  for (std::size_t begin = 0; begin <= text_.size();) {
    const std::size_t end = std::min(text_.find(',', begin), text_.size());
    cells_.push_back(ir::trim(std::string_view(text_).substr(begin, end - begin)));
    begin = end + 1;
  }
  return true;
}

bool PointTable::next_row(std::span<double> values) {
  if (!next_cells()) return false;
  const auto span_of = [&](std::string_view cell) {
    return ir::Span{std::make_shared<const ir::Source>(path_, text_, line_),
                    static_cast<std::size_t>(cell.data() - text_.data()), cell.size()};
  };
  if (cells_.size() != headers_.size())
    ir::fail(span_of(text_), "the row has {}, and the header {}", ir::counted(cells_.size(), "cell"),
             headers_.size());
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    const std::string_view cell = cells_[columns_[i]];
    const auto value = ir::parse_real(cell);
    if (!value) ir::fail(span_of(cell), "{} is not a number", ir::quote(cell));
    values[i] = *value;
  }
  return true;
}

}  // namespace deckfn::cli
