// What a formula has beyond muparser, and its messages.
#include <cmath>
#include <numbers>

#include "tests/frontend/formula/formulas.h"
#include "tests/support/scratch.h"

namespace deckfn::testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::vector<std::string> inputs_of(const std::string& text) {
  const Deck deck = Deck::of_text(text, "f", formula_options());
  const deckfn_function_info& info = deck.describe("f");
  return {info.inputs, info.inputs + info.input_count};
}

std::string repeated(const std::string& text, std::size_t count) {
  std::string all;
  while (count-- > 0) all += text;
  return all;
}

TEST(Formula, IsChosenByTheDialectAnd4CStaysTheDefault) {
  EXPECT_EQ(formula("2^3^2").at({0, 0})[0], 512);
  EXPECT_EQ(Kernel::of_expression("2^3^2", "x").at({0})[0], 64);
  EXPECT_EQ(formula("-2^-2*4").at({0, 0})[0], -1);
}

TEST(Formula, LocalsNeedNoDeclarationAndReachLaterComponents) {
  const std::string text = "r = sqrt (x^2\n + y^2),\tsum = 2*r, sum/pi; y/r;";
  EXPECT_THAT(formula(text).at({3, 4}), ElementsAre(10 / std::numbers::pi, 0.8));
  EXPECT_THAT(inputs_of("k = b + a, k = k*c, k + b"), ElementsAre("b", "a", "c"));
  EXPECT_THAT(inputs_of("x > 0 ? (u = 2)*u : (u = 3), u"), ElementsAre("x"));
  EXPECT_THAT(inputs_of("x > 0 ? (u = 2) : 3, u"), ElementsAre("x", "u"));
  EXPECT_EQ(formula("pi = 3, x&&y&&pi==3").at({1, 1})[0], 1);
}

TEST(Formula, TheCallersConstantsAreNoInputs) {
  const Options options = formula_options();
  ok(deckfn_options_set_constant(options.get(), "max", 4));
  ok(deckfn_options_set_constant(options.get(), "pi", 3));
  EXPECT_EQ(Kernel::of_expression("max(x, max)*pi", "x", "f", options).at({1})[0], 12);
  EXPECT_THAT(error_of([&] { Kernel::of_expression("max = 1", "x", "f", options); }),
              HasSubstr("is a constant"));
  EXPECT_EQ(deckfn_options_set_constant(options.get(), "2a", 1), DECKFN_ERROR_ARGUMENT);
}

TEST(Formula, TheBranchNotTakenHasNoEffect) {
  for (const char* text : {"if(x > 0, sqrt(x), 2*x)", "x > 0 ? sqrt(x) : 2*x", "min(2*x, sqrt(x))"})
    EXPECT_THAT(formula(text, "x[]", "f, d(x), d(x,x)").at({-1}), ElementsAre(-2, 2, 0)) << text;
}

TEST(Formula, SaysWhatToWrite) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"x**2", "1:2: error: f: '**' cannot stand in a formula; write '^'"},
      {"2x", "1:2: error: f: expected an operator, not 'x'; a product needs '*'"},
      {"a(x + 1)", "a product needs '*'"},
      {"1 +\n Sin(x)", "2:2: error: f: there is no function 'Sin'; write 'sin'"},
      {"arctan(x)", "write 'atan'"},
      {"1 \u2212 x", "write the ASCII '-'"},
      {"1d-3", "an exponent is written with 'e'"},
      {"sin x", "needs '('"},
      {"!x", "write 'a == 0'"},
      {"x + 1 = 2", "write '=='"},
      {"rand()", "the same value for the same inputs"},
      {"rand_seed(1)", "the same value for the same inputs"},
      {"if(x, 1)", "takes 3 arguments, not 2"},
      {"x ? 1", "expected ':'"},
      {"(1,5)", "a decimal point is '.'"},
      {"x;;y", "expected a number"},
      {"1e999", "too large"},
      {" ", "is empty"},
  };
  for (const auto& [text, message] : cases)
    EXPECT_THAT(error_of([&text = text] { formula(text); }), HasSubstr(message));
}

TEST(Formula, WarnsOfLikelySlips) {
  const auto warning = [](const std::string& text) -> std::string {
    const Kernel kernel = formula(text);
    const deckfn_diagnostic* first = *deckfn_kernel_warnings(kernel.get());
    return first ? first->text : "";
  };
  EXPECT_THAT(warning("1 < x + 1 < 3"), AllOf(HasSubstr("1:11: warning"), HasSubstr("a < x && x < b")));
  EXPECT_THAT(warning("1,5*x"), HasSubstr("a decimal point is '.'"));
  EXPECT_EQ(warning("a = 1, (a < x) < 3 && y < 2"), "");
}

TEST(Formula, IsLongButNotEndless) {
  EXPECT_EQ(formula(repeated("x + ", 30'000) + "y").at({1, 5})[0], 30'005);
  EXPECT_EQ(formula(repeated("x < 0 ? 1 : ", 5'000) + "y").at({1, 5})[0], 5);
  EXPECT_EQ(formula(repeated("(", 200) + "x" + repeated(")", 200)).at({1, 5})[0], 1);
  std::string branches;
  for (int k = 0; k < 3'000; ++k) branches += "1 ? a" + std::to_string(k) + " = 1 : ";
  for (const std::string& text : {repeated("(", 201), repeated("x ? ", 201), repeated("1;", 10'001),
                                  repeated("1^", 9'000'000), branches + "0"})
    EXPECT_THAT(error_of([&] { formula(text); }), HasSubstr("the limit of")) << text.substr(0, 20);
}

TEST(Formula, TakesThePlaceOfADeckInTheCommand) {
  const Scratch scratch;
  EXPECT_EQ(scratch.run("deckfn eval -e '-max(x, 1); 2^3^2' --at x=0:2:2").out,
            "x,f0,f1\n0,-1,512\n2,-2,512\n");
  EXPECT_THAT(scratch.run("deckfn dump -e 'erf(x)'").out, HasSubstr("erf"));
  EXPECT_THAT(scratch.run("deckfn plot -e 'erf(x)' --at x=0:1:9 -o -").out, HasSubstr("<svg"));
  EXPECT_EQ(
      scratch.run("deckfn emit -e 'min(x, t)' -o a.so --cpu baseline && deckfn eval a.so f --at x=3,t=2").out,
      "x,t,f0\n3,2,2\n");
  EXPECT_EQ(scratch.run("deckfn eval -e 2x --at x=1").exit_code, 1);
  for (const char* call : {"eval", "eval a.so", "eval a.so f -e x", "dump", "emit -o b.so", "plot a.so",
                           "eval -e x --dialect 4c"})
    EXPECT_EQ(scratch.run(std::string("deckfn ") + call).exit_code, 2) << call;
}

}  // namespace
}  // namespace deckfn::testing
