#include "codegen/guards.h"

#include <map>
#include <tuple>

namespace deckfn::codegen {
namespace {

using ir::NodeId;
using ir::Op;

/// In instructions. Less work than this costs no more than the branch around it.
constexpr std::size_t least_guarded_work = 12;

/// The cases in which a value is needed. Each is a side of one more test than its parent; the first is all.
class Cases {
 public:
  using Case = std::uint32_t;
  static constexpr Case always = 0;
  static constexpr Case never = ~0U;

  Case within(Case parent, NodeId test, bool side) {
    constexpr std::uint32_t deepest = 64;
    if (cases_[parent].depth == deepest) return parent;
    const auto [known, is_new] = numbers_.try_emplace({parent, test, side}, cases_.size());
    if (is_new) cases_.push_back({parent, cases_[parent].depth + 1, test, side, Plan::no_guard});
    return known->second;
  }

  /// The narrowest that covers both.
  [[nodiscard]] Case either(Case a, Case b) const {
    if (a == never) return b;
    while (a != b) {
      Case& deeper = cases_[a].depth > cases_[b].depth ? a : b;
      deeper = cases_[deeper].parent;
    }
    return a;
  }

  NodeId test_for(Case number, ir::Graph& graph) {
    if (number == always) return graph.constant(1);
    Entry& entry = cases_[number];
    if (entry.holds == Plan::no_guard) {
      const NodeId own = entry.side ? entry.test : graph.make(Op::logical_not, entry.test);
      entry.holds = graph.make(Op::logical_and, own, test_for(entry.parent, graph));
    }
    return entry.holds;
  }

 private:
  struct Entry {
    Case parent;
    std::uint32_t depth;
    NodeId test;
    bool side;
    NodeId holds;
  };

  std::vector<Entry> cases_ = {{always, 0, 0, false, Plan::no_guard}};
  std::map<std::tuple<Case, NodeId, bool>, Case> numbers_;
};

std::vector<Cases::Case> find_needs(const Plan& plan, Cases& cases) {
  std::vector needs(plan.graph.size(), Cases::never);
  for (const NodeId output : plan.outputs) needs[output] = Cases::always;
  needs[plan.status] = Cases::always;
  for (NodeId id = plan.graph.size(); id-- > 0;) {
    const ir::Node& node = plan.graph[id];
    if (needs[id] == Cases::never || !plan.varying[id]) continue;
    // The inputs are loaded together, and so are the results of a call.
    if (node.op == Op::input || ir::info(node.op).kind == ir::OpKind::external) needs[id] = Cases::always;
    for (std::size_t k = 0; k < node.operands().size(); ++k) {
      const NodeId operand = node.operand[k];
      if (!plan.varying[operand]) continue;
      Cases::Case need = needs[id];
      if (node.op == Op::select && !plan.varying[node.operand[0]])
        need = cases.within(need, node.operand[0], k == 1);
      if ((node.op == Op::logical_and || node.op == Op::logical_or) && !plan.varying[node.operand[1 - k]])
        need = cases.within(need, node.operand[1 - k], node.op == Op::logical_and);
      needs[operand] = cases.either(needs[operand], need);
    }
  }
  return needs;
}

}  // namespace

void add_guards(Plan& plan) {
  Cases cases;
  const std::vector<Cases::Case> needs = find_needs(plan, cases);
  plan.guard.assign(needs.size(), Plan::no_guard);
  // Neighbours in the order of the nodes that have the same need share a branch.
  Stage run;
  std::size_t work = 0;
  const auto end_run = [&] {
    if (work >= least_guarded_work && needs[run[0]] != Cases::always) {
      const NodeId test = cases.test_for(needs[run[0]], plan.graph);
      for (const NodeId id : run) plan.guard[id] = test;
    }
    run.clear();
    work = 0;
  };
  for (NodeId id = 0; id < needs.size(); ++id) {
    if (needs[id] == Cases::never || !plan.varying[id] || !is_computed(plan.graph[id])) continue;
    if (!run.empty() && needs[id] != needs[run[0]]) end_run();
    run.push_back(id);
    work += size_of(plan.graph, plan.graph[id], false);
  }
  end_run();
  plan.guard.resize(plan.graph.size(), Plan::no_guard);
  plan.varying.resize(plan.graph.size());
}

}  // namespace deckfn::codegen
