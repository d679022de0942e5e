#include "frontend/shared/knots.h"

#include <algorithm>
#include <cmath>

namespace deckfn::frontend {

std::vector<double> knots_between(const Lowered& lowered, double from, double to) {
  if (!lowered.extent) return {};
  std::vector<double> knots;
  const auto add = [&](double knot) {
    if (from <= knot && knot <= to) knots.push_back(knot);
  };
  add(lowered.extent->from);
  add(lowered.extent->to);
  double repeats_left = 1e6;
  const auto repeat = [&](std::span<const double> table, double period) {
    const double first = std::floor(from / period);
    const double count = std::floor(to / period) - first + 1;
    const double cost = count * static_cast<double>(table.size());
    const bool is_affordable = period > 0 && cost > 0 && cost <= repeats_left;
    if (!is_affordable) return;
    repeats_left -= cost;
    for (std::size_t turn = 0; turn < static_cast<std::size_t>(count); ++turn) {
      for (const double knot : table) add(((first + static_cast<double>(turn)) * period) + knot);
    }
  };

  const ir::Graph& graph = lowered.function.graph;
  const std::vector<bool> needed = ir::reachable(graph, lowered.function.roots());
  // By node: the period of the remainder that it stems from, or 0.
  std::vector<double> periods(graph.size());
  for (ir::NodeId id = 0; id < graph.size(); ++id) {
    const ir::Node& node = graph[id];
    if (!needed[id]) continue;
    for (const ir::NodeId operand : node.operands()) periods[id] = std::max(periods[id], periods[operand]);
    if (node.op == ir::Op::fmod) {
      periods[id] = graph.constant_value(node.operand[1]).value_or(0);
      repeat(std::array{0.0}, periods[id]);
    } else if (node.op == ir::Op::count_below || node.op == ir::Op::count_up_to) {
      std::ranges::for_each(graph.table_of(node), add);
      repeat(graph.table_of(node), periods[id]);
    }
  }
  std::ranges::sort(knots);
  knots.erase(std::ranges::unique(knots).begin(), knots.end());
  return knots;
}

}  // namespace deckfn::frontend
