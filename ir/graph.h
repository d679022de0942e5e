#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "ir/external.h"
#include "ir/op.h"

/// The expression IR:
///
///     front end ─► Value's operators ─► Graph::make ─► simplify ─► intern ─► NodeId
///     Function ─► differentiate, optimize, relax (each a rebuild) ─► interpret, to_text, or a back end
///
/// Every value is a double, and there is no control flow: a branch is a `select` of both sides.
namespace deckfn::ir {

using NodeId = std::uint32_t;
using TableId = std::uint32_t;
using Table = std::vector<double>;

struct Node {
  Op op = Op::constant;
  std::array<NodeId, 3> operand{};
  /// A constant's bits, or the number of an input, table, external or result.
  std::uint64_t payload = 0;

  [[nodiscard]] std::span<const NodeId> operands() const { return {operand.data(), info(op).arity}; }
  [[nodiscard]] double value() const { return std::bit_cast<double>(payload); }
  bool operator==(const Node&) const = default;
};

/// Whether the node is work to do. A constant is not, nor are the links of a call before its result.
[[nodiscard]] inline bool is_computed(const Node& node) {
  return node.op != Op::constant && node.op != Op::callee && node.op != Op::argument;
}

/// A call to outside code, gathered from its chain of nodes.
struct Call {
  std::size_t external = 0;
  std::vector<NodeId> arguments;
};

/// An acyclic graph in a flat array, with operands before their users, so that a loop over the ids is a
/// topological walk. Each new node is simplified by rules that keep the bits on every target.
///
/// It is hash-consed: asking for a node that exists gives the existing id. So equal ids mean equal
/// expressions, and common subexpressions are shared with no pass for them.
class Graph {
 public:
  NodeId constant(double value);
  NodeId input(std::size_t index);
  NodeId make(Op op, NodeId a, NodeId b = 0, NodeId c = 0);
  NodeId make(Node node);

  /// Equal tables share one number. One that is searched must be sorted, and one that is read not empty.
  TableId add_table(Table values);
  TableId add_table(const std::shared_ptr<const Table>& values);
  std::size_t add_external(const External& external);
  /// The results of calling `external`.
  std::vector<NodeId> call(const External& external, std::span<const NodeId> arguments);

  [[nodiscard]] NodeId size() const { return static_cast<NodeId>(nodes_.size()); }
  /// The reference lasts until the next node is made.
  [[nodiscard]] const Node& operator[](NodeId id) const { return nodes_[id]; }
  [[nodiscard]] std::optional<double> constant_value(NodeId id) const;
  [[nodiscard]] const std::vector<std::shared_ptr<const Table>>& tables() const { return tables_; }
  [[nodiscard]] const Table& table_of(const Node& node) const { return *tables_[node.payload]; }
  [[nodiscard]] const std::vector<External>& externals() const { return externals_; }
  /// The most arguments and results that any one call has.
  [[nodiscard]] std::size_t largest_call() const;
  /// The call that ends in `last`, which is the operand of a `result`.
  [[nodiscard]] Call call_at(NodeId last) const;
  /// The values that computing a node reads: its operands or, for a `result`, the arguments of its call.
  [[nodiscard]] std::vector<NodeId> reads_of(NodeId id) const;

 private:
  NodeId intern(const Node& node);
  /// The slot of `index_` that holds `node`, or else the free one for it.
  NodeId& slot_for(const Node& node);
  void grow_index();

  std::vector<Node> nodes_;
  /// Finding a node again takes two levels, because a probe of one large hash table misses the cache. A slot
  /// of either holds a node's id plus one, or 0 if it is free.
  ///
  /// 1. `first_user_[n]` is for the first node whose highest operand is n (leaves count as n = 0). Most nodes
  ///    are such a one, and their operand was made just before, so the slot is still in the cache.
  /// 2. Any later node with the same highest operand goes to `index_`, a hash table with linear probing.
  ///
  /// Nodes are never removed, so a free slot at level 1 proves that the node is new.
  std::vector<NodeId> first_user_ = {0};
  std::vector<NodeId> index_;
  /// The nodes in `index_`, which is kept at most half full.
  std::size_t indexed_ = 0;
  std::vector<std::shared_ptr<const Table>> tables_;
  std::unordered_multimap<std::size_t, TableId> tables_by_hash_;
  std::unordered_map<const Table*, TableId> tables_by_address_;
  std::vector<External> externals_;
};

}  // namespace deckfn::ir
