#include <gmock/gmock.h>

#include "tests/support/scratch.h"

namespace deckfn::testing {
namespace {

struct Pasted {
  const char* file;
  std::string text;
  const char* advice;
};

void expect_advice(int exit_code, std::initializer_list<Pasted> decks) {
  const Scratch scratch;
  scratch.write("errors.csv", "0,0\n#DIV/0!,1\n#1,2\n2,3\n");
  for (const Pasted& deck : decks) {
    scratch.write(deck.file, deck.text);
    const CommandResult result = scratch.run(std::string("deckfn check ") + deck.file);
    EXPECT_EQ(result.exit_code, exit_code) << deck.text;
    EXPECT_THAT(result.err, ::testing::HasSubstr(deck.advice)) << deck.text;
  }
}

constexpr const char* minus = "a Unicode minus, so write the ASCII '-'";
constexpr const char* blank = "write a plain blank";

std::string polynomial(const std::string& rest) {
  return "&FUNCTION name='f' type='polynomial' " + rest + " /\n";
}
std::string path(const std::string& command) {
  return "&TOOLPATH name='p' command_string='[" + command + "]' /\n";
}
std::string constant(const std::string& value) {
  return "functions: [{label: 'f', constant: {value: " + value + "}}]";
}
std::string julia(const std::string& body) {
  return "functions: [{label: 'f', custom_julia: {return_type: 'scalar', julia_function: {function_name: "
         "'f', "
         "function_body: 'f(p, t) = " +
         body + "'}}}]";
}

TEST(LookAlikes, AnErrorSaysWhatToWrite) {
  expect_advice(
      1, {{"a.dat", "--FUNCT1\nFUNCTION t\u22121\n", minus},
          {"a.dat", "--FUNCT1\nFASTPOLYNOMIAL NUMCOEFF 1 COEFF \u22121\n", minus},
          {"a.dat", "--FUNCT1\nFASTPOLYNOMIAL NUMCOEFF 1 COEFF 1,5D-3\n", "write '1.5e-3'"},
          {"a.dat", "--FUNCT1\nFUNCTION t\n\x1A", "end-of-file mark, so remove that"},
          {"a.yaml", "FUNCT1:\n\u00A0\u00A0- FUNCTION: t\n", blank},
          {"a.yaml", "FUNCT1:\u00A0\n  - FUNCTION: t\n", blank},
          {"a.yaml", "FUNCT1:\n  \u2013 FUNCTION: t\n", "a dash, so write the ASCII '-'"},
          {"a.yaml", "FUNCT1:\n  - FUNCTION: \u201Ct\u201D\n", "a curly quote, so write the ASCII '\"'"},
          {"a.inp", polynomial("poly_coefficients=\u22121 poly_exponents=1"), minus},
          {"a.inp", polynomial("poly_coefficients=1 poly_exponents=\u22121"), minus},
          {"a.inp", polynomial("\n\u00A0poly_coefficients=1 poly_exponents=1"), blank},
          {"a.inp", "&FUNCTION name=\u2018f\u2019 /\n", "a curly quote, so write the ASCII \"'\""},
          {"a.inp", path("[\"dwell\", .5]"), "write '0.5'"},
          {"a.inp", path("[\"dwell\", +1.d3]"), "write '1.0e3'"},
          {"a.inp", path("[\"moverel\", [\u22121, 0, 0], 1]"), minus},
          {"a.iga", constant("\u22121"), minus},
          {"a.iga", constant("1.0D-3"), "write '1.0e-3'"},
          {"a.iga", julia("t\u20131"), "a dash, so write the ASCII '-'"},
          {"a.iga", julia("1.0D-3*t"), "write an exponent with 'e'"},
          {"a.dfir", "deckfn-ir 1 function \"f\" inputs [ ] %0 = constant \u22121", minus}});
}

TEST(LookAlikes, WhatTheSolverSkipsByASlipGetsAWarning) {
  expect_advice(
      0, {{"a.dat", "--Funct1\nFUNCTION t\n", "1:1: warning: 4C does not take this for the section FUNCT1"},
          {"a.dat", "--FUNCT1\u00A0\nFUNCTION t\n", blank},
          {"a.dat", "--FUNCT1\xA0\nFUNCTION t\n", blank},
          {"a.dat", "--TITLE\n\u2013\u2013FUNCT1\nFUNCTION t\n", "a dash"},
          {"a.dat", "--TITLE\n\uFEFF--INCLUDES\nb.dat\n", "INCLUDES; it has a byte-order mark"},
          {"a.yaml", "funct1:\n  - FUNCTION: t\n", "FUNCT1; write the name in capitals"},
          {"a.dat", "--FUNCT1\nCUBIC_SPLINE_FROM_CSV CSV errors.csv\n", "errors.csv:2:1: warning"},
          {"a.inp", "\u00A0&FUNCTION name='f' /\n", "this line starts no group; it has a no-break space"},
          {"a.inp", "&FUNCTION\u00A0name='f' /\n", blank}});
}

TEST(LookAlikes, AskingForASkippedSectionPointsAtIt) {
  const Scratch scratch;
  scratch.write("a.dat", "--TITLE\n--funct1\nFUNCTION t\n");
  EXPECT_THAT(scratch.run("deckfn eval a.dat FUNCT1 --at t=1").err,
              ::testing::HasSubstr("a.dat:2:1: error: 4C does not take this for the section FUNCT1"));
}

}  // namespace
}  // namespace deckfn::testing
