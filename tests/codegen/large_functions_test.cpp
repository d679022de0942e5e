// Functions with many shared terms or many branches on a uniform input.
#include <gmock/gmock.h>

#include "codegen/plan.h"
#include "ir/merge_branches.h"
#include "ir/optimize.h"
#include "ir/order.h"
#include "tests/codegen/kernels.h"
#include "tests/ir/random_graph.h"

namespace deckfn::testing {
namespace {

using ir::Value;

ir::Function three_sums_of_sines(int modes) {
  ir::Function function;
  const Value x = function.add_input("x");
  const Value t = function.add_input("t");
  for (int component = 0; component < 3; ++component) {
    Value sum = 0;
    for (int k = 1; k <= modes; ++k) sum = sum + (t * (k + (0.25 * component)) * sin((x * k) + (t / k)));
    function.add_output(sum);
  }
  return function;
}

/// `branch(k, x, t)` holds for t from k to k + 1, with a second component that shares it.
template <class Branch>
ir::Function chain_of(int count, Branch branch) {
  ir::Function function;
  const Value x = function.add_input("x");
  const Value t = function.add_input("t");
  std::vector<Value> branches;
  branches.reserve(static_cast<std::size_t>(count));
  for (int k = 0; k < count; ++k) branches.push_back(branch(k, x, t));
  std::array<Value, 2> chains = {-0.0, x};
  for (int k = count; k-- > 0;) {
    const Value own = branches[static_cast<std::size_t>(k)];
    chains = {select(t < k + 1, own, chains[0]), select(t < k + 1, own * (k - 2), chains[1])};
  }
  for (const Value chain : chains) function.add_output(chain);
  return function;
}

Value weld_pass(int k, Value x, Value t) {
  const Value place = k % 3 == 0 ? x - (t - k) : (k % 3 == 1 ? cos(t - k) + x : x);
  return k * exp(-square(place) / (0.25 * (k + 1))) * pow(abs(x), k % 2 == 0 ? 0.5 : 1.7);
}

/// As a front end writes branches that return at only some points.
ir::Function chain_with_returns(int count) {
  ir::Function function;
  const Value x = function.add_input("x");
  const Value t = function.add_input("t");
  Value path = 1;
  Value arrived = 0;
  Value result = 0;
  for (int k = 0; k < count; ++k) {
    const Value returns = (path && t < k + 1) && x > 0.01 * k;
    result = select(arrived, result, weld_pass(k, x, t));
    arrived = arrived || returns;
    path = path && !(t < k + 1);
  }
  function.add_output(select(arrived, result, pow(abs(x), select(t < 3, 0.5, 1.7))));
  return function;
}

std::size_t count_of(const ir::Graph& graph, ir::Op op) {
  std::size_t count = 0;
  for (ir::NodeId id = 0; id < graph.size(); ++id) count += graph[id].op == op ? 1 : 0;
  return count;
}

codegen::Plan plan_of(const ir::Function& function) {
  return codegen::make_plan({function, {true, false}}, codegen::host_target(), true);
}

TEST(LargeFunctions, ComponentsLetGoOfTheirSharedTermsAtOnce) {
  ir::Function function = three_sums_of_sines(3000);
  EXPECT_GT(plan_of(function).each_pass.slots, 2000);
  ir::order_for_few_live_values(function);
  EXPECT_LT(plan_of(function).each_pass.slots, 30);
}

TEST(LargeFunctions, AChainOfBranchesBecomesOneFormula) {
  ir::Function function = chain_of(500, weld_pass);
  ir::merge_branches(function, {true, false});
  EXPECT_LE(count_of(function.graph, ir::Op::exp), 4);
  EXPECT_GT(plan_of(function).wide_shape.parts, 1);
  function = chain_with_returns(500);
  ir::merge_branches(function, {true, false});
  EXPECT_LE(count_of(function.graph, ir::Op::exp), 6);
  function = chain_of(500, weld_pass);
  ir::merge_branches(function, {true, true});
  EXPECT_EQ(count_of(function.graph, ir::Op::exp), 500);
}

TEST(LargeFunctions, OnlyWhatOneBranchNeedsIsGuarded) {
  ir::Function function;
  const Value x = function.add_input("x");
  const Value t = function.add_input("t");
  const Value shared = log(x);
  const Value early = sin(shared);
  function.add_output(select(t < 1, early, exp(shared)) + select(x < 1, cos(x), 0));
  const codegen::Plan plan = plan_of(function);
  std::vector<ir::Op> guarded;
  for (const ir::NodeId id : plan.each_pass.stages[0]) {
    if (plan.guard[id] != codegen::Plan::no_guard) guarded.push_back(plan.graph[id].op);
  }
  EXPECT_THAT(guarded, ::testing::ElementsAre(ir::Op::sin, ir::Op::exp));
}

class LargeKernels : public OnEachCpu {
 protected:
  static void expect_right_at(const ir::Function& written, const Numbers& times, std::size_t points) {
    const ir::Function function = ir::optimize(written, arithmetic());
    const Kernel kernel = jit(function, "x[], t");
    Dice dice(1);
    Numbers x(points);
    for (std::size_t i = 0; i < points; ++i) x[i] = i < points / 2 ? dice.between(0.1, 1) : dice.number();
    for (const double t : times) expect_interpreters_bits(function, kernel, {x, {t}});
  }
};
DECKFN_ON_EACH_CPU(LargeKernels);

TEST_P(LargeKernels, SharedTermsKeepTheirBits) { expect_right_at(three_sums_of_sines(60), {0.3}, 11); }

TEST_P(LargeKernels, EachBranchOfAChainKeepsItsBits) {
  for (const int count : {3, 600})
    expect_right_at(chain_of(count, weld_pass), {0, 1.5, 2, 599.5, NAN}, count < 10 ? 70 : 34);
}

TEST_P(LargeKernels, BranchesThatReturnKeepTheirBits) {
  expect_right_at(chain_with_returns(30), {0, 1.5, 2, 3.5, 28.5, 29.5, 30, NAN}, 70);
}

TEST_P(LargeKernels, RandomBranchesKeepTheirBits) {
  for (const int count : {2, 5, 9, 40}) {
    Dice dice(static_cast<unsigned>(count));
    std::vector<Value> made;
    const auto branch = [&](int k, Value x, Value t) {
      if (k == 0) made = {x, t};
      Value value = made[dice.below(made.size())] + x;
      for (std::size_t step = dice.below(count < 40 ? 4 : 30); step-- > 0;) {
        const Value other = dice.below(2) == 0 ? Value(dice.number()) : made[dice.below(made.size())];
        value = ir::apply(dice.operation(), value, other, t);
      }
      return made.emplace_back(value);
    };
    expect_right_at(chain_of(count, branch), {0.5, 1.5, 3.5, 8.5, 33.5, 50}, 66);
  }
}

TEST_P(LargeKernels, VectorsNarrowByStepsWhereValuesMustBeHeld) {
  for (const int count : {2300, 4500}) {
    ir::Function function;
    const Value x = function.add_input("x");
    const Value t = function.add_input("t");
    std::vector<Value> terms = {log(x) + exp(x * t) + lookup(function.graph, {1, 2, 4}, x)};
    while (std::ssize(terms) < count) terms.push_back(terms.back() + x);
    Value sum = 0;
    for (; !terms.empty(); terms.pop_back()) sum = sum - terms.back();
    function.add_output(sum);
    EXPECT_EQ(plan_of(function).shape.width, std::min(codegen::host_target().width, count < 4000 ? 4U : 2U));
    const Numbers points = {0.5, 1, 2.5, 0, 7};
    const Numbers found = jit(function, "x[], t").over({points, {0.3}})[0];
    for (std::size_t i = 0; i < points.size(); ++i)
      EXPECT_TRUE(
          same_bits(found[i], ir::interpret(function, Numbers{points[i], 0.3}, arithmetic()).outputs[0]))
          << i;
  }
}

}  // namespace
}  // namespace deckfn::testing
