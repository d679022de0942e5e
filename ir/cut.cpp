// Which values to keep is a minimum cut. Each node that depends only on the points has two vertices:
//
//     source ─∞─► needed ─ price ─► computed ─ cost ─► sink
//                                       └─∞─► needed, of each value that it reads
//
// The source feeds what the rest of the function reads. Once no more can flow, the vertices that the source
// still reaches are the true ones: a node that is needed and not computed is kept.
#include "ir/cut.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "ir/hoist.h"
#include "ir/optimize.h"

namespace deckfn::ir {
namespace {

constexpr std::uint32_t highest_price = 1024;

class FlowNetwork {
 public:
  using Index = std::uint32_t;
  static constexpr Index unlimited = Index{1} << 30;

  explicit FlowNetwork(std::size_t vertices) : first_arc_(vertices, no_arc), to_sink_(vertices) {}

  /// Returns the arc's number. Its reverse has that number with the lowest bit flipped.
  Index add_arc(Index from, Index to, Index room) {
    arcs_.push_back({to, std::exchange(first_arc_[from], static_cast<Index>(arcs_.size())), room});
    arcs_.push_back({from, std::exchange(first_arc_[to], static_cast<Index>(arcs_.size())), 0});
    return first_arc_[from];
  }
  void widen(Index arc, Index more) { arcs_[arc].room += more; }
  void drain(Index vertex, Index room) { to_sink_[vertex] = room; }

  /// Adds flow from `sources` until no more fits. Returns which vertices they still reach.
  const std::vector<bool>& saturate(std::span<const Index> sources) {
    on_path_.assign(first_arc_.size(), false);
    for (bool flowed = true; flowed;) {
      next_arc_ = first_arc_;
      reached_.assign(first_arc_.size(), false);
      flowed = false;
      for (const Index source : sources) flowed |= pour(source) > 0;
    }
    return reached_;
  }

 private:
  static constexpr Index no_arc = std::numeric_limits<Index>::max();

  struct Arc {
    Index to;
    Index next;
    Index room;
  };
  struct Visit {
    Index vertex;
    Index offered;
    Index taken;
  };

  void enter(Index vertex, Index offered) {
    const Index taken = std::min(offered, to_sink_[vertex]);
    to_sink_[vertex] -= taken;
    reached_[vertex] = on_path_[vertex] = true;
    path_.push_back({vertex, offered, taken});
  }

  /// A depth-first search that leaves flow wherever the sink takes it. An arc that is passed over stays so
  /// for the round, which makes a round about as long as the network.
  Index pour(Index source) {
    enter(source, unlimited);
    while (true) {
      const Visit visit = path_.back();
      Index& arc = next_arc_[visit.vertex];
      if (visit.taken < visit.offered && arc != no_arc) {
        if (arcs_[arc].room > 0 && !on_path_[arcs_[arc].to]) {
          enter(arcs_[arc].to, std::min(visit.offered - visit.taken, arcs_[arc].room));
        } else {
          arc = arcs_[arc].next;
        }
        continue;
      }
      on_path_[visit.vertex] = false;
      path_.pop_back();
      if (path_.empty()) return visit.taken;
      Index& used = next_arc_[path_.back().vertex];
      arcs_[used].room -= visit.taken;
      arcs_[used ^ 1].room += visit.taken;
      path_.back().taken += visit.taken;
      if (visit.taken < visit.offered) used = arcs_[used].next;
    }
  }

  std::vector<Arc> arcs_;
  std::vector<Index> first_arc_;
  std::vector<Index> to_sink_;
  std::vector<Index> next_arc_;
  std::vector<Visit> path_;
  std::vector<bool> on_path_;
  std::vector<bool> reached_;
};

/// How often each node is likely to run. A kernel may skip the side that a uniform test rules out, whereas it
/// reads every kept value, so each such side counts half.
std::vector<float> likelihoods(const Function& function, const std::vector<bool>& varying) {
  const Graph& graph = function.graph;
  std::vector<float> likelihood(graph.size());
  for (const NodeId root : function.roots()) likelihood[root] = 1;
  for (NodeId id = graph.size(); id-- > 0;) {
    const Node& node = graph[id];
    const bool branches = node.op == Op::select && !varying[node.operand[0]];
    for (const NodeId operand : node.operands())
      likelihood[operand] = std::max(likelihood[operand], likelihood[id] * (branches ? 0.5F : 1));
  }
  return likelihood;
}

class CutFinder {
 public:
  CutFinder(const Function& function, const std::vector<bool>& varying_inputs, const NodeCost& cost)
      : graph_(function.graph), network_(2 * std::size_t{graph_.size()}), costs_(graph_.size()) {
    const std::vector<bool> varying = varying_nodes(graph_, varying_inputs);
    const std::vector<bool> steady = steady_nodes(graph_, varying_inputs);
    const std::vector<bool> live = reachable(graph_, function.roots());
    const std::vector<float> likelihood = likelihoods(function, varying);
    const auto need = [&](NodeId id) {
      if (steady[id]) sources_.push_back(needed(id));
    };
    std::ranges::for_each(function.outputs, need);
    for (NodeId id = 0; id < graph_.size(); ++id) {
      const Node& node = graph_[id];
      if (!live[id] || !varying[id] || !is_computed(node)) continue;
      if (node.op == Op::input) {
        uncut_.kept.push_back(id);
      } else {
        costs_[id] = static_cast<std::uint32_t>(std::lround(static_cast<float>(cost(node)) * likelihood[id]));
        uncut_.work += costs_[id];
      }
      if (steady[id]) {
        add_choice(id, steady);
      } else {
        fixed_work_ += costs_[id];
        std::ranges::for_each(graph_.reads_of(id), need);
      }
    }
  }

  std::vector<Cut> run() {
    std::vector<Cut> cuts = {uncut_};
    // A higher price only widens arcs, so the flow so far stays.
    for (std::uint32_t price = 1; price <= highest_price; price *= 2) {
      for (const Choice& choice : choices_) network_.widen(choice.arc, price - (price / 2));
      Cut cut = cut_at(network_.saturate(sources_));
      const bool is_last = cut.kept.size() <= 1;
      if (cut.kept != cuts.back().kept) cuts.push_back(std::move(cut));
      if (is_last) break;
    }
    return cuts;
  }

 private:
  struct Choice {
    NodeId id;
    FlowNetwork::Index arc;
  };

  static FlowNetwork::Index needed(NodeId id) { return 2 * id; }
  static FlowNetwork::Index computed(NodeId id) { return (2 * id) + 1; }

  void add_choice(NodeId id, const std::vector<bool>& steady) {
    choices_.push_back({id, network_.add_arc(needed(id), computed(id), 0)});
    network_.drain(computed(id), graph_[id].op == Op::input ? FlowNetwork::unlimited : costs_[id]);
    for (const NodeId read : graph_.reads_of(id)) {
      if (steady[read]) network_.add_arc(computed(id), needed(read), FlowNetwork::unlimited);
    }
  }

  [[nodiscard]] Cut cut_at(const std::vector<bool>& reached) const {
    Cut cut{{}, fixed_work_};
    for (const Choice& choice : choices_) {
      if (reached[computed(choice.id)]) {
        cut.work += costs_[choice.id];
      } else if (reached[needed(choice.id)]) {
        cut.kept.push_back(choice.id);
      }
    }
    return cut;
  }

  const Graph& graph_;
  FlowNetwork network_;
  std::vector<std::uint32_t> costs_;
  std::vector<FlowNetwork::Index> sources_;
  std::vector<Choice> choices_;
  Cut uncut_;
  /// Of the nodes that depend on both kinds of input.
  double fixed_work_ = 0;
};

}  // namespace

std::vector<Cut> cheap_cuts(const Function& function, const std::vector<bool>& varying_inputs,
                            const NodeCost& cost) {
  return CutFinder(function, varying_inputs, cost).run();
}

}  // namespace deckfn::ir
