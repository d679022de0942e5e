#include "ir/order.h"

#include <algorithm>

#include "ir/rebuild.h"

namespace deckfn::ir {
namespace {

/// So many values fit the registers, or nearly.
constexpr std::size_t few_values = 48;
/// A value with more users than this is held throughout, as a coordinate is, and draws none of them forward.
constexpr std::uint32_t most_drawn_users = 64;

std::size_t most_live_values(const Graph& graph, const std::vector<NodeId>& order,
                             std::vector<std::uint32_t> users) {
  std::size_t live = 0;
  std::size_t most = 0;
  for (const NodeId id : order) {
    live += graph[id].op != Op::constant ? 1 : 0;
    most = std::max(most, live);
    for (const NodeId operand : graph[id].operands())
      live -= --users[operand] == 0 && graph[operand].op != Op::constant ? 1 : 0;
  }
  return most;
}

/// A node follows the last shared value that it depends on. One that depends on none waits until it is
/// needed.
std::vector<NodeId> eager_order(const Graph& graph, std::vector<NodeId> order,
                                const std::vector<std::uint32_t>& users) {
  constexpr NodeId when_needed = 0;
  std::vector<NodeId> follows(graph.size(), when_needed);
  for (const NodeId id : order) {
    for (const NodeId operand : graph[id].operands()) follows[id] = std::max(follows[id], follows[operand]);
    const bool is_shared =
        users[id] > 1 && users[id] <= most_drawn_users && info(graph[id].op).kind != OpKind::leaf;
    if (is_shared && follows[id] == when_needed) follows[id] = id;
  }
  // Unsigned, so that those that wait come last, in case nothing has needed them.
  std::ranges::sort(order, {}, [&](NodeId id) { return std::pair(follows[id] - 1, id); });

  std::vector<NodeId> placed;
  std::vector<bool> is_placed(graph.size());
  std::vector<NodeId> pending;
  for (const NodeId next : order) {
    for (pending = {next}; !pending.empty();) {
      const NodeId id = pending.back();
      const auto operands = graph[id].operands();
      const auto missing =
          std::ranges::find_if(operands, [&](NodeId operand) { return !is_placed[operand]; });
      if (missing != operands.end()) {
        pending.push_back(*missing);
        continue;
      }
      pending.pop_back();
      if (!is_placed[id]) placed.push_back(id);
      is_placed[id] = true;
    }
  }
  return placed;
}

}  // namespace

void order_for_few_live_values(Function& function) {
  const Graph& graph = function.graph;
  if (graph.size() <= few_values) return;
  const std::vector<NodeId> roots = function.roots();
  const std::vector<bool> reached = reachable(graph, roots);
  std::vector<NodeId> order;
  std::vector<std::uint32_t> users(graph.size());
  for (NodeId id = 0; id < graph.size(); ++id) {
    if (!reached[id]) continue;
    order.push_back(id);
    for (const NodeId operand : graph[id].operands()) ++users[operand];
  }
  for (const NodeId root : roots) ++users[root];
  const std::size_t before = most_live_values(graph, order, users);
  if (before <= few_values) return;
  order = eager_order(graph, std::move(order), users);
  if (most_live_values(graph, order, users) < before * 3 / 4) function = rebuild(function, {}, order);
}

}  // namespace deckfn::ir
