#include "ir/text.h"

#include <gmock/gmock.h>

#include "ir/interpreter.h"
#include "ir/rebuild.h"
#include "ir/support/spelling.h"
#include "tests/ir/random_graph.h"
#include "tests/support/handles.h"

namespace deckfn::ir {
namespace {

using ::testing::HasSubstr;

Function parsed(const std::string& text) {
  return parse_text(std::make_shared<const Source>("a.dfir", text)).at(0).function;
}

std::string text_error(const std::string& body) {
  return testing::error_of(
      [&] { parsed("deckfn-ir 1\nfunction \"f\"\ninputs [ \"x\" ]\n%0 = input \"x\"\n" + body); });
}

TEST(Text, ParsesBackToTheSameGraph) {
  for (unsigned seed = 0; seed < 100; ++seed) {
    Function function = rebuild(testing::random_function(seed, 60, 6));
    function.checks.push_back({function.outputs[0], "a \"quoted\"\nline; \\ é", {"a b.dat", 1, 2}});
    const Function back = parsed(to_text(function));
    ASSERT_EQ(back.graph.size(), function.graph.size());
    for (NodeId id = 0; id < back.graph.size(); ++id) ASSERT_EQ(back.graph[id], function.graph[id]);
    EXPECT_EQ(back.checks, function.checks);
    EXPECT_EQ(to_text(back), to_text(function));
  }
}

// Users store this text, so it must open in every later release: never change it.
TEST(Text, ReadsVersion1) {
  const Function function = parsed(R"(deckfn-ir 1
function "f" repeats_component
  inputs [ "x" ]
  table @0 [ 1 2 ]
  table @1 [ 10 20 30 ]
  external $0 "kind" "a thing" texts [ "a\22" ] numbers [ 4 ] arguments 1 results 2 order 0 of 1
  %0 = input "x"  ; a comment
  %1 = count_up_to @0 %0
  %2 = lookup @1 %1
  %3 = callee $0
  %4 = argument %3 %2
  %5 = result 1 %4
  %6 = constant -inf
  %7 = less %6 %0
  check %7 "x is too low" "a.dat:1:1"
  output %5
end
)");
  const auto call = [](const External& external, std::span<const double> arguments) {
    return std::vector{0.0, arguments[0] + external.numbers[0]};
  };
  EXPECT_EQ(interpret(function, std::array{1.0}, Arithmetic::fused, call).outputs[0], 24);
  EXPECT_EQ(function.graph.externals()[0].texts[0], "a\"");
  EXPECT_TRUE(function.repeats_component);
}

TEST(Text, LocatesItsErrors) {
  EXPECT_THAT(text_error("%1 = add %0 %9"),
              HasSubstr("a.dfir:5:13: error: expected an earlier '%' label, not '%9'"));
  EXPECT_THAT(text_error("%1 = frobnicate %0"), HasSubstr("expected an operation"));
  EXPECT_THAT(text_error("%0 = neg %0"), HasSubstr("defined twice"));
  EXPECT_THAT(text_error("table @0 [ 2 1 ]\n%1 = count_below @0 %0"), HasSubstr("must be sorted"));
  EXPECT_THAT(text_error("table @0 [ ]\n%1 = lookup @0 %0"), HasSubstr("is empty"));
  EXPECT_THAT(text_error("%1 = result 0 %0"), HasSubstr("is not a call"));
  EXPECT_THAT(text_error("end"), HasSubstr("expected an output"));
  EXPECT_THAT(testing::error_of([] { parsed("deckfn-ir 2"); }), HasSubstr("reads IR version 1"));
}

TEST(Dot, KeepsNamesAsText) {
  Function function;
  function.name = "a\" [x]\\";
  function.add_output(function.add_input("\"]; evil"));
  EXPECT_THAT(to_dot(function), HasSubstr(R"(digraph "a\" [x]\\" {)"));
  EXPECT_THAT(to_dot(function), HasSubstr(R"(label="\"]; evil")"));
}

TEST(Span, CountsCharactersAndShowsOnlyPartOfALongLine) {
  const auto source = std::make_shared<const Source>(
      "a", "one\nσ\t= bad\n" + std::string(1000, 'x') + "!" + std::string(1000, 'y'), 10);
  const Span word{source, 9, 3};
  EXPECT_EQ(word.place().text(), "a:11:5");
  EXPECT_EQ(word.excerpt(), "  σ = bad\n      ^~~");
  const std::string cut = Span{source, 1013, 1}.excerpt();
  EXPECT_THAT(cut, HasSubstr("x!y"));
  EXPECT_LT(cut.size(), 250U);
}

TEST(Spelling, ReadsNumbersAndSuggestsNames) {
  EXPECT_EQ(parse_real("+.5"), 0.5);
  EXPECT_EQ(parse_real("-1e400"), -INFINITY);
  EXPECT_EQ(parse_real("0.001e-99999999999999999999"), 0);
  EXPECT_EQ(parse_real("5e-324"), 5e-324);
  for (const char* bad : {"", "+", "+-1", "1,5", "0x10", "1e"}) EXPECT_FALSE(parse_real(bad)) << bad;
  const std::vector<std::string> names = {"amplitude", "phase"};
  EXPECT_EQ(suggestion("Amplitdue", names), "; did you mean 'amplitude'?");
  EXPECT_EQ(suggestion("frequency", names), "");
  EXPECT_EQ(suggestion("a", std::vector<std::string>{"x"}), "");
}

}  // namespace
}  // namespace deckfn::ir
