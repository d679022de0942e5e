#include "tests/frontend/fourc/support.h"

namespace deckfn::testing {
namespace {

TEST(FourcKinds, ComponentsShareVariablesAndASingleOneRepeats) {
  const Deck two =
      legacy("FUNCTION a*x\nCOMPONENT 1 FUNCTION a*y\nVARIABLE 0 NAME a TYPE expression DESCRIPTION t^2");
  EXPECT_THAT(two.compile("FUNCT1", space_time, "f, d(t)").at({1, 2, 0, 3}), ElementsAre(9, 18, 6, 12));
  EXPECT_THAT(error_of([&] { two.compile("FUNCT1", space_time, "f[3]"); }), HasSubstr("has 2 components"));
  EXPECT_THAT(legacy("FUNCTION z").compile("FUNCT1", "z", "f[3]").at({4}), ElementsAre(4, 4, 4));
}

TEST(FourcKinds, InputsAndLowerIdsWinAClashWithAWarning) {
  const std::string variables =
      "VARIABLE 9 NAME x TYPE expression DESCRIPTION 9\nVARIABLE -4 NAME x TYPE expression DESCRIPTION 4\n"
      "VARIABLE 1 NAME t TYPE expression DESCRIPTION 100\n";
  const Deck of_time = legacy("SYMBOLIC_FUNCTION_OF_TIME x+t\n" + variables);
  EXPECT_THAT(inputs_of(of_time), ElementsAre("t"));
  EXPECT_THAT(over_time(of_time, {1}), ElementsAre(5));
  EXPECT_THAT(findings(of_time), HasSubstr("warning: VARIABLE 9 is never used"));
  EXPECT_THAT(legacy("FUNCTION x+t\n" + variables).compile("FUNCT1", "x, t").at({20, 1}), ElementsAre(21));
}

TEST(FourcKinds, AVarfunctionTakesItsFreeNamesInOrder) {
  for (const Deck& deck : {
           legacy("COMPONENT 0 VARFUNCTION T*t+x*phi1^2 NUMCONSTANTS 3 CONSTANTS t 2 unused 0 x .5"),
           yaml("FUNCT1: [{VARFUNCTION: T*t+x*phi1^2, NUMCONSTANTS: null, CONSTANTS: {t: 2, x: 0.5}}]"),
           yaml("FUNCT1:\n- VARFUNCTION: T*t+x*phi1^2\n  PARAMETERS:\n  - {NAME: t, value: {constant: 2}}\n"
                "  - {NAME: x, value: {constant: 0.5}}"),
       }) {
    EXPECT_THAT(inputs_of(deck), ElementsAre("T", "phi1"));
    EXPECT_THAT(deck.compile("FUNCT1", "T, phi1", "f, d(phi1)").at({3, 4}), ElementsAre(14, 4));
  }
  EXPECT_THAT(inputs_of(legacy("VARFUNCTION pi*c NUMCONSTANTS 0")), ElementsAre("c"));
}

TEST(FourcKinds, APolynomialStartsWithItsLowestPower) {
  for (const Deck& deck :
       {legacy("FASTPOLYNOMIAL NUMCOEFF 3 COEFF 1. -3 +2"),
        yaml("FUNCT1: [{COMPONENT: null, FASTPOLYNOMIAL: {COEFF: [1, -3, 2], NUMCOEFF: 3}}]")})
    EXPECT_THAT(deck.compile("FUNCT1", "x", "f, d(x), d(x,x)").at({3}), ElementsAre(10, 9, 4));
}

TEST(FourcKinds, ASplineIsNaturalSmoothAndBounded) {
  const Scratch folder;
  folder.write("parts/curve.csv", "\xEF\xBB\xBF# x,y\r\n0, 1\r\n\r\n 1 ,3\r\n# between\r\n3,2\r\n3.5,-1");
  folder.write("parts/spline.dat", "--FUNCT1\nCUBIC_SPLINE_FROM_CSV CSV curve.csv");
  const Kernel spline = Deck::open(folder.write("main.yaml", "INCLUDES: [parts/spline.dat]"))
                            .compile("FUNCT1", "x[]", "f, d(x), d(x,x)");
  const auto at_rows = spline.over({{0, 1, 3, 3.5}});
  EXPECT_THAT(at_rows[0], Pointwise(DoubleNear(1e-14), Numbers{1, 3, 2, -1}));
  EXPECT_NEAR(at_rows[2].front(), 0, 1e-13);
  EXPECT_NEAR(at_rows[2].back(), 0, 1e-13);
  for (const double row : {1, 3})
    EXPECT_THAT(spline.at({row - 1e-9}), Pointwise(DoubleNear(1e-7), spline.at({row + 1e-9})));
  for (const double outside : {-1e-300, 3.5000000000000004})
    EXPECT_THAT(error_of([&] { spline.at({outside}); }), HasSubstr("covers only x from 0 to 3.5"));
}

TEST(FourcKinds, AFaultInASplinesFileIsPlacedThere) {
  const Scratch folder;
  const std::string deck = folder.write("deck.dat", "--FUNCT1\nCUBIC_SPLINE_FROM_CSV CSV curve.csv");
  EXPECT_THAT(findings(Deck::open(deck)), AllOf(HasSubstr("deck.dat:2:27"), HasSubstr("curve.csv")));
  for (const Refusal& refusal : std::vector<Refusal>{{"x,y\n0,1\n1,2", "curve.csv:1:1"},
                                                     {"0,1\n1,2,3", "curve.csv:2:1"},
                                                     {"0,5;1,5\n1;2", "decimal points"},
                                                     {"0,1\n1,nan", "curve.csv:2:3"},
                                                     {"0,1\n0,2", "must increase strictly"},
                                                     {"0,1", "at least two rows"}}) {
    folder.write("curve.csv", refusal.text);
    EXPECT_THAT(findings(Deck::open(deck)), HasSubstr(refusal.message));
  }
}

TEST(FourcKinds, RefusesAFaultyLegacyLine) {
  expect_refusals(
      legacy,
      {
          {"FUNCTION x + 1", "2:12: error: FUNCT1: unexpected '+'; an expression is one word"},
          {"FUNCTION x+\\\n1", "does not continue"},
          {"FUNCTION\u00A0x", "2:9: error: FUNCT1: a no-break space"},
          {"# note\nFUNCTION x", "a comment starts with '//'"},
          {"function x", "did you mean 'FUNCTION'?"},
          {"FUNCT 1 EXPR 0 0 0 FUNCTION x", "old form"},
          {"SYMBOLIC_FUNCTION_OF_TIME x", "'x' is not defined"},
          {"COMPONENT 1 FUNCTION x", "expected COMPONENT 0"},
          {"FUNCTION x\nFUNCTION y", "expected COMPONENT 1"},
          {"FUNCTION x\nCOMPONENT 1 SYMBOLIC_FUNCTION_OF_TIME t", "one kind"},
          {"VARIABLE 0 NAME a TYPE expression DESCRIPTION t", "needs an expression"},
          {"VARIABLE 0 NAME a TYPE expression DESCRIPTION t\nFUNCTION a", "before the first VARIABLE"},
          {"VARFUNCTION a\nVARIABLE 0 NAME a TYPE expression DESCRIPTION t", "must be alone"},
          {"VARFUNCTION a NUMCONSTANTS 2 CONSTANTS a 1", "CONSTANTS has 1"},
          {"VARFUNCTION a NUMCONSTANTS 2 CONSTANTS a 1 a 2", "'a' two values"},
          {"VARFUNCTION a NUMCONSTANTS 1 CONSTANTS a 1/2", "not '1/2'"},
          {"FASTPOLYNOMIAL NUMCOEFF 3 COEFF 1 2", "COEFF has 2"},
      });
}

TEST(FourcKinds, RefusesAFaultyYamlItem) {
  expect_refusals(yaml,
                  {
                      {"FUNCT1: [{FUNCTION: x, COLOUR: red}]", "no key 'COLOUR'"},
                      {"FUNCT1: [{CONSTANTS: {a: 1}, VARFUNCTON: a}]", "did you mean 'VARFUNCTION'?"},
                      {"FUNCT1: [{A: 1, EXPR: {}}]", "is not supported"},
                      {"FUNCT1: [{FUNCTION: }]", "empty"},
                      {"FUNCT1: [[1]]", "must be a map"},
                      {"FUNCT1: [{VARFUNCTION: a, PARAMETERS: [{NAME: a, value: {from_file: a.json}}]}]",
                       "by mesh element"},
                  });
}

TEST(FourcKinds, ReportsEveryFaultOnceAndInOrder) {
  EXPECT_THAT(places(legacy("FUNCTION a\nVARIABLE 0 NAME\u00A0a TYPE expression DESCRIPTION t")),
              ElementsAre("3:16"));
  const Deck deck = legacy(
      "FUNCTION p*q*p*a*b\n"
      "COMPONENT 2 FUNCTION 2x\n"
      "COMPONENT 3 FUNCTION x + 1\n"
      "COMPONENT 4 FUNCTION c\n"
      "VARIABLE 0 NAME a TYPE linearinterpolation NUMPOINTS 2 TIMES 1 0 VALUES 1 PERIODIC T1 0\n"
      "VARIABLE 1 NAME b TYPE expression DESCRIPTON t\n"
      "VARIABLE 2 NAME c TYPE multifunction NUMPOINTS 3 TIMES 0 1 2 DESCRIPTION x t**2\n");
  EXPECT_THAT(places(deck), ElementsAre("2:10", "2:12", "3:11", "3:23", "4:24", "6:64", "6:66", "6:75",
                                        "7:35", "8:74", "8:77"));
}

}  // namespace
}  // namespace deckfn::testing
