#include <gtest/gtest.h>

#include "ir/interpreter.h"
#include "ir/optimize.h"
#include "ir/relax.h"
#include "tests/ir/random_graph.h"
#include "tests/support/handles.h"

namespace deckfn::ir {
namespace {

using testing::Dice;
using testing::same_bits;

/// One operation on inputs alone, which no rule can touch.
double unsimplified(Op op, const std::array<double, 3>& operands) {
  Function function;
  const std::array inputs = {function.add_input("a"), function.add_input("b"), function.add_input("c")};
  function.add_output(testing::apply_deterministic(op, inputs[0], inputs[1], inputs[2]));
  return interpret(function, operands).outputs[0];
}

std::size_t count_of(const Function& function, Op op) {
  std::size_t count = 0;
  for (NodeId id = 0; id < function.graph.size(); ++id) count += function.graph[id].op == op ? 1 : 0;
  return count;
}

TEST(Simplify, EveryRuleKeepsTheBits) {
  for (unsigned seed = 0; seed < 1500; ++seed) {
    Dice dice(seed);
    Function function;
    const std::array point = {dice.number(), dice.number()};
    std::vector<Value> values = {function.add_input("x"), function.add_input("y")};
    std::vector<double> expected(point.begin(), point.end());
    for (int i = 0; i < 3; ++i) {
      expected.push_back(testing::special_numbers[dice.below(i == 0 ? testing::special_numbers.size() : 8)]);
      values.emplace_back(function.graph, function.graph.constant(expected.back()));
    }
    while (values.size() < 20) {
      const Op op = dice.operation();
      // A constant exponent is an operation of its own.
      if (op == Op::pow) continue;
      const std::array pick = {dice.below(values.size()), dice.below(values.size()),
                               dice.below(values.size())};
      values.push_back(testing::apply_deterministic(op, values[pick[0]], values[pick[1]], values[pick[2]]));
      expected.push_back(unsimplified(op, {expected[pick[0]], expected[pick[1]], expected[pick[2]]}));
    }
    for (const Value value : values) function.add_output(value);
    const std::vector<double> found = interpret(optimize(function, host_arithmetic()), point).outputs;
    for (std::size_t i = 0; i < found.size(); ++i) {
      ASSERT_TRUE(same_bits(found[i], expected[i]))
          << "seed " << seed << ", value " << i << ": " << found[i] << " for " << expected[i];
    }
  }
}

TEST(Simplify, SharesEqualNodesAndTables) {
  Function function;
  const Value x = function.add_input("x");
  const Value y = function.add_input("y");
  Graph& graph = function.graph;
  EXPECT_EQ((x * y + 1).in(graph), (1 + y * x).in(graph));
  EXPECT_EQ(pow(x, 2).in(graph), (x * x).in(graph));
  EXPECT_EQ((x / 4).in(graph), (x * 0.25).in(graph));
  EXPECT_EQ(lookup(graph, {1, 2}, x).in(graph), lookup(graph, {1, 2}, x).in(graph));
  EXPECT_EQ(graph.tables().size(), 1U);
}

TEST(Optimize, FoldsMathsAndKeepsAnUnusedCheck) {
  Function function;
  const Value x = function.add_input("x");
  const Value two(function.graph, function.graph.constant(2));
  function.add_output(exp(sin(two)));
  function.require(x < two, "x is too large");
  function.require(sin(two) < 1, "never");
  const Function optimized = optimize(function, Arithmetic::fused);
  EXPECT_NEAR(optimized.graph.constant_value(optimized.outputs[0]).value_or(0), std::exp(std::sin(2)), 1e-15);
  ASSERT_EQ(optimized.checks.size(), 1U);
  EXPECT_EQ(interpret(optimized, std::array{3.0}).failed_check, 0U);
  EXPECT_FALSE(interpret(optimized, std::array{1.0}).failed_check);
}

TEST(Optimize, OnlyWhatDependsOnAVaryingInputVaries) {
  Function function;
  const Value x = function.add_input("x");
  const Value decay = exp(function.add_input("t"));
  const NodeId product = (x * decay).in(function.graph);
  const std::vector<bool> varying = varying_nodes(function.graph, {true, false});
  EXPECT_TRUE(varying[product]);
  EXPECT_FALSE(varying[decay.in(function.graph)]);
}

TEST(Relax, GathersUniformFactorsAndFuses) {
  Function function;
  const Value x = function.add_input("x");
  const Value t = function.add_input("t");
  function.add_output(3 * x * t / 7 * sin(t) + 1 - t);
  const Function relaxed = relax(function, {true, false}, Arithmetic::fused);
  const std::vector<bool> varying = varying_nodes(relaxed.graph, {true, false});
  EXPECT_EQ(std::ranges::count(varying, true), 2) << "x, and one fused multiply-add";
  EXPECT_EQ(count_of(relaxed, Op::fma), 1U);
}

TEST(Relax, KeepsWhatFeedsATestExact) {
  Function function;
  function.add_output(function.add_input("x") / 49 < 1);
  EXPECT_EQ(interpret(relax(function, {true}, Arithmetic::fused), std::array{49.0}).outputs[0], 0)
      << "49 * (1/49) is below 1";
}

TEST(Relax, ChangesOnlyTheRounding) {
  for (unsigned seed = 0; seed < 2000; ++seed) {
    Dice dice(seed);
    Function function;
    std::vector<Value> values = {function.add_input("x"), function.add_input("y"), function.add_input("t"),
                                 1.3};
    const std::size_t leaves = values.size();
    while (values.size() < 14) {
      const Op op = std::array{Op::add, Op::sub, Op::mul, Op::div, Op::neg}[dice.below(5)];
      const Value recent = values[values.size() - 1 - dice.below(2)];
      const Value other = values[dice.below(dice.below(3) == 0 ? values.size() : leaves)];
      // Every divisor is a leaf, so no cancellation is magnified.
      if (op == Op::div) {
        values.push_back(recent / (values[dice.below(leaves)] * values[dice.below(leaves)]));
      } else {
        values.push_back(dice.below(2) == 0 ? apply(op, recent, other) : apply(op, other, recent));
      }
    }
    function.add_output(values.back());
    const std::array point = {dice.between(1, 2), dice.between(1, 2), dice.between(1, 2)};
    const double exact = interpret(function, point).outputs[0];
    ASSERT_NEAR(interpret(relax(function, {true, true, false}, Arithmetic::fused), point).outputs[0], exact,
                1e-11 * (1 + std::abs(exact)))
        << seed;
  }
}

}  // namespace
}  // namespace deckfn::ir
