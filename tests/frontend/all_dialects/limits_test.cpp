#include <gmock/gmock.h>

#include "tests/support/sanitizer.h"
#include "tests/support/scratch.h"
#include "tests/support/text.h"

namespace deckfn::testing {
namespace {

using ::testing::HasSubstr;

/// A sanitizer reserves terabytes of addresses.
constexpr std::string_view memory_cap = is_sanitized || is_emulated ? "" : "ulimit -v 2000000; ";

std::string numbered(std::string_view before, std::string_view after, std::size_t count) {
  std::string all;
  for (std::size_t i = 1; i <= count; ++i) all.append(before).append(std::to_string(i)).append(after);
  return all;
}

class Limits : public ::testing::Test {
 protected:
  /// What `deckfn check` says of a deck when it has 2 GB. It must refuse the deck, and briefly.
  std::string refusal(const std::string& name, const std::string& text) {
    scratch.write(name, text);
    const CommandResult result = scratch.run(std::string(memory_cap) + "deckfn check " + name);
    EXPECT_EQ(result.exit_code, 1);
    EXPECT_LT(result.err.size(), 500U);
    return result.err;
  }

  Scratch scratch;
};

TEST_F(Limits, OnTheSizeOfASection) {
  const std::string comment(std::size_t{64} << 20, 'c');
  EXPECT_THAT(refusal("a.dat", "\n--FUNCT1\n//" + comment),
              HasSubstr("the section at line 2 is longer than the limit of 67108864 bytes"));
  EXPECT_THAT(refusal("a.dat", "--FUNCT1\nFASTPOLYNOMIAL NUMCOEFF 9000000 COEFF" + repeated(" 1", 9'000'000)),
              HasSubstr("FUNCT1: the section holds more than the limit of 2500000 words"));
  EXPECT_THAT(refusal("a.dat", "--FUNCT1\n" + repeated("FUNCTION x\n", 250'001)),
              HasSubstr(":250002:1: error: FUNCT1: the section has more than the limit of 250000 items"));
}

TEST_F(Limits, OnValuesInEveryNotation) {
  const std::string values = repeated("1,", 9'000'000);
  const auto too_many = HasSubstr("more than the limit of 2500000 ");
  EXPECT_THAT(refusal("a.yaml", "FUNCT1:\n- {FASTPOLYNOMIAL: {COEFF: [" + values + "]}}\n"), too_many);
  EXPECT_THAT(refusal("a.yaml", "functions:\n" + repeated("- 1\n", 2'500'001)), too_many);
  EXPECT_THAT(refusal("a.iga", "functions: [" + values + "]"), too_many);
  EXPECT_THAT(
      refusal("a.dfir", R"(deckfn-ir 1 function "f" inputs [ ] table @0 [ )" + repeated("1 ", 9'000'000)),
      too_many);
}

TEST_F(Limits, OnYamlBracketsButNotThoseOfComments) {
  EXPECT_THAT(refusal("a.yaml", "FUNCT1: " + repeated("[", 9'000'000)),
              HasSubstr("a.yaml:1:209: error: FUNCT1: values are nested deeper than the limit of 200"));
  EXPECT_THAT(refusal("a.yaml", "FUNCT1:\n" + repeated("- ", 201) + "x\n"), HasSubstr("the limit of 200"));
  scratch.write("a.yaml", "FUNCT1:\n" + repeated("  # t in [0, 1)\n", 1000) + "  - FUNCTION: t\n");
  EXPECT_EQ(scratch.run("deckfn eval a.yaml FUNCT1 --at t=2").out, "t,f0\n2,2\n");
}

TEST_F(Limits, OnFunctionsInEveryDialect) {
  constexpr std::size_t count = 250'001;
  const auto too_many = HasSubstr("more than the limit of 250000 ");
  EXPECT_THAT(refusal("a.dat", numbered("--FUNCT", "\n", count)), too_many);
  EXPECT_THAT(refusal("a.yaml", numbered("FUNCT", ":\n", count)), too_many);
  EXPECT_THAT(refusal("a.json", "{" + numbered("\"FUNCT", "\": [],", count) + "}"), too_many);
  EXPECT_THAT(refusal("a.inp", repeated("&FUNCTION /\n", count)), too_many);
  EXPECT_THAT(refusal("a.iga", "functions: [" + numbered("{label: 'f", "'},", count) + "]"), too_many);
  const std::string body = R"(" inputs [ ] %0 = constant 1 output %0 end )";
  EXPECT_THAT(refusal("a.dfir", "deckfn-ir 1 " + numbered("function \"f", body, count)), too_many);
}

TEST_F(Limits, OnTheSizeOfAFunction) {
  EXPECT_THAT(refusal("a.dat", "--FUNCT1\nFUNCTION x" + repeated("+x", 2'000'000)),
              HasSubstr("FUNCT1: the function needs more than the limit of 2000000 operations"));
  EXPECT_THAT(refusal("a.dat", "--FUNCT1\nVARFUNCTION 0" + numbered("+a", "", 10'001)),
              HasSubstr("the limit of 10000 inputs"));
  EXPECT_THAT(refusal("a.dat", "--FUNCT1\nFUNCTION x\n" + numbered("COMPONENT ", " FUNCTION x\n", 10'000)),
              HasSubstr("the limit of 10000 components"));
  std::string externals;
  for (int i = 0; i <= 1000; ++i) {
    externals += "external $" + std::to_string(i) + R"( "library" "" texts [ ] numbers [ )" +
                 std::to_string(i) + " ] arguments 0 results 1 order 0 of 0\n";
  }
  EXPECT_THAT(refusal("a.dfir", "deckfn-ir 1 function \"f\" inputs [ ]\n" + externals),
              HasSubstr(":1002:1: error: the function calls more than the limit of 1000 externals"));
}

TEST_F(Limits, AFaultIsPlacedPastManyLinesAndWideCharacters) {
  EXPECT_THAT(refusal("a.yaml", "FUNCT1:" + repeated("\n", 5000) + "- {CONSTANTS: {" + repeated("é", 900) +
                                    ": 1}, VARFUNCTION: ?}"),
              HasSubstr("a.yaml:5001:935: error"));
}

}  // namespace
}  // namespace deckfn::testing
