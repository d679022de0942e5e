#include "frontend/coreform/julia/coverage.h"

#include <algorithm>
#include <map>

namespace deckfn::frontend::julia {
namespace {

/// Tries each way in which the operands of each comparison can stand: below, equal or above.
class TruthTable {
 public:
  explicit TruthTable(Machine& machine) : machine_(machine), graph_(machine.graph()) {}

  bool always_holds(ir::Value condition) {
    constexpr std::size_t most_unknowns = 8;
    const ir::NodeId root = condition.in(machine_.graph());
    // The first row meets every unknown.
    do {
      known_.clear();
      if (!holds(root) || orders_.size() > most_unknowns) return false;
    } while (next_row());
    return true;
  }

 private:
  bool next_row() {
    for (auto& [operands, order] : orders_) {
      if (++order <= 1) return true;
      order = -1;
    }
    return false;
  }

  int order_of(ir::NodeId a, ir::NodeId b) {
    const int order = orders_.try_emplace(std::minmax(a, b), -1).first->second;
    return a <= b ? order : -order;
  }

  bool holds(ir::NodeId id) {
    machine_.spend();
    if (const auto found = known_.find(id); found != known_.end()) return found->second;
    return known_[id] = decide(id);
  }

  bool decide(ir::NodeId id) {
    const ir::Node& node = graph_[id];
    const auto [a, b, c] = node.operand;
    switch (node.op) {
      case ir::Op::constant: return node.value() != 0;
      case ir::Op::less: return order_of(a, b) < 0;
      case ir::Op::less_equal: return order_of(a, b) <= 0;
      case ir::Op::equal: return order_of(a, b) == 0;
      case ir::Op::not_equal: return order_of(a, b) != 0;
      case ir::Op::logical_not: return !holds(a);
      case ir::Op::logical_and: return std::min({holds(a), holds(b)});
      case ir::Op::logical_or: return std::max({holds(a), holds(b)});
      case ir::Op::select: return std::array{holds(c), holds(b)}[holds(a) ? 1 : 0];
      default: return order_of(id, id) != 0;
    }
  }

  Machine& machine_;
  const ir::Graph& graph_;
  std::map<std::pair<ir::NodeId, ir::NodeId>, int> orders_;
  std::map<ir::NodeId, bool> known_;
};

}  // namespace

bool holds_on_this_path(Machine& machine, ir::Value condition) {
  return TruthTable(machine).always_holds(condition) ||
         TruthTable(machine).always_holds(!machine.paths().path() || condition);
}

}  // namespace deckfn::frontend::julia
