#include "ir/differentiate.h"

#include <gmock/gmock.h>

#include "ir/interpreter.h"
#include "tests/support/handles.h"

namespace deckfn::ir {
namespace {

/// The derivative of that order of `formula`, at `point`.
double derivative_at(const std::function<Value(Value)>& formula, double point, std::size_t order = 1) {
  Function function;
  function.add_output(formula(function.add_input("x")));
  for (std::size_t lower = 0; lower < order; ++lower) function = with_derivatives(function, {&lower, 1}, 0);
  return interpret(function, {&point, 1}).outputs.back();
}

TEST(Differentiate, EveryOperationAgreesWithDifferences) {
  for (auto op = Op::add; op <= Op::hypot; op = static_cast<Op>(static_cast<int>(op) + 1)) {
    const auto formula = [&](Value x) {
      return apply(op, (op == Op::acosh ? 2.0 : 0.0) + x * x, 0.23 * x + 0.01, sin(x));
    };
    for (std::size_t order = 1; order <= 3; ++order) {
      constexpr double step = 1e-6;
      const double difference =
          (derivative_at(formula, 0.7 + step, order - 1) - derivative_at(formula, 0.7 - step, order - 1)) /
          (2 * step);
      EXPECT_NEAR(derivative_at(formula, 0.7, order), difference, 1e-7 * (1 + std::abs(difference)))
          << info(op).name << ", order " << order;
    }
  }
}

TEST(Differentiate, ReachesHighOrders) {
  EXPECT_NEAR(derivative_at([](Value x) { return exp(2 * x); }, 0, 12), 4096, 1e-9);
  EXPECT_EQ(derivative_at([](Value x) { return pow(x, 7); }, 0, 7), 5040);
}

TEST(Differentiate, ABranchNotTakenLeaksNothing) {
  EXPECT_EQ(derivative_at([](Value x) { return select(x > 0, sqrt(x), 3 * x); }, -1), 3);
  EXPECT_EQ(derivative_at([](Value x) { return sqrt(select(x > 0, x, 0)); }, -1), 0);
  EXPECT_EQ(derivative_at([](Value x) { return pow(select(x > 0, x, 0), 1.5); }, -1, 2), 0);
}

TEST(Differentiate, TanhKeepsItsDigitsInTheTails) {
  const auto formula = [](Value x) { return apply(Op::tanh, x); };
  EXPECT_NEAR(derivative_at(formula, 30) * std::cosh(30) * std::cosh(30), 1, 1e-14);
  EXPECT_EQ(derivative_at(formula, -1000, 2), 0);
}

TEST(Differentiate, WorksInPlaceOnValues) {
  Function function;
  const Value x = function.add_input("x");
  const Value y = function.add_input("y");
  function.add_output(derivative(derivative(x * x * y * y, x), y));
  EXPECT_EQ(interpret(function, std::array{3.0, 5.0}).outputs[0], 60);
}

TEST(Differentiate, OutsideCodeHasOnlyTheOrdersThatItOffers) {
  const auto formula = [](Value x) {
    External external{"library", "the routine 'heat'", {}, {}, 1, 1};
    return Value(*x.graph(), x.graph()->call(external, std::array{x.in(*x.graph())})[0]);
  };
  EXPECT_THAT(testing::error_of([&] { derivative_at(formula, 1); }),
              ::testing::HasSubstr("the routine 'heat' has no derivative"));
}

}  // namespace
}  // namespace deckfn::ir
