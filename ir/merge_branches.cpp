#include "ir/merge_branches.h"

#include <algorithm>
#include <map>
#include <optional>
#include <tuple>

#include "ir/optimize.h"
#include "ir/rebuild.h"
#include "ir/support/limits.h"

namespace deckfn::ir {
namespace {

/// A back end skips the branches of a shorter chain one by one.
constexpr std::size_t fewest_branches = 8;

/// Some of a chain's branches, by their numbers, each with the node that it has at one place of the formula.
using Column = std::vector<std::pair<std::uint32_t, NodeId>>;

/// What the merging asks of each node of a growing graph.
class Likeness {
 public:
  Likeness(const Graph& graph, const std::vector<bool>& varying_inputs)
      : graph_(graph), varying_inputs_(varying_inputs) {}

  /// Nodes with equal kinds can be one operation on merged operands.
  using Kind = std::tuple<Op, bool, std::uint64_t, std::optional<std::uint64_t>>;

  void catch_up() {
    for (auto id = static_cast<NodeId>(facts_.size()); id < graph_.size(); ++id) {
      const Node& node = graph_[id];
      Facts facts{node.op == Op::input && varying_inputs_[node.payload], static_cast<std::uint64_t>(node.op)};
      if (node.op != Op::constant) facts.form += node.payload << 8;
      for (const NodeId operand : operands(id)) {
        facts.varies = facts.varies || facts_[operand].varies;
        facts.form = (std::rotl(facts.form, 23) ^ facts_[operand].form) * 0x9E3779B97F4A7C15;
      }
      facts_.push_back(facts);
    }
  }

  [[nodiscard]] Kind kind(NodeId id) const {
    const Node& node = graph_[id];
    if (node.op == Op::constant) return {node.op, false, 0, {}};
    // A constant exponent chooses an algorithm, and a call is no ordinary operation.
    std::optional<std::uint64_t> fixed;
    if (node.op == Op::pow && graph_.constant_value(node.operand[1])) fixed = node.operand[1];
    if (info(node.op).kind == OpKind::external) fixed = id;
    return {node.op, facts_[id].varies, node.payload, fixed};
  }

  /// A sum's or product's are sorted by their forms, since their order in the graph is an accident.
  [[nodiscard]] std::vector<NodeId> operands(NodeId id) const {
    const Node& node = graph_[id];
    std::vector<NodeId> all(node.operands().begin(), node.operands().end());
    const auto rank = [&](NodeId each) {
      return std::tuple(!facts_[each].varies, graph_[each].op, facts_[each].form);
    };
    if ((node.op == Op::add || node.op == Op::mul) && rank(all[1]) < rank(all[0])) std::swap(all[0], all[1]);
    return all;
  }

 private:
  struct Facts {
    bool varies;
    /// A hash of all below it but the constants' values.
    std::uint64_t form;
  };

  const Graph& graph_;
  const std::vector<bool>& varying_inputs_;
  std::vector<Facts> facts_;
};

/// Merges the branches of all chains that have one `index`, so that components still share their terms.
class BranchMerger {
 public:
  BranchMerger(Graph& graph, const Likeness& likeness, NodeId index, std::size_t branch_count)
      : graph_(graph), likeness_(likeness), index_(index), branch_count_(branch_count) {}

  /// Nothing if it takes more than `budget` steps, as branches that share nodes in different ways can.
  std::optional<NodeId> merge(const Column& top, std::ptrdiff_t& budget) {
    for (std::vector<Column> pending = {top}; !pending.empty();) {
      const Column column = pending.back();
      budget -= std::ssize(column);
      if (budget < 0) return std::nullopt;
      const std::size_t waiting = pending.size();
      const std::vector<Column> groups = by_kind(column);
      for (const Column& group : groups) {
        for (Column& operand : operands_of(group)) {
          if (!merged_.contains(operand)) pending.push_back(std::move(operand));
        }
      }
      if (pending.size() > waiting) continue;
      pending.pop_back();
      if (!merged_.contains(column)) merged_[column] = choose_among(groups, budget);
    }
    return merged_.at(top);
  }

 private:
  static bool is_one_node(const Column& column) {
    return std::ranges::all_of(column, [&](const auto& entry) { return entry.second == column[0].second; });
  }

  [[nodiscard]] std::vector<Column> by_kind(const Column& column) const {
    std::map<Likeness::Kind, std::size_t> numbers;
    std::vector<Column> groups;
    for (const auto& entry : column) {
      const auto [known, is_new] = numbers.try_emplace(likeness_.kind(entry.second), groups.size());
      if (is_new) groups.emplace_back();
      groups[known->second].push_back(entry);
    }
    return groups;
  }

  [[nodiscard]] std::vector<Column> operands_of(const Column& group) const {
    std::vector<Column> columns(is_one_node(group) ? 0 : info(graph_[group[0].second].op).arity);
    for (const auto& [branch, id] : group) {
      const std::vector<NodeId> operands = likeness_.operands(id);
      for (std::size_t k = 0; k < columns.size(); ++k) columns[k].emplace_back(branch, operands[k]);
    }
    return columns;
  }

  NodeId look_up(Table table, std::ptrdiff_t& budget) {
    budget -= std::ssize(table);
    return graph_.make({Op::lookup, {index_}, graph_.add_table(std::move(table))});
  }

  NodeId merge_group(const Column& group, std::ptrdiff_t& budget) {
    Node node = graph_[group[0].second];
    if (is_one_node(group)) return group[0].second;
    if (node.op == Op::constant) {
      Table values(branch_count_, node.value());
      for (const auto& [branch, id] : group) values[branch] = graph_[id].value();
      return look_up(std::move(values), budget);
    }
    const std::vector<Column> operands = operands_of(group);
    for (std::size_t k = 0; k < operands.size(); ++k) node.operand[k] = merged_.at(operands[k]);
    return graph_.make(node);
  }

  NodeId choose_among(const std::vector<Column>& groups, std::ptrdiff_t& budget) {
    NodeId value = merge_group(groups[0], budget);
    if (groups.size() == 1) return value;
    Table numbers(branch_count_);
    for (std::size_t k = 1; k < groups.size(); ++k) {
      for (const auto& [branch, id] : groups[k]) numbers[branch] = static_cast<double>(k);
    }
    const NodeId taken = look_up(std::move(numbers), budget);
    for (std::size_t k = 1; k < groups.size(); ++k) {
      const NodeId is_taken = graph_.make(Op::equal, taken, graph_.constant(static_cast<double>(k)));
      value = graph_.make(Op::select, is_taken, merge_group(groups[k], budget), value);
    }
    return value;
  }

  Graph& graph_;
  const Likeness& likeness_;
  NodeId index_;
  std::size_t branch_count_;
  std::map<Column, NodeId> merged_;
};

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

}  // namespace

void merge_branches(Function& function, const std::vector<bool>& varying_inputs) {
  const Graph& source = function.graph;
  std::size_t selects = 0;
  for (NodeId id = 0; id < source.size(); ++id) selects += source[id].op == Op::select ? 1 : 0;
  // The merged nodes, and the numbering, need room beside the old ones.
  if (selects + 1 < fewest_branches || source.size() > limits::nodes / 4) return;
  const Chains chains(function, varying_inputs);
  if (std::ranges::max(chains.branches) < fewest_branches) return;

  std::optional<Likeness> likeness;
  std::map<NodeId, BranchMerger> mergers;
  std::vector<NodeId> copies(source.size());
  std::ptrdiff_t budget = 40 * static_cast<std::ptrdiff_t>(source.size());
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

}  // namespace deckfn::ir
