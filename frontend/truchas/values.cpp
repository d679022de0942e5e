#include "frontend/truchas/values.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

namespace deckfn::frontend::truchas {

std::vector<ir::Value> add_variables(ir::Function& function, std::size_t count) {
  std::vector<ir::Value> variables;
  for (std::size_t i = 1; i <= count; ++i) variables.push_back(function.add_input(fmt::format("v{}", i)));
  return variables;
}

ir::Value clamp(ir::Value x, double lowest, double highest) {
  const ir::Value raised = select(x < lowest, lowest, x);
  return select(raised > highest, highest, raised);
}

ir::Value entry_of(ir::Graph& graph, ir::Table column, ir::Value index) {
  if (std::ranges::adjacent_find(column, std::not_equal_to()) == column.end()) return column[0];
  return lookup(graph, std::move(column), index);
}

ir::Value dot(const Point& point, const Triple& weights) {
  std::optional<ir::Value> sum;
  for (std::size_t i = 0; i < point.size(); ++i) {
    if (weights[i] != 0) sum = sum ? *sum + point[i] * weights[i] : point[i] * weights[i];
  }
  return sum.value_or(0);
}

double length_of(const Triple& vector) { return std::hypot(std::hypot(vector[0], vector[1]), vector[2]); }

}  // namespace deckfn::frontend::truchas
