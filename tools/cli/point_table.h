#pragma once

#include <fstream>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace deckfn::cli {

/// Reads a --points table a row at a time.
class PointTable {
 public:
  /// Gives the input that a column with this header feeds, or nothing if the column is to be ignored.
  using InputNamer = std::function<std::optional<std::string>(const std::string& header)>;

  /// The path `-` is stdin.
  PointTable(const std::string& path, const InputNamer& input_of);

  /// The inputs that the table has, in its order.
  [[nodiscard]] const std::vector<std::string>& inputs() const { return inputs_; }
  /// Every header, ignored ones too.
  [[nodiscard]] const std::vector<std::string>& headers() const { return headers_; }
  /// Fills in a value for each of `inputs`. Returns false at the end.
  bool next_row(std::span<double> values);
  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] std::size_t line() const { return line_; }

 private:
  bool next_cells();

  std::string path_;
  std::ifstream file_;
  std::size_t line_ = 0;
  std::string text_;
  std::vector<std::string_view> cells_;
  std::vector<std::string> headers_;
  std::vector<std::string> inputs_;
  std::vector<std::size_t> columns_;
};

}  // namespace deckfn::cli
