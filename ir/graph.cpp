#include "ir/graph.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <string_view>

#include "ir/simplify.h"
#include "ir/support/diagnostic.h"
#include "ir/support/limits.h"

namespace deckfn::ir {
namespace {

std::size_t hash_of(const Node& node) {
  auto hash = static_cast<std::uint64_t>(node.op);
  for (const std::uint64_t word : {(std::uint64_t{node.operand[0]} << 32) | node.operand[1],
                                   std::uint64_t{node.operand[2]}, node.payload, std::uint64_t{0}}) {
    hash = (hash ^ word) * 0x9E3779B97F4A7C15ULL;
    hash ^= hash >> 32;
  }
  return hash;
}

std::string_view bytes_of(const Table& table) {
  return {reinterpret_cast<const char*>(table.data()), table.size() * sizeof(double)};
}

}  // namespace

NodeId Graph::constant(double value) {
  if (std::isnan(value)) value = std::numeric_limits<double>::quiet_NaN();
  return intern({Op::constant, {}, std::bit_cast<std::uint64_t>(value)});
}

NodeId Graph::input(std::size_t index) { return intern({Op::input, {}, index}); }

NodeId Graph::make(Op op, NodeId a, NodeId b, NodeId c) { return make(Node{op, {a, b, c}, 0}); }

NodeId Graph::make(Node node) {
  ensure(std::ranges::max(node.operand) < std::max(size(), 1U), "a node has an operand of another graph");
  if (const auto simpler = simplify(*this, node)) return *simpler;
  return intern(node);
}

TableId Graph::add_table(Table values) { return add_table(std::make_shared<const Table>(std::move(values))); }

TableId Graph::add_table(const std::shared_ptr<const Table>& values) {
  if (const auto known = tables_by_address_.find(values.get()); known != tables_by_address_.end())
    return known->second;
  if (values->size() > limits::knots) {
    fail(Fault::deck, "a table has {} entries, and the limit is {}", values->size(), limits::knots);
  }
  const std::size_t hash = std::hash<std::string_view>()(bytes_of(*values));
  for (auto [same, end] = tables_by_hash_.equal_range(hash); same != end; ++same) {
    if (bytes_of(*tables_[same->second]) == bytes_of(*values)) return same->second;
  }
  const auto id = static_cast<TableId>(tables_.size());
  tables_.push_back(values);
  tables_by_hash_.emplace(hash, id);
  tables_by_address_.emplace(values.get(), id);
  return id;
}

std::size_t Graph::add_external(const External& external) {
  const auto index = static_cast<std::size_t>(std::find(externals_.begin(), externals_.end(), external) -
                                              externals_.begin());
  if (index == limits::externals)
    fail(Fault::deck, "the function calls more than the limit of {} externals", limits::externals);
  if (index == externals_.size()) externals_.push_back(external);
  return index;
}

std::vector<NodeId> Graph::call(const External& external, std::span<const NodeId> arguments) {
  NodeId last = intern({Op::callee, {}, add_external(external)});
  for (const NodeId argument : arguments) last = intern({Op::argument, {last, argument}, 0});
  std::vector<NodeId> results(external.result_count);
  for (std::size_t i = 0; i < results.size(); ++i) results[i] = intern({Op::result, {last}, i});
  return results;
}

std::optional<double> Graph::constant_value(NodeId id) const {
  return nodes_[id].op == Op::constant ? std::optional(nodes_[id].value()) : std::nullopt;
}

std::size_t Graph::largest_call() const {
  std::size_t largest = 0;
  for (const External& external : externals_)
    largest = std::max(largest, external.argument_count + external.result_count);
  return largest;
}

Call Graph::call_at(NodeId last) const {
  Call call;
  for (; nodes_[last].op == Op::argument; last = nodes_[last].operand[0])
    call.arguments.push_back(nodes_[last].operand[1]);
  std::reverse(call.arguments.begin(), call.arguments.end());
  call.external = nodes_[last].payload;
  return call;
}

std::vector<NodeId> Graph::reads_of(NodeId id) const {
  const Node& node = nodes_[id];
  if (node.op == Op::result) return call_at(node.operand[0]).arguments;
  return {node.operands().begin(), node.operands().end()};
}

NodeId Graph::intern(const Node& node) {
  NodeId* slot = &first_user_[std::ranges::max(node.operand)];
  const bool is_indexed = *slot != 0 && nodes_[*slot - 1] != node;
  if (is_indexed) {
    if (indexed_ * 2 >= index_.size()) grow_index();
    slot = &slot_for(node);
  }
  if (*slot != 0) return *slot - 1;
  if (nodes_.size() >= limits::nodes)
    fail(Fault::deck, "the function needs more than the limit of {} operations", limits::nodes);
  nodes_.push_back(node);
  *slot = size();
  indexed_ += is_indexed ? 1 : 0;
  first_user_.push_back(0);
  return size() - 1;
}

NodeId& Graph::slot_for(const Node& node) {
  const std::size_t mask = index_.size() - 1;
  std::size_t slot = hash_of(node) & mask;
  while (index_[slot] != 0 && nodes_[index_[slot] - 1] != node) slot = (slot + 1) & mask;
  return index_[slot];
}

void Graph::grow_index() {
  index_.assign(std::max<std::size_t>(64, index_.size() * 2), 0);
  const std::size_t mask = index_.size() - 1;
  for (NodeId id = 0; id < size(); ++id) {
    if (first_user_[std::ranges::max(nodes_[id].operand)] == id + 1) continue;
    std::size_t slot = hash_of(nodes_[id]) & mask;
    while (index_[slot] != 0) slot = (slot + 1) & mask;
    index_[slot] = id + 1;
  }
}

}  // namespace deckfn::ir
