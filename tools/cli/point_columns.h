#pragma once

#include <deckfn.h>

#include <span>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "tools/cli/sweep.h"
#include "tools/points/point_table.h"

namespace deckfn::cli {

/// Matches a table's headings with a function's inputs.
class PointColumns {
 public:
  /// `derivative` is the flag's value: a column that it names counts as an input, whose derivative is 0.
  PointColumns(const deckfn_function_info& function, std::span<const Axis> axes, std::string_view derivative);

  /// In any letter case.
  [[nodiscard]] bool names_input(std::string_view heading) const;

  /// Selects the table's columns that give inputs, and returns those inputs.
  std::vector<std::string> select_in(points::PointTable& table);

  /// A note on the header, if `select_in` left an input that the function uses without a value.
  [[nodiscard]] std::string explain_missing(const points::PointTable& table) const;

 private:
  [[nodiscard]] bool is_input(const std::string& name) const;
  /// The input without a value that the heading spells in another letter case, or nothing.
  [[nodiscard]] std::string input_in_other_case(const points::PointTable& table, std::size_t column) const;
  [[nodiscard]] bool lacks_value(const std::string& input) const;

  const deckfn_function_info& function_;
  std::unordered_set<std::string> inputs_;
  std::unordered_multimap<std::string, std::string> by_lower_case_;
  std::unordered_set<std::string> from_axes_;
  /// The column of each input that has one.
  std::unordered_map<std::string, std::size_t> columns_;
};

}  // namespace deckfn::cli
