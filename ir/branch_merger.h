#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <tuple>

#include "ir/graph.h"
#include "ir/support/limits.h"

/// The second half of merge_branches: from the branches' nodes to one formula.
namespace deckfn::ir::branches {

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
      if (budget < 0 || graph_.size() > limits::nodes / 2) return std::nullopt;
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

}  // namespace deckfn::ir::branches
