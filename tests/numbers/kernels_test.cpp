// Kernels with checks, outside code, derivatives, folded constants and the `fast` option.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "ir/differentiate.h"
#include "ir/optimize.h"
#include "ir/relax.h"
#include "tests/codegen/kernels.h"
#include "tests/ir/random_graph.h"

namespace deckfn::testing {
namespace {

using ir::Value;

/// What data/routine.c does.
Numbers mix(const ir::External& external, std::span<const double> v) {
  return {v[0] - external.numbers[0], v[1] * external.numbers[0], v[0] + v[1]};
}

/// Puts calls and checks on random nodes of a random function. A check fails at about one point in thirty.
ir::Function with_calls_and_checks(unsigned seed, std::size_t size) {
  ir::Function function = random_function(seed, size, size / 4);
  ir::Graph& graph = function.graph;
  Dice dice(seed);
  std::vector<Value> values;
  for (ir::NodeId id = 0; id < graph.size(); ++id) values.emplace_back(graph, id);
  const auto any = [&] { return values[dice.below(2) == 0 ? dice.below(values.size()) : values.size() - 1]; };
  for (std::size_t i = 0; i < 1 + (seed % 4); ++i) {
    const ir::External routine{
        "library", "mix", {DECKFN_ROUTINE_LIBRARY, "mix", "stores"}, {0.5 + (i % 2 == 0)}, 2, 3};
    const std::array arguments = {any().in(graph), any().in(graph)};
    const Value result(graph, graph.call(routine, arguments)[dice.below(3)]);
    const std::array operands = {any(), any()};
    values.push_back(apply_deterministic(dice.operation(), result, operands[0], operands[1]));
    function.add_output(values.back());
    function.require(!(sin(1000 * any()) > 0.995), fmt::format("check number {} fails", i));
  }
  return function;
}

std::vector<Numbers> random_columns(Dice& dice, std::size_t count, bool uniform_time) {
  std::vector<Numbers> columns = {Numbers(count), Numbers(count), Numbers(uniform_time ? 1 : count)};
  for (Numbers& column : columns) {
    for (double& number : column) number = dice.number();
  }
  return columns;
}

Numbers point_of(const std::vector<Numbers>& columns, std::size_t i) {
  return {columns[0][i], columns[1][i], columns[2][i % columns[2].size()]};
}

class Kernels : public OnEachCpu {
 protected:
  static Kernel fast_jit(const ir::Function& function) {
    const Options fast = options();
    ok(deckfn_options_set_fast(fast.get(), 1));
    return Deck::of_text(ir::to_text(function), "f.dfir", fast).compile("f", "x[], y[], t");
  }

  /// Returns how many of the points fail a check. Each of those must fail the call, and the rest give values.
  static std::size_t expect_same_outcome(const ir::Function& function, const Kernel& kernel,
                                         std::vector<Numbers> columns) {
    std::vector<Numbers> expected;
    std::vector<Numbers> passing = {{}, {}, columns[2].size() == 1 ? columns[2] : Numbers()};
    for (std::size_t i = 0; i < columns[0].size(); ++i) {
      const Numbers point = point_of(columns, i);
      const ir::Evaluation evaluation = ir::interpret(function, point, arithmetic(), mix);
      std::vector<Numbers> longer = passing;
      for (std::size_t k = 0; k < (columns[2].size() == 1 ? 2U : 3U); ++k) longer[k].push_back(point[k]);
      if (evaluation.failed_check) {
        EXPECT_THAT(error_of([&] { kernel.over(longer); }),
                    ::testing::HasSubstr(function.checks[*evaluation.failed_check].message));
      } else {
        passing = longer;
        expected.push_back(evaluation.outputs);
      }
    }
    const std::vector<Numbers> found = expected.empty() ? std::vector<Numbers>() : kernel.over(passing);
    for (std::size_t i = 0; i < expected.size(); ++i) {
      for (std::size_t k = 0; k < found.size(); ++k)
        EXPECT_PRED2(same_bits, found[k][i], expected[i][k]) << "output " << k << ", point " << i;
    }
    return columns[0].size() - expected.size();
  }
};
DECKFN_ON_EACH_CPU(Kernels);

TEST_P(Kernels, OfRandomGraphsWithCallsAndChecksAgreeWithTheInterpreter) {
  constexpr std::size_t points = 67;
  constexpr unsigned graphs = 24;
  std::size_t failures = 0;
  for (unsigned seed = 0; seed < graphs; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const std::size_t size = seed == 0 ? 1200 : 8 + (seed % 5 * 8);
    const ir::Function function = ir::optimize(with_calls_and_checks(seed, size), arithmetic());
    Dice dice(seed);
    const bool uniform_time = seed % 3 != 0;
    failures += expect_same_outcome(function, jit(function, uniform_time ? "x[], y[], t" : "x[], y[], t[]"),
                                    random_columns(dice, points, uniform_time));
  }
  EXPECT_GT(failures, graphs / 2);
  EXPECT_LT(failures, graphs * points / 2);
}

TEST_P(Kernels, OfRandomDerivativesAgreeWithTheInterpreter) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    ir::Function function = random_function(seed, 10, 10);
    for (const std::size_t lower : {0U, 1U})
      function = with_derivatives(function, {&lower, 1}, (seed + lower) % 3);
    function = ir::optimize(function, arithmetic());
    Dice dice(seed);
    expect_interpreters_bits(function, jit(function, "x[], y[], t"), random_columns(dice, 67, true));
  }
}

TEST_P(Kernels, UnderFastAreTheRelaxedGraphBitForBit) {
  for (unsigned seed = 0; seed < 16; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const ir::Function function = ir::optimize(random_function(seed, 24, 4), arithmetic());
    Dice dice(seed);
    expect_interpreters_bits(ir::relax(function, {true, true, false}, arithmetic()), fast_jit(function),
                             random_columns(dice, 67, true));
  }
}

TEST_P(Kernels, UnderFastChangeTheLastBitsAndNoJump) {
  ir::Function function;
  function.name = "f";
  const Value x = function.add_input("x");
  const Value y = function.add_input("y");
  const Value t = function.add_input("t");
  function.add_output(3 * x * t / 7 * sin(t) + y / 49 + 1 + t);
  function.add_output(2.5 * pow(x, 1.7) * exp(-3.2 / (y + t)) / t + x / y);
  function.add_output(floor(y / 49) + (y / 49 < 1));
  Dice dice(1);
  std::vector<Numbers> columns = {{}, {}, {0.7}};
  for (int i = 1; i <= 200; ++i) {
    columns[0].push_back(dice.between(1, 2));
    columns[1].push_back(49.0 * i);
  }
  const std::vector<Numbers> exact = jit(function, "x[], y[], t").over(columns);
  const std::vector<Numbers> fast = fast_jit(function).over(columns);
  for (const std::size_t k : {0U, 1U}) {
    EXPECT_NE(fast[k], exact[k]) << "the option does nothing";
    for (std::size_t i = 0; i < fast[k].size(); ++i) ASSERT_NEAR(fast[k][i] / exact[k][i], 1, 1e-15);
  }
  EXPECT_EQ(fast[2], exact[2]);
}

TEST_P(Kernels, FoldPlainNumbersAsTheyCompute) {
  ir::Function function;
  const Value x = function.add_input("x");
  const auto formula = [](Value a) { return sin(a) * exp(a) + pow(a, 1.7) / log(a) + pow(a, 3); };
  std::vector<Value> numbers;
  Numbers arguments;
  for (int i = 0; i < 40; ++i) {
    arguments.push_back(1.3 + (0.1 * i));
    numbers.push_back(formula(arguments.back()));
    function.add_output(numbers.back());
  }
  function.add_output(formula(x));
  function.add_output(lookup_numbers(function.graph, numbers, apply(ir::Op::round, (x - 1.3) * 10)));
  const std::vector<Numbers> found = jit(function, "x[]").over({arguments});
  for (std::size_t i = 0; i < numbers.size(); ++i) EXPECT_EQ(found[i][0], found[numbers.size()][i]) << i;
  EXPECT_EQ(found.back(), found[numbers.size()]);
  EXPECT_NE(ir::interpret(function, arguments, ir::Arithmetic::fused).outputs,
            ir::interpret(function, arguments, ir::Arithmetic::unfused).outputs)
      << "these arguments do not tell the arithmetics apart";
}

TEST_P(Kernels, FoldJuliasConstantsAsTheyComputeAndKeepThemStatic) {
  const Deck deck =
      Deck::of_text(R"json({"functions": [{"label": "f", "custom_julia": {"return_type": "vector",
      "julia_function": {"function_name": "f", "function_body":
      "const c = 2 * sin(1.3) - 1\nf(p, t) = [2 * sin(t) - 1 - c, sum(k for k in 1:ceil(Int, 5c)), [7, 8][round(Int, c)]]"}}}]})json",
                    "a.json", options());
  EXPECT_EQ(deck.compile("f", "t").at({1.3}), (Numbers{0, 15, 7}));
}

}  // namespace
}  // namespace deckfn::testing
