#include <cmath>

#include "tests/frontend/truchas/decks.h"

namespace deckfn::testing {
namespace {

std::string scalar_table(const std::string& data, const std::string& interp, const std::string& extrap) {
  return group_f(
      "FUNCTION", "tabular",
      "tabular_data = " + data + " tabular_interp = '" + interp + "' tabular_extrap = '" + extrap + "'");
}

TEST(TruchasPolynomial, TakesExponentsInAnyOrderAboutItsReference) {
  const std::string deck =
      group_f("FUNCTION", "Polynomial",
              "poly_coefficients = 1 2 3 4 5 8 poly_exponents(1,:) = 7 0 -1 2 2 -3 poly_refvars = 1");
  EXPECT_EQ(curve_of(deck, {3})[0], 128 + 2 + 1.5 + 36 + 1);
  EXPECT_DOUBLE_EQ(curve_of(deck, {3}, "d(v1)")[0], (7 * 64) - 0.75 + 36 - 1.5);
  EXPECT_FALSE(std::isfinite(curve_of(deck, {1})[0]));
}

TEST(TruchasPolynomial, HasAsManyInputsAsRowsOfExponents) {
  const Deck deck =
      truchas_deck(group_f("FUNCTION", "polynomial",
                           "poly_coefficients = 2, -3  poly_exponents(:,1) = 0, 0\n"
                           "poly_exponents(:,2) = 2, -1  poly_exponents(5,3) = 1  poly_refvars = 1"));
  EXPECT_EQ(deck.describe("f").input_count, 2U);
  EXPECT_STREQ(deck.describe("f").kind, "FUNCTION polynomial");
  EXPECT_THAT(deck.compile("f", "v2=p, v1=T[]", "f, d(T), d(v2), d(T,p)").at({4, 3}),
              ElementsAre(-1, -3, 0.75, 0.75));
  EXPECT_EQ(deck.compile("f", "v1, v2").at({1, 4})[0], 2);
}

TEST(TruchasTable, HoldsOrExtendsItsEnds) {
  const Numbers s = {-1, 0, 0.5, 1, 2, 3, 5};
  const std::string held = scalar_table("0 1  1 3  3 2", "linear", "nearest");
  const std::string extended = scalar_table("0 1  1 3  3 2", "Linear", "LINEAR");
  EXPECT_THAT(curve_of(held, s), ElementsAre(1, 1, 2, 3, 2.5, 2, 2));
  EXPECT_THAT(curve_of(held, s, "d(v1)"), ElementsAre(0, 2, 2, -0.5, -0.5, -0.5, 0));
  EXPECT_THAT(curve_of(held, {-infinite, infinite, undefined}), ElementsAre(1, 2, IsNan()));
  EXPECT_THAT(curve_of(extended, s), ElementsAre(-1, 1, 2, 3, 2.5, 2, 1));
  EXPECT_THAT(curve_of(extended, {-1, 5}, "d(v1)"), ElementsAre(2, -0.5));
  EXPECT_THAT(curve_of(scalar_table("0 4  1 4", "linear", "nearest"), {infinite, undefined}),
              ElementsAre(4, IsNan()));
}

TEST(TruchasTable, AkimaReproducesAParabolaOnEvenKnots) {
  const std::string deck = scalar_table("0 0  2 4  4 16  6 36", "Akima", "linear");
  EXPECT_THAT(curve_of(deck, {0.5, 3, 5.5, 7, -1}), near_to({0.25, 9, 30.25, 48, 0}));
  EXPECT_THAT(curve_of(deck, {3, 7}, "d(v1)"), near_to({6, 12}));
  EXPECT_THAT(curve_of(deck, {3, 7, -1}, "d(v1,v1)"), near_to({2, 0, 0}));
  EXPECT_EQ(curve_of(deck, {infinite})[0], infinite);
  EXPECT_THAT(curve_of(scalar_table("0 1  2 2", "akima", "nearest"), {-infinite, 1, 9}),
              ElementsAre(1, 1.5, 2));
}

TEST(TruchasTable, AkimaTakesTheFlatterSideOfACorner) {
  EXPECT_EQ(curve_of(scalar_table("0 0  1 1  2 2  3 5  4 8", "akima", "nearest"), {2}, "d(v1)")[0], 1);
  EXPECT_EQ(curve_of(scalar_table("0 0  1 3  2 6  3 7  4 8", "akima", "nearest"), {2}, "d(v1)")[0], 1);
  EXPECT_EQ(curve_of(scalar_table("0 0  1 1  2 2  3 1  4 0", "akima", "nearest"), {2}, "d(v1)")[0], -1);
}

TEST(TruchasTable, AkimaWorksAtAnyScale) {
  EXPECT_THAT(curve_of(scalar_table("0 0  1e120 1  2e120 4  3e120 9", "akima", "nearest"), {1.5e120}),
              near_to({2.25}));
  EXPECT_THAT(curve_of(scalar_table("0 0  1e-120 1  2e-120 4  3e-120 9", "akima", "nearest"), {1.5e-120}),
              near_to({2.25}));
}

TEST(TruchasTable, AVectorTableOfManyPointsRunsOverItsOwnInput) {
  std::string body = "tabular_dim = 3, tabular_data(1:3,:) =\n";
  for (int k = 0; k < 1000; ++k) body += std::to_string(k * k) + " " + std::to_string(k) + " -1\n";
  const Deck deck = truchas_deck(group_f("VFUNCTION", "tabular", body));
  const deckfn_function_info& info = deck.describe("f");
  EXPECT_STREQ(info.table_input, "v3");
  EXPECT_EQ(info.table_to, 999 * 999);
  EXPECT_THAT(deck.compile("f", "v3[]", "f[2]").over({{-5, 6.5, 250'000, 1e9}}),
              ElementsAre(near_to({0, 2.5, 500, 999}), ElementsAre(-1, -1, -1, -1)));
}

TEST(TruchasSmoothStep, IsFlatOutsideItsEnds) {
  const std::string deck =
      group_f("FUNCTION", "smooth step",
              "smooth_step_x0 = 1 smooth_step_x1 = 3 smooth_step_y0 = 10 smooth_step_y1 = 2");
  EXPECT_THAT(curve_of(deck, {-infinite, 1, 1.5, 2, 3, infinite, undefined}),
              ElementsAre(10, 10, 8.75, 6, 2, 2, IsNan()));
  EXPECT_THAT(curve_of(deck, {0, 2, infinite}, "d(v1)"), ElementsAre(0, -6, 0));
}

TEST(TruchasRadialFlow, PointsAwayFromItsAxis) {
  const Deck upright = truchas_deck(group_f("VFUNCTION", "div-radial-cyl-flow", "axis = 0 0 5"));
  EXPECT_THAT(upright.compile("f", "v2, v3, v4").at({3, 4, 7}), near_to({0.6, 0.8, 0}));
  EXPECT_THAT(upright.compile("f", "v2, v3, v4").at({0, 0, 7}), ElementsAre(IsNan(), IsNan(), IsNan()));
  EXPECT_THAT(upright.compile("f", "v2, v3, v4", "d(v2)").at({2, 0, 7}), near_to({-1.25, 0, 0}));
  const Deck skew = truchas_deck(group_f("VFUNCTION", "div-radial-cyl-flow", "axis = 3 4 0"));
  EXPECT_THAT(skew.compile("f", "v2, v3, v4").at({7, 1, 5}), near_to({0.4, -0.3, 0.5}));
}

TEST(TruchasFunctions, WarnOfAnotherTypesVariables) {
  const std::string deck = group_f("FUNCTION", "tabular", "tabular_data = 0 1 1 2\npoly_refvars = 3");
  EXPECT_THAT(faults_of(deck),
              HasSubstr("3:1: warning: poly_refvars has no effect on a function of type 'tabular'"));
  EXPECT_EQ(curve_of(deck, {1})[0], 2);
}

TEST(TruchasFunctions, RefuseWhatTheSolverRefuses) {
  const auto polynomial = [](const std::string& body) { return group_f("FUNCTION", "polynomial", body); };
  const auto vector_table = [](const std::string& body) { return group_f("VFUNCTION", "tabular", body); };
  for (const auto& [text, message] : std::vector<Refusal>{
           {"&FUNCTION name = 'f' /", "type is missing"},
           {group_f("VFUNCTION", "polynomial", ""), "a VFUNCTION cannot have type = 'polynomial'"},
           {group_f("COMPLEX_FUNCTION", "tabular", ""), "only 'library'"},
           {polynomial(""), "poly_coefficients, poly_exponents are missing"},
           {polynomial("poly_coefficients = 1,,3 poly_exponents = 1"), "poly_coefficients(2) is not set"},
           {polynomial("poly_coefficients = 1 2 poly_exponents = 0 1"), "poly_exponents(1,2) is not set"},
           {polynomial("poly_coefficients = 1 poly_exponents(1,2) = 1"), "poly_exponents(1,1) is not set"},
           {scalar_table("0 1", "linear", "linear"), "tabular_data needs at least two points"},
           {scalar_table("0 1 2", "linear", "linear"), "tabular_data(2,2) is not set"},
           {scalar_table("0 1 0 2", "linear", "linear"),
            "2:20: error: f: the points of tabular_data must increase"},
           {scalar_table("0 1 1 2", "cubic", "linear"), "tabular_interp = 'cubic'"},
           {scalar_table("0 1 1 2", "linear", "periodic"), "tabular_extrap = 'periodic'"},
           {vector_table("tabular_data = 0 1 2 3"), "give point k as tabular_data(:,k)"},
           {vector_table("tabular_data(1,:) = 0 1"), "tabular_data(2,1) is not set"},
           {vector_table("tabular_extrap = 'linear'"), "VFUNCTION has no variable 'tabular_extrap'"},
           {vector_table("tabular_dim = 0"), "tabular_dim must be at least 1"},
           {vector_table("tabular_dim = 10001"), "tabular_dim is 10001, and the limit is 10000"},
           {group_f("FUNCTION", "smooth step",
                    "smooth_step_x0=1 smooth_step_x1=1 smooth_step_y0=0 smooth_step_y1=1"),
            "smooth_step_x0 must be less than smooth_step_x1"},
           {group_f("VFUNCTION", "div-radial-cyl-flow", "axis = 1 2"), "axis(3) is not set"},
           {group_f("VFUNCTION", "div-radial-cyl-flow", "axis = 3*0"), "axis must not be zero"}})
    EXPECT_THAT(faults_of(text), HasSubstr(message));
}

}  // namespace
}  // namespace deckfn::testing
