#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/handles.h"

namespace deckfn::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

/// The value at a = 2, b = 3, c = 0.5.
double value_of(const std::string& expression, const std::string& output = "f") {
  return Kernel::of_expression(expression, "a[], b[], c", output).at({2, 3, 0.5})[0];
}

std::string refusal_of(const std::string& expression) {
  return error_of([&] { value_of(expression); });
}

TEST(FourcExpression, GroupsEveryOperatorToTheLeft) {
  EXPECT_EQ(value_of("a^b^2"), 64);
  EXPECT_EQ(value_of("12/a/b"), 2);
  EXPECT_EQ(value_of("b-a-1"), 0);
  EXPECT_EQ(value_of("b>a>1"), 0);
}

TEST(FourcExpression, MinusTakesAChainOfPowersAndNotTakesOneAtom) {
  EXPECT_EQ(value_of("-a^2"), -4);
  EXPECT_EQ(value_of("a^-b^a"), 1.0 / 512);
  EXPECT_EQ(value_of("a^-b*c"), 1.0 / 16);
  EXPECT_EQ(value_of("!a^0"), 1);
  EXPECT_EQ(value_of("a||0&&0"), 1);
  EXPECT_EQ(value_of("a==a<b"), 0);
}

TEST(FourcExpression, OperatorNamesAreFunctionsOnlyBeforeABracket) {
  EXPECT_EQ(value_of("sub(pow(a,b),gt(b,a))+logical_not(0)"), 8);
  EXPECT_EQ(Kernel::of_expression("div*2", "div").at({4})[0], 8);
}

TEST(FourcExpression, FollowsIeeeAtTheEdges) {
  EXPECT_EQ(value_of("heaviside(a-2)"), 0);
  EXPECT_EQ(value_of("heaviside(sqrt(-a))"), 0);
  EXPECT_EQ(value_of("sqrt(-a)&&1"), 1);
  EXPECT_EQ(value_of("1/(a-2)"), INFINITY);
  EXPECT_EQ(value_of("1e999"), INFINITY);
  EXPECT_EQ(value_of("1e-999"), 0);
  EXPECT_TRUE(std::isnan(value_of("0*sqrt(-a)")));
}

TEST(FourcExpression, DifferentiatesAsTheSolverDoesAtKinks) {
  EXPECT_EQ(value_of("fabs(a-2)", "d(a)"), 1);
  EXPECT_EQ(value_of("fabs(-(a-2))", "d(a)"), -1);
  EXPECT_EQ(value_of("sqrt(a-2)*b", "d(b)"), 0);
  EXPECT_EQ(value_of("(a-2)^1", "d(a,a)"), 0);
  EXPECT_EQ(value_of("(a-2)^2", "d(a,a)"), 2);
  EXPECT_EQ(value_of("(a-2)^(b-3)", "d(a)"), 0);
}

TEST(FourcExpression, SaysWhatToWriteForAForbiddenForm) {
  EXPECT_THAT(refusal_of("a**2"),
              AllOf(HasSubstr(":1:2: error"), HasSubstr("write '^'"), HasSubstr("   ^~")));
  EXPECT_THAT(refusal_of("SIN(a)"), HasSubstr("did you mean 'sin'?"));
  EXPECT_THAT(refusal_of("abs(a)"), HasSubstr("did you mean 'fabs'?"));
  EXPECT_THAT(refusal_of("a*.5"), HasSubstr("write '0.5'"));
  EXPECT_THAT(refusal_of("5.*a"), HasSubstr("write '5.0'"));
  EXPECT_THAT(refusal_of("1d-3"), HasSubstr("with 'e'"));
  EXPECT_THAT(refusal_of("2a"), HasSubstr("a product needs '*'"));
  EXPECT_THAT(refusal_of("+a"), HasSubstr("no unary '+'"));
  EXPECT_THAT(refusal_of("a=b"), HasSubstr("write '=='"));
  EXPECT_THAT(refusal_of("a\u2212b"), HasSubstr("ASCII '-'"));
  EXPECT_THAT(refusal_of("a\u00A0+b"), HasSubstr("no-break space"));
  EXPECT_THAT(refusal_of("atan2(a)"), HasSubstr("takes 2 arguments, not 1"));
  EXPECT_THAT(refusal_of("sin*2"), HasSubstr("needs '('"));
  EXPECT_THAT(refusal_of("(a"), HasSubstr("expected ')'"));
  EXPECT_THAT(refusal_of(" "), HasSubstr("empty"));
}

TEST(FourcExpression, RefusesDeepNestingWithAShortMessage) {
  for (const char opener : {'(', '-', '!'}) {
    const std::string message = refusal_of(std::string(1'000'000, opener) + "a");
    EXPECT_THAT(message, HasSubstr("nested deeper"));
    EXPECT_LT(message.size(), 500U);
  }
}

}  // namespace
}  // namespace deckfn::testing
