#include "ir/merge_branches.h"

#include <algorithm>
#include <map>
#include <optional>

#include "ir/branch_merger.h"
#include "ir/optimize.h"
#include "ir/rebuild.h"
#include "ir/support/limits.h"

namespace deckfn::ir {
namespace {

using branches::BranchMerger;
using branches::Column;
using branches::Likeness;

/// A back end skips the branches of a shorter chain one by one.
constexpr std::size_t fewest_branches = 8;

/// The trees of selects on uniform tests. A select is `inner` if its only use is as a side of another.
struct Chains {
  Chains(const Function& function, const std::vector<bool>& varying_inputs)
      : is_inner(function.graph.size()), branches(function.graph.size(), 1) {
    const Graph& graph = function.graph;
    const std::vector<bool> varying = varying_nodes(graph, varying_inputs);
    std::vector<std::uint32_t> uses(graph.size());
    for (const NodeId root : function.roots()) ++uses[root];
    for (NodeId id = 0; id < graph.size(); ++id) {
      for (const NodeId operand : graph[id].operands()) ++uses[operand];
    }
    for (NodeId id = 0; id < graph.size(); ++id) {
      if (graph[id].op != Op::select || varying[graph[id].operand[0]]) continue;
      branches[id] = 0;
      for (const NodeId side : graph[id].operands().subspan(1)) {
        is_inner[side] = branches[side] > 1 && uses[side] == 1;
        branches[id] += is_inner[side] ? branches[side] : 1;
      }
    }
  }

  [[nodiscard]] bool starts_at(NodeId id) const { return !is_inner[id] && branches[id] >= fewest_branches; }

  std::vector<bool> is_inner;
  std::vector<std::uint32_t> branches;
};

/// The number of the taken branch, in `target`. The branches are added to `column`.
NodeId number_branches(const Graph& source, const Chains& chains, NodeId top,
                       const std::vector<NodeId>& copies, Graph& target, Column& column) {
  struct Visit {
    NodeId id;
    bool has_sides;
  };
  std::vector<NodeId> numbers;
  for (std::vector<Visit> pending = {{top, false}}; !pending.empty();) {
    const auto [id, has_sides] = pending.back();
    pending.pop_back();
    if (has_sides) {
      const NodeId no = numbers.back();
      numbers.pop_back();
      numbers.back() = target.make(Op::select, copies[source[id].operand[0]], numbers.back(), no);
    } else if (id == top || chains.is_inner[id]) {
      pending.insert(pending.end(),
                     {{id, true}, {source[id].operand[2], false}, {source[id].operand[1], false}});
    } else {
      numbers.push_back(target.constant(static_cast<double>(column.size())));
      column.emplace_back(column.size(), copies[id]);
    }
  }
  return numbers[0];
}

/// The steps that merging may take.
std::ptrdiff_t budget_for(const Graph& graph) { return 40 * static_cast<std::ptrdiff_t>(graph.size()); }

void merge_selects(Function& function, const std::vector<bool>& varying_inputs) {
  const Graph& source = function.graph;
  const Chains chains(function, varying_inputs);
  if (std::ranges::max(chains.branches) < fewest_branches) return;

  std::optional<Likeness> likeness;
  std::map<NodeId, BranchMerger> mergers;
  std::vector<NodeId> copies(source.size());
  std::ptrdiff_t budget = budget_for(source);
  Function merged = rebuild(rebuild(function, [&](Graph& target, const Node& node, NodeId id) {
    copies[id] = target.make(node);
    if (!chains.starts_at(id) || target.size() > 2 * source.size()) return copies[id];
    Column column;
    const NodeId index = number_branches(source, chains, id, copies, target, column);
    if (!likeness) likeness.emplace(target, varying_inputs);
    likeness->catch_up();
    BranchMerger& merger = mergers.try_emplace(index, target, *likeness, index, column.size()).first->second;
    return copies[id] = merger.merge(column, budget).value_or(copies[id]);
  }));
  if (merged.graph.size() < source.size()) function = std::move(merged);
}

/// A branch that returns or throws at only some points leaves no select of its own. Its points are then
/// `path && test`, where the paths are a chain: p1 = p0 && !c1, p2 = p1 && !c2, and so on. Gives the longest.
std::vector<NodeId> uniform_paths(const Graph& graph, const std::vector<bool>& varying) {
  std::vector<std::uint32_t> depth(graph.size());
  std::size_t mixed_tests = 0;
  for (NodeId id = 0; id < graph.size(); ++id) {
    if (graph[id].op != Op::logical_and) continue;
    const auto [a, b, unused] = graph[id].operand;
    mixed_tests += varying[a] != varying[b] ? 1 : 0;
    if (!varying[id]) depth[id] = 1 + std::max(depth[a], depth[b]);
  }
  std::vector<NodeId> paths;
  if (mixed_tests < fewest_branches) return paths;
  for (auto id = static_cast<NodeId>(std::ranges::max_element(depth) - depth.begin()); depth[id] > 0;) {
    paths.push_back(id);
    id = std::ranges::max(graph[id].operands(), {}, [&](NodeId operand) { return depth[operand]; });
  }
  std::ranges::reverse(paths);
  return paths;
}

/// What nodes become where a given number of the paths hold.
class CaseFolder {
 public:
  CaseFolder(Graph& graph, const std::vector<bool>& varying, std::span<const NodeId> paths,
             std::size_t holding)
      : graph_(graph), varying_(varying), folded_(varying.size(), unknown) {
    for (std::size_t k = 0; k < paths.size(); ++k) {
      assume(paths[k], k < holding);
      if (k > holding || (k == 0 && holding == 0)) continue;
      for (const NodeId operand : std::array{graph[paths[k]].operand[0], graph[paths[k]].operand[1]}) {
        if (k == 0 || operand != paths[k - 1]) assume(operand, k < holding);
      }
    }
  }

  NodeId fold(NodeId root) {
    for (std::vector pending = {root}; !pending.empty();) {
      const NodeId missing = folded_[pending.back()] == unknown ? try_to_fold(pending.back()) : unknown;
      if (missing == unknown) {
        pending.pop_back();
      } else {
        pending.push_back(missing);
      }
    }
    return folded_[root];
  }

 private:
  static constexpr NodeId unknown = ~0U;

  void assume(NodeId id, bool truth) {
    const auto set = [&](NodeId test, bool value) {
      if (info(graph_[test].op).kind == OpKind::test) folded_[test] = graph_.constant(value ? 1 : 0);
    };
    set(id, truth);
    if (graph_[id].op == Op::logical_not) set(graph_[id].operand[0], !truth);
  }

  /// Gives an operand that must be folded first, if there is one. What a constant test rules out is not
  /// visited.
  NodeId try_to_fold(NodeId id) {
    Node node = graph_[id];
    const bool is_logic = node.op == Op::logical_and || node.op == Op::logical_or;
    if (is_logic && varying_[node.operand[0]]) std::swap(node.operand[0], node.operand[1]);
    if (is_logic || node.op == Op::select) {
      if (folded_[node.operand[0]] == unknown) return node.operand[0];
      const auto test = graph_.constant_value(folded_[node.operand[0]]);
      if (test && node.op == Op::select) node.operand[1] = node.operand[2] = node.operand[*test != 0 ? 1 : 2];
      if (test && is_logic && (*test != 0) == (node.op == Op::logical_or)) node.operand[1] = node.operand[0];
    }
    // The later branches are all under one test now: that this one has not returned.
    while (node.op == Op::select && graph_[node.operand[1]].op == Op::select &&
           folded_[graph_[node.operand[1]].operand[0]] == folded_[node.operand[0]] &&
           !graph_.constant_value(folded_[node.operand[0]]))
      node.operand[1] = graph_[node.operand[1]].operand[1];
    for (std::size_t k = 0; k < info(node.op).arity; ++k) {
      if (folded_[node.operand[k]] == unknown) return node.operand[k];
      node.operand[k] = folded_[node.operand[k]];
    }
    // An exponent that became a constant would choose another algorithm.
    if (node.op == Op::pow && graph_.constant_value(node.operand[1])) node.operand[1] = graph_[id].operand[1];
    folded_[id] = node == graph_[id] ? id : graph_.make(node);
    return unknown;
  }

  Graph& graph_;
  const std::vector<bool>& varying_;
  std::vector<NodeId> folded_;
};

void merge_paths(Function& function, const std::vector<bool>& varying_inputs) {
  // Each case may visit most of the graph.
  constexpr std::size_t most_visits = 200'000'000;
  const std::vector<bool> varying = varying_nodes(function.graph, varying_inputs);
  const std::vector<NodeId> paths = uniform_paths(function.graph, varying);
  if (paths.size() < fewest_branches || paths.size() * varying.size() > most_visits) return;

  Function merged = function;
  Graph& graph = merged.graph;
  const std::vector<NodeId> roots = function.roots();
  std::vector<Column> columns(roots.size());
  std::ptrdiff_t budget = budget_for(graph);
  NodeId index = graph.constant(0);
  for (std::uint32_t holding = 0; holding <= paths.size(); ++holding) {
    CaseFolder folder(graph, varying, paths, holding);
    for (std::size_t k = 0; k < roots.size(); ++k) columns[k].emplace_back(holding, folder.fold(roots[k]));
    budget -= std::ssize(roots);
    if (budget < 0 || graph.size() > 2 * varying.size()) return;
    if (holding > 0) index = graph.make(Op::add, index, paths[holding - 1]);
  }
  Likeness likeness(graph, varying_inputs);
  likeness.catch_up();
  BranchMerger merger(graph, likeness, index, paths.size() + 1);
  auto column = columns.begin();
  const auto replace = [&](NodeId& root) { root = merger.merge(*column++, budget).value_or(root); };
  for (NodeId& output : merged.outputs) replace(output);
  for (Check& check : merged.checks) replace(check.holds);
  merged = rebuild(merged);
  if (merged.graph.size() < function.graph.size()) function = std::move(merged);
}

}  // namespace

void merge_branches(Function& function, const std::vector<bool>& varying_inputs) {
  const Graph& graph = function.graph;
  std::size_t selects = 0;
  for (NodeId id = 0; id < graph.size(); ++id) selects += graph[id].op == Op::select ? 1 : 0;
  // The merged nodes need room beside the old ones.
  if (selects + 1 < fewest_branches || graph.size() > limits::nodes / 8) return;
  merge_paths(function, varying_inputs);
  merge_selects(function, varying_inputs);
}

}  // namespace deckfn::ir
