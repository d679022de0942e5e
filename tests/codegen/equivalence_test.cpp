// Kernels against the interpreter, bit for bit.
#include <gmock/gmock.h>

#include "ir/optimize.h"
#include "tests/codegen/kernels.h"
#include "tests/ir/random_graph.h"

namespace deckfn::testing {
namespace {

Numbers random_column(Dice& dice, std::size_t count) {
  Numbers column(count);
  // The first half is tame, since a wide loop hands every pass with a rare value to the general one.
  for (std::size_t i = 0; i < count; ++i) column[i] = i < count / 2 ? dice.between(0.1, 1) : dice.number();
  return column;
}

class Equivalence : public OnEachCpu {
 protected:
  static void expect_random_function(unsigned seed, std::size_t size, std::size_t spacing,
                                     std::size_t points) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const ir::Function function = ir::optimize(random_function(seed, size, spacing), arithmetic());
    Dice dice(seed);
    const bool uniform_time = seed % 3 != 0;
    expect_interpreters_bits(function, jit(function, uniform_time ? "x[], y[], t" : "x[], y[], t[]"),
                             {random_column(dice, points), random_column(dice, points),
                              random_column(dice, uniform_time ? 1 : points)});
  }
};
DECKFN_ON_EACH_CPU(Equivalence);

TEST_P(Equivalence, RandomSmallFunctions) {
  for (unsigned seed = 0; seed < 42; ++seed) expect_random_function(seed, 4 + (seed % 6 * 4), 4, 101);
}

TEST_P(Equivalence, RandomFunctionsWithMathsOutOfLine) {
  for (unsigned seed = 100; seed < 103; ++seed) expect_random_function(seed, 250, 5, 37);
}

TEST_P(Equivalence, RandomFunctionsInStages) {
  for (unsigned seed = 200; seed < 202; ++seed) expect_random_function(seed, 1200, 8, 21);
}

TEST_P(Equivalence, DivisionByAUniformValueIsExact) {
  Dice dice(1);
  Numbers x = special_numbers;
  for (int i = 0; i < 3000; ++i) x.push_back(i % 3 == 0 ? dice.any_bits() : dice.between(-9, 9));
  const Kernel kernel = jit("x/c; x/0.41; x/3e-200", "x[], c");
  Numbers divisors = special_numbers;
  for (int i = 0; i < 100; ++i)
    divisors.push_back(i % 2 == 0 ? dice.any_bits() : std::nextafter(std::ldexp(1, i - 50), i % 4 - 2));
  for (const double c : divisors) {
    const std::vector<Numbers> found = kernel.over({x, {c}});
    for (std::size_t i = 0; i < x.size(); ++i) {
      if (!same_bits(found[0][i], x[i] / c) || !same_bits(found[1][i], x[i] / 0.41) ||
          !same_bits(found[2][i], x[i] / 3e-200))
        FAIL() << x[i] << " / " << c;
    }
  }
}

// Half of the constants are chosen so that a quotient lies next to a midpoint, where a short cut would fail.
TEST_P(Equivalence, DivisionByAConstantIsExactInTheHardestCases) {
  Dice dice(4);
  for (int round = 0; round < 4; ++round) {
    ir::Function function;
    const ir::Value x = function.add_input("x");
    Numbers divisors;
    Numbers dividends;
    while (divisors.size() < 8) {
      const std::uint64_t c = (std::uint64_t{1} << 52) | dice.below(std::uint64_t{1} << 52) | 1;
      std::uint64_t inverse = c;
      for (int step = 0; step < 5; ++step) inverse *= 2 - (c * inverse);
      const auto divisor = static_cast<double>(c);
      bool short_cut_fails = false;
      Numbers hard;
      for (const std::uint64_t midpoint : {inverse << 10 >> 10, -inverse << 10 >> 10}) {
        hard.push_back(static_cast<double>(((static_cast<__uint128_t>(midpoint) * c) + 1) >> 54));
        const double tail = std::fma(-divisor, 1 / divisor, 1) / divisor;
        short_cut_fails = short_cut_fails ||
                          std::fma(hard.back(), 1 / divisor, hard.back() * tail) != hard.back() / divisor;
      }
      if (short_cut_fails != (divisors.size() % 2 == 0)) continue;
      divisors.push_back(divisor);
      dividends.insert(dividends.end(), hard.begin(), hard.end());
      function.add_output(x / divisor);
    }
    while (dividends.size() < 64) dividends.push_back(dice.between(1, 2));
    const std::vector<Numbers> found = jit(function, "x[]").over({dividends});
    for (std::size_t k = 0; k < divisors.size(); ++k) {
      for (std::size_t i = 0; i < dividends.size(); ++i) ASSERT_EQ(found[k][i], dividends[i] / divisors[k]);
    }
  }
}

// These quotients are not tested for underflow, since their smallest values change nothing.
TEST_P(Equivalence, DivisionWhoseTinyQuotientsAreLost) {
  Dice dice(3);
  Numbers points = special_numbers;
  for (int i = 0; i < 600; ++i)
    points.push_back(i % 2 == 0 ? dice.any_bits() : std::ldexp(dice.between(-2, 2), i - 1090));
  for (const double c : {0.41, -0.02, 3e90, 7e-100}) {
    ir::Function function;
    const ir::Value x = function.add_input("x");
    for (const ir::Value value : {square(x / c), exp(-x / (c * 3)), 1e-30 + sin(x / (c * 5)),
                                  1e-300 + (x / (c * 7)), cos(x / (c * 9) * 1e300), x / (c * 11) * 1e-300})
      function.add_output(value);
    expect_interpreters_bits(function, jit(function, "x[]"), {points});
  }
}

// A wide loop tests cheaper bounds than the general one does, and each has two sides.
TEST_P(Equivalence, AtTheEdgesOfTheWideLoopsRanges) {
  const std::vector<std::pair<ir::Op, Numbers>> edges = {
      {ir::Op::sin, {1.6e6, 3.29e6, 3.3e6, 4.2e6, 7e6, 2e16}},
      {ir::Op::cos, {3.29e6, 3.3e6, 4.2e6, 7e6}},
      {ir::Op::tan, {1.64e6, 1.65e6, 4.2e6}},
      {ir::Op::exp, {658, 659, 709, 710, 740, 3000, 3e14}},
      {ir::Op::cosh, {659, 660, 710.4, 711}},
      {ir::Op::sinh, {658, 699, 701, 710.4}},
      {ir::Op::log, {2.3e-308, 2.2e-308, 1.7e308}}};
  for (const auto& [op, sizes] : edges) {
    ir::Function function;
    function.add_output(ir::apply(op, function.add_input("x")));
    const Kernel kernel = jit(function, "x[]");
    for (const double size : sizes) {
      for (const double x : {size, -size}) expect_interpreters_bits(function, kernel, {Numbers(32, x)});
    }
  }
}

// One rare value must not disturb its neighbours, wherever it stands among ordinary ones.
TEST_P(Equivalence, ARareValueAmongOrdinaryOnes) {
  ir::Function function;
  const ir::Value x = function.add_input("x");
  for (const ir::Value value : {sin(x), exp(x), log(x), x / 0.41}) function.add_output(value);
  const Kernel kernel = jit(function, "x[]");
  Dice dice(6);
  for (const double rare : special_numbers) {
    Numbers points(400);
    for (double& point : points) point = dice.between(0.1, 4);
    points[dice.below(100)] = rare;
    expect_interpreters_bits(function, kernel, {points});
  }
}

TEST_P(Equivalence, NothingIsFused) {
  Dice dice(2);
  Numbers radii(1000);
  for (double& radius : radii) radius = dice.between(0.1, 10);
  EXPECT_THAT(jit("sqrt(R^2-x^2)", "R[], x[]").over({radii, radii})[0], ::testing::Each(0));
}

TEST_P(Equivalence, TablesOfEverySizeAndSpread) {
  Dice dice(3);
  for (const std::size_t size : {1U, 2U, 3U, 7U, 8U, 9U, 15U, 16U, 17U, 31U, 32U, 33U, 200U, 3000U}) {
    for (const bool clustered : {false, true}) {
      ir::Table knots(size);
      for (double& knot : knots)
        knot = clustered ? std::floor(std::exp(dice.between(-3, 12))) : dice.between(-4, 4);
      std::ranges::sort(knots);
      if (clustered && size == 33) knots.back() = INFINITY;
      ir::Table values(size + 1);
      for (double& value : values) value = dice.between(0, 1);
      ir::Function function;
      const ir::Value x = function.add_input("x");
      function.add_output(count_up_to(function.graph, knots, x));
      function.add_output(lookup(function.graph, values, count_below(function.graph, knots, x)));
      for (std::size_t column = 0; column <= size % 7; ++column) {
        std::ranges::rotate(values, values.begin() + 1);
        function.add_output(lookup(function.graph, values, x));
      }
      Numbers points = special_numbers;
      for (std::size_t i = 0; i < size; i += 1 + (size / 100)) {
        points.insert(points.end(),
                      {knots[i], std::nextafter(knots[i], INFINITY), std::nextafter(knots[i], -INFINITY)});
      }
      expect_interpreters_bits(function, jit(function, "x[]"), {points});
    }
  }
}

TEST_P(Equivalence, HotMathsIsInlineVectorCode) {
  const std::string code =
      Deck::of_text("--FUNCT1\nFUNCTION exp(x)+log(x)+x^y+tanh(x)+atan(x)+atan2(x,y)\n", "a.dat", options())
          .dump("FUNCT1", "asm");
  EXPECT_THAT(code, ::testing::Not(::testing::HasSubstr(is_arm ? "\tbl\t" : "call")));
  EXPECT_THAT(code, ::testing::HasSubstr(cpu() == "avx512" ? "%zmm"
                                         : cpu() == "avx2" ? "%ymm"
                                         : is_arm          ? ".2d"
                                                           : "mulpd"));
}

}  // namespace
}  // namespace deckfn::testing
