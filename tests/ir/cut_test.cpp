#include "ir/cut.h"

#include <gtest/gtest.h>

#include "ir/hoist.h"
#include "ir/rebuild.h"
#include "tests/ir/random_graph.h"

namespace deckfn::testing {
namespace {

const std::vector<bool> space_varies = {true, true, false};

unsigned made_up_cost(const ir::Node& node) { return 1 + (static_cast<unsigned>(node.op) * 7 % 13); }

/// The cost of the steady nodes that the outputs need, given `kept`, or none if they need a further input.
std::optional<double> steady_work(const ir::Function& function, const std::vector<ir::NodeId>& kept) {
  const std::vector<bool> steady = ir::steady_nodes(function.graph, space_varies);
  std::vector<bool> needed(function.graph.size());
  for (const ir::NodeId output : function.outputs) needed[output] = true;
  double work = 0;
  for (ir::NodeId id = function.graph.size(); id-- > 0;) {
    const ir::Node& node = function.graph[id];
    if (!needed[id] || std::ranges::count(kept, id) > 0) continue;
    if (steady[id] && node.op == ir::Op::input) return std::nullopt;
    if (steady[id]) work += made_up_cost(node);
    for (const ir::NodeId operand : node.operands()) needed[operand] = true;
  }
  return work;
}

TEST(Cuts, IncludeTheCheapestOfAllSubsetsAtEachPrice) {
  std::size_t compared = 0;
  for (unsigned seed = 0; seed < 150; ++seed) {
    const ir::Function function = ir::rebuild(random_function(seed, 20, 5));
    const std::vector<bool> steady = ir::steady_nodes(function.graph, space_varies);
    std::vector<ir::NodeId> choices;
    bool branches = false;
    for (ir::NodeId id = 0; id < function.graph.size(); ++id) {
      if (steady[id]) choices.push_back(id);
      branches = branches || function.graph[id].op == ir::Op::select;
    }
    if (branches || choices.size() < 4 || choices.size() > 11) continue;
    ++compared;
    std::vector<ir::Cut> subsets;
    for (unsigned bits = 0; bits < 1U << choices.size(); ++bits) {
      std::vector<ir::NodeId> kept;
      for (std::size_t k = 0; k < choices.size(); ++k) {
        if ((bits >> k & 1) != 0) kept.push_back(choices[k]);
      }
      if (const auto work = steady_work(function, kept)) subsets.push_back({kept, *work});
    }
    std::vector<ir::Cut> found = ir::cheap_cuts(function, space_varies, made_up_cost);
    for (ir::Cut& cut : found) cut.work = steady_work(function, cut.kept).value_or(-INFINITY);
    for (const double price : {1, 4, 16, 64}) {
      const auto total = [&](const ir::Cut& cut) {
        return cut.work + (price * static_cast<double>(cut.kept.size()));
      };
      EXPECT_EQ(total(std::ranges::min(found, {}, total)), total(std::ranges::min(subsets, {}, total)))
          << "seed " << seed << ", price " << price;
    }
  }
  EXPECT_GT(compared, 30U);
}

TEST(Cuts, AreFoundInALongGraphWithoutRecursion) {
  ir::Function function;
  ir::Value a = function.add_input("x");
  ir::Value b = function.add_input("y");
  const ir::Value t = function.add_input("t");
  ir::Value sum = t;
  for (int i = 1; i <= 30'000; ++i) {
    a = a * 0.3 + b;
    b = b - a * 0.7;
    if (i % 100 == 0) sum = sum + a * t;
  }
  function.add_output(sum);
  const std::vector<ir::Cut> cuts =
      ir::cheap_cuts(function, space_varies, [](const ir::Node&) { return 1U; });
  EXPECT_EQ(cuts[1].kept.size(), 300U);
  EXPECT_EQ(cuts[1].work, 600);
  EXPECT_EQ(cuts.back().kept.size(), 2U);
}

}  // namespace
}  // namespace deckfn::testing
