// Rules 6 to 8 of docs/numbers.md. DECKFN_TEST_SAMPLES sets the number of random graphs.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cstdlib>

#include "ir/differentiate.h"
#include "ir/interpreter.h"
#include "ir/rebuild.h"
#include "ir/text.h"
#include "tests/ir/random_graph.h"
#include "tests/numbers/reference.h"
#include "tests/support/handles.h"

namespace deckfn::testing {
namespace {

using ir::Op;
using ir::Value;
using Inputs = std::vector<std::size_t>;
using Formula = std::function<Value(Value x, Value t)>;

unsigned graph_count(unsigned usual) {
  const char* wanted = std::getenv("DECKFN_TEST_SAMPLES");
  return wanted ? static_cast<unsigned>(std::atol(wanted)) : usual;
}

ir::Function function_of(const Formula& formula) {
  ir::Function function;
  function.name = "f";
  const Value x = function.add_input("x");
  function.add_output(formula(x, function.add_input("t")));
  return ir::rebuild(function);
}

ir::Function differentiated(ir::Function function, const Inputs& by) {
  bool is_mixed = false;
  for (const std::size_t input : by) {
    is_mixed = is_mixed || input != by[0];
    function = with_derivatives(function, Inputs{0}, input, is_mixed);
    function.outputs.erase(function.outputs.begin());
  }
  return ir::rebuild(function);
}

double value_at(const ir::Function& function, const Numbers& point) {
  return interpret(function, point).outputs[0];
}

/// A few operations on `leaves`, with the constants that make zeros and flat stretches.
Value random_formula(Dice& dice, std::vector<Value> values, std::size_t size) {
  static const Numbers constants = {0, 1, 1, -1, 2, 0.5, 1.5, 3, -2, 0.3, 7};
  const auto operand = [&]() -> Value {
    return dice.below(4) == 0 ? constants[dice.below(constants.size())] : values[dice.below(values.size())];
  };
  for (std::size_t i = 0; i < size; ++i) {
    std::array operands = {values.back(), operand(), operand()};
    const Op op = dice.below(8) == 0 ? Op::pow : dice.operation();
    if (dice.below(2) == 0) std::swap(operands[0], operands[dice.below(info(op).arity)]);
    const auto [a, b, c] = operands;
    switch (dice.below(14)) {
      case 0: values.push_back(select(a < b, b, a)); break;
      case 1: values.push_back(a * (a > b)); break;
      case 2: values.push_back(select(b < c, a, c)); break;
      default: values.push_back(apply_deterministic(op, a, b, c));
    }
  }
  return values.back();
}

double telling_number(Dice& dice) {
  static const Numbers numbers = {0, 0, 0, 0, 1, 1, -1, -1, 2, -2, 3, 0.5, 40, -40, 400, -400, 800, -800};
  return dice.below(5) == 0 ? dice.between(-3, 3) : numbers[dice.below(numbers.size())];
}

enum class Verdict : std::uint8_t {
  right,
  cancels,
  honestly_not_finite,
  unknown,
  wrong,
  needlessly_not_finite
};

Verdict judge(const Reference& reference, const ir::Function& derived, const Numbers& point,
              const Inputs& by) {
  const double found = value_at(derived, point);
  if (!std::isfinite(found))
    return reference.is_regular() ? Verdict::needlessly_not_finite : Verdict::honestly_not_finite;
  const Reference::Derivative truth = reference.derivative(by);
  if (truth.is_infinite) return reference.is_continuous() ? Verdict::wrong : Verdict::unknown;
  if (truth.limits.empty()) return Verdict::unknown;
  const auto is_true = [&](double number) {
    return std::ranges::any_of(truth.limits, [&](double limit) {
      return std::abs(number - limit) <= (1e-6 * std::abs(limit)) + truth.noise + 1e-100;
    });
  };
  if (is_true(found)) return Verdict::right;
  const double unrounded = Reference(derived, point).exact_value();
  return is_true(unrounded) ? Verdict::cancels : Verdict::wrong;
}

TEST(Derivatives, OfRandomGraphsAreTrueOrNotFinite) {
  std::map<Verdict, double> counts;
  double total = 0;
  for (unsigned seed = 0; seed < graph_count(1200); ++seed) {
    Dice dice(seed);
    const ir::Function function =
        function_of([&](Value x, Value t) { return random_formula(dice, {x, t}, 2 + (seed % 6)); });
    std::vector<std::pair<Inputs, ir::Function>> derivatives;
    for (Inputs by; by.size() < 3;) {
      by.push_back(dice.below(3) == 0 ? 0 : 1);
      derivatives.emplace_back(by, differentiated(function, by));
    }
    for (int i = 0; i < 5; ++i) {
      const Numbers point = {telling_number(dice), telling_number(dice)};
      const Reference reference(function, point);
      if (!reference.is_well_conditioned()) continue;
      for (const auto& [by, derived] : derivatives) {
        const Verdict verdict = judge(reference, derived, point, by);
        ++counts[verdict];
        ++total;
        EXPECT_LT(verdict, Verdict::wrong)
            << fmt::format("seed {}: by inputs {} at {} it is {}, for {}\n{}", seed, fmt::join(by, ","),
                           fmt::join(point, ","), value_at(derived, point),
                           fmt::join(reference.derivative(by).limits, " or "), ir::to_text(function));
      }
    }
  }
  RecordProperty("compared", fmt::format("{} of {}", counts[Verdict::right], total));
  EXPECT_GT(counts[Verdict::right], 0.9 * total);
  EXPECT_GT(total, 8.0 * graph_count(1200));
}

TEST(Derivatives, OfAnythingOfAFlatPartAreExactlyZero) {
  // At x = 0 and t = -2, none of these changes with t.
  const std::vector<Formula> flat_parts = {
      [](Value, Value t) { return select(t < 0, 0, select(t > 1, 1, t)); },
      [](Value, Value t) { return select(t > 0, t, select(t < -3, t, 1)); },
      [](Value, Value t) { return t * (t > 0); },
      [](Value, Value t) { return square(select(t > 1, t - 1, 0)) + square(select(t < -3, t + 3, 0)); },
      [](Value, Value t) { return floor(t / 9 + 0.5) * sin(t); },
      [](Value x, Value t) { return x / (1 + t); },
      [](Value x, Value t) { return x * sqrt(t + 2); },
      [](Value x, Value t) { return 1 + sin(x * t); },
      [](Value x, Value t) { return pow(x, 4 + t); },
      [](Value x, Value t) { return pow(t + 2, x); },
      [](Value x, Value t) { return pow(x + 1, t); },
      [](Value x, Value t) { return atan2(x, -t); },
  };
  const Numbers point = {0, -2};
  for (unsigned seed = 0; seed < graph_count(1200); ++seed) {
    Dice dice(seed);
    ir::Function function = function_of([&](Value x, Value t) {
      const Value other = flat_parts[dice.below(flat_parts.size())](x, t);
      return random_formula(dice, {x, other, flat_parts[seed % flat_parts.size()](x, t)}, 1 + (seed % 7));
    });
    if (!std::isfinite(value_at(function, point))) continue;
    const std::string text = ir::to_text(function);
    for (int order = 1; order <= 3; ++order) {
      function = differentiated(function, {1});
      ASSERT_EQ(value_at(function, point), 0) << "seed " << seed << ", order " << order << "\n" << text;
    }
  }
}

std::vector<Formula> levelling_formulas() {
  return {
      [](Value, Value u) { return 1 / (1 + exp(u)); },
      [](Value x, Value u) { return x * sin(u / 1000) / (2 + 3 * apply(Op::cosh, u / x)); },
      [](Value x, Value u) { return 1 / square(1 + exp(x * u)); },
      [](Value, Value u) { return 1 / square(apply(Op::cosh, u)); },
      [](Value, Value u) { return pow(apply(Op::cosh, u), -2); },
      [](Value, Value u) { return u / apply(Op::sinh, u); },
      [](Value, Value u) { return 1 / (exp(u) + exp(-u)); },
      [](Value, Value u) { return 1 / (1 + square(u) * exp(u)); },
      [](Value, Value u) { return 1 / (1 + 1 / exp(u)); },
      [](Value, Value u) { return 1 / sqrt(1 + exp(u)); },
      [](Value, Value u) { return pow(1 + exp(u), -1.5); },
      [](Value, Value u) { return 1 / (1 + pow(3, u)); },
      [](Value, Value u) { return 1 / (1 + pow(u, 108)); },
      [](Value, Value u) { return exp(-pow(u, 108)); },
      [](Value, Value u) { return exp(-exp(u)); },
      [](Value, Value u) { return sqrt(exp(-square(u))); },
      [](Value, Value u) { return 1 / apply(Op::expm1, u); },
      [](Value, Value u) { return apply(Op::tanh, exp(u)); },
      [](Value, Value u) { return apply(Op::atan, apply(Op::sinh, u)); },
      [](Value, Value u) { return atan2(1, exp(u)); },
      [](Value, Value u) { return apply(Op::erf, exp(u)); },
  };
}

class Levelling : public ::testing::TestWithParam<std::size_t> {};
INSTANTIATE_TEST_SUITE_P(Derivatives, Levelling,
                         ::testing::Range<std::size_t>(0, levelling_formulas().size()));

TEST_P(Levelling, IsTrueOnTheWayAndNearZeroAllThroughTheOverflow) {
  // The rate makes each derivative of an exponential overflow well before its value does.
  constexpr double rate = 1000;
  const Formula formula = levelling_formulas()[GetParam()];
  const ir::Function gentle = function_of(formula);
  const ir::Function function = function_of([&](Value x, Value t) { return formula(x, rate * t); });
  Numbers far;
  for (int step = 0; step < 660; ++step) far.push_back(300 + (0.7 * step));
  far.insert(far.end(), {1e3, 1e4, 1e6});
  for (const Inputs& by : {Inputs{1}, Inputs{1, 1}, Inputs{1, 1, 1}, Inputs{1, 0}}) {
    const ir::Function derived = differentiated(function, by);
    for (const double u : {0.9, -1.01, 2.0}) {
      const Numbers point = {1, u};
      EXPECT_LE(judge(Reference(gentle, point), differentiated(gentle, by), point, by), Verdict::cancels)
          << u;
    }
    for (const double u : far) {
      for (const double t : {u / rate, -u / rate})
        ASSERT_LT(std::abs(value_at(derived, {1, t})), 1e-50)
            << fmt::format("by {} at {}", fmt::join(by, ","), t);
    }
  }
}

TEST(Derivatives, OfHighOrderStaySmall) {
  const Formula soliton = [](Value, Value t) { return 1 / square(apply(Op::cosh, t)); };
  const ir::Function derived = differentiated(function_of(soliton), Inputs(16, 1));
  EXPECT_LT(derived.graph.size(), 3000U);
  // The tangent number of order 17.
  EXPECT_NEAR(value_at(derived, {0, 0}) / 209865342976, 1, 1e-12);
  EXPECT_EQ(value_at(derived, {0, 800}), 0);
}

TEST(Derivatives, KeepTheirDigitsUpToAnOverflow) {
  const Numbers point = {0, 0.705};
  const auto slope = [&](const Formula& formula) {
    return value_at(differentiated(function_of(formula), {1}), point);
  };
  EXPECT_NEAR(slope([](Value, Value t) { return 1 / (1 + exp(1000 * t)); }) * std::exp(705), -1000, 1e-9);
  EXPECT_NEAR(slope([](Value, Value t) { return log(1 + exp(1000 * t)); }), 1000, 1e-9);
  EXPECT_NEAR(slope([](Value, Value t) { return log(apply(Op::cosh, 1000 * t)); }), 1000, 1e-9);
}

TEST(Derivatives, AreNoFalseZeroAtAPoleOrARoot) {
  for (const Formula& identity : std::vector<Formula>{
           [](Value, Value t) { return apply(Op::cbrt, t * t * t); },
           [](Value, Value t) { return 1 / (1 / t); },
           [](Value, Value t) { return exp(log(t)); },
           [](Value, Value t) { return 1 / exp(-log(t)); },
           [](Value, Value t) { return 1 / (exp(t) / t); },
           [](Value, Value t) { return pow(pow(t, -7), -1.0 / 7); },
           [](Value, Value t) { return sqrt(t) * sqrt(t); },
       }) {
    EXPECT_THAT(value_at(differentiated(function_of(identity), {1}), {0, 0}),
                ::testing::AnyOf(1, ::testing::IsNan()));
  }
  const Formula product = [](Value x, Value t) { return exp(log(x) + t); };
  EXPECT_THAT(value_at(differentiated(function_of(product), {1, 0}), {0, 0}),
              ::testing::AnyOf(1, ::testing::IsNan()));
}

TEST(Derivatives, AreNoFalseZeroAfterOneThatCouldNotBeHad) {
  const Kernel kernel = Kernel::of_expression("((x*t)^3)^(1/3); sqrt(t+x*t^1.5)", "x, t", "d(t,x), d(t,x,x)");
  EXPECT_THAT(kernel.at({1, 0}), ::testing::Each(::testing::IsNan()));
}

TEST(Derivatives, OfACotangentKeepTheirDigitsWhereItIsZero) {
  const Numbers found =
      Kernel::of_expression("t/tan(t)", "t", "d(t), d(t,t), d(t,t,t)").at({std::numbers::pi / 2});
  EXPECT_THAT(found, ::testing::Pointwise(::testing::DoubleNear(1e-14),
                                          {-std::numbers::pi / 2, -2.0, -std::numbers::pi}));
}

TEST(Derivatives, LookPastAMaskAlsoInPrintedText) {
  const ir::Function first = differentiated(function_of([](Value x, Value t) { return x * sqrt(t); }), {1});
  EXPECT_EQ(value_at(first, {0, 0}), 0);
  const Deck printed = Deck::of_text(ir::to_text(first), "f.dfir");
  EXPECT_EQ(printed.compile("f", "x, t", "f, d(x), d(t)").at({0, 4}), (Numbers{0, 0.25, 0}));
}

TEST(Derivatives, OfOrdinaryFormulasHaveNoMasks) {
  for (const Formula& formula : std::vector<Formula>{
           [](Value x, Value t) { return x * sin(t) * exp(-t); },
           [](Value x, Value t) { return x / (1 + t); },
           [](Value x, Value t) { return exp(-square(x - 0.3 * t) / 0.02); },
           [](Value x, Value t) { return sqrt(x * x + t * t); },
           [](Value x, Value t) { return pow(t, 2.7) * x + log(1 + t); },
       }) {
    const std::string text = ir::to_text(differentiated(function_of(formula), {1, 1}));
    EXPECT_THAT(text, ::testing::Not(::testing::HasSubstr("select")));
  }
}

/// The value and three derivatives by t, at t = 0.
Numbers at_start(const std::string& kind, const std::string& formula, const char* through_stage = nullptr) {
  Deck deck = Deck::of_text(fmt::format("FUNCT1:\n- {}: \"{}\"\n", kind, formula), "a.4C.yaml");
  if (through_stage) deck = Deck::of_text(deck.dump("FUNCT1", through_stage), "a.dfir");
  return deck.compile("FUNCT1", "t", "f, d(t), d(t,t)").at({0});
}

TEST(Derivatives, OfAPowerAtZeroAreThoseOf4C) {
  using ::testing::ElementsAre;
  const auto not_finite = ::testing::Truly([](double number) { return !std::isfinite(number); });
  for (const char* stage : {static_cast<const char*>(nullptr), "ir"}) {
    for (const char* kind : {"VARFUNCTION", "SYMBOLIC_FUNCTION_OF_TIME"}) {
      EXPECT_THAT(at_start(kind, "2+5*t^0.3+t", stage), ElementsAre(2, 1, 0));
      EXPECT_THAT(at_start(kind, "pow(t,0.5+t)", stage), ElementsAre(0, 0, 0));
      EXPECT_THAT(at_start(kind, "t^1+t^2", stage), ElementsAre(0, 1, 2));
      EXPECT_THAT(at_start(kind, "t^1.5", stage), ElementsAre(0, 0, INFINITY));
      EXPECT_THAT(at_start(kind, "sqrt(t)", stage), ElementsAre(0, INFINITY, not_finite));
    }
    const std::string kind = "SYMBOLIC_FUNCTION_OF_SPACE_TIME";
    EXPECT_THAT(at_start(kind, "t^1.5+t^2", stage), ElementsAre(0, 0, 2));
    EXPECT_THAT(at_start(kind, "t^0.5", stage), ElementsAre(0, INFINITY, not_finite));
    EXPECT_THAT(at_start(kind, "sqrt(t)^1.5", stage), ElementsAre(0, not_finite, not_finite));
  }
  EXPECT_THAT(Kernel::of_expression("t^0.3; t^1.5", "t", "d(t).0, d(t,t).1").at({0}),
              ::testing::Each(INFINITY));
}

TEST(Derivatives, Of4CsPowersCostTheValueNothing) {
  const Deck deck = Deck::of_text(
      "FUNCT1:\n- VARFUNCTION: a^0.3+a^-2\nFUNCT2:\n- SYMBOLIC_FUNCTION_OF_SPACE_TIME: x^1.7\n", "a.4C.yaml");
  for (const char* name : {"FUNCT1", "FUNCT2"})
    EXPECT_THAT(deck.dump(name, "optimized"), ::testing::Not(::testing::HasSubstr("select")));
}

}  // namespace
}  // namespace deckfn::testing
