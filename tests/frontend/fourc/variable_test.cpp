#include <algorithm>
#include <cmath>
#include <numbers>

#include "tests/frontend/fourc/support.h"

namespace deckfn::testing {
namespace {

/// FUNCT1 is the variable `a`. Each piece is written from its type on.
Deck of_pieces(const std::vector<std::string>& pieces) {
  std::string lines = "SYMBOLIC_FUNCTION_OF_TIME a\n";
  for (const std::string& piece : pieces) lines += "VARIABLE 0 NAME a TYPE " + piece + "\n";
  return legacy(lines);
}

Deck variable(const std::string& piece) { return of_pieces({piece}); }

std::string refusal_at(const Deck& deck, double time, const std::string& output = "f") {
  return error_of([&] { over_time(deck, {time}, output); });
}

TEST(FourcVariable, AKnotBelongsToTheSegmentOnItsLeft) {
  const Deck deck = variable("linearinterpolation NUMPOINTS 4 VALUES 0 1 5 7 TIMES 0 1 1 2");
  EXPECT_THAT(over_time(deck, {0, 0.5, 1, 1.5, 2}), ElementsAre(0, 0.5, 1, 6, 7));
  EXPECT_THAT(over_time(deck, {-5e-15, 1, 1 + 5e-15, 1 + 3e-14, 2 + 5e-15}, "d(t)"),
              ElementsAre(1, 1, 1, 2, 2));
  EXPECT_THAT(refusal_at(deck, 2 + 3e-14), HasSubstr("'a' covers only the times 0 to 2"));
  EXPECT_THAT(refusal_at(deck, NAN), HasSubstr("'a' covers only"));
  const Deck jump = variable("linearinterpolation NUMPOINTS 3 TIMES 1 1 1000 VALUES 4 0 999");
  EXPECT_THAT(jump.compile("FUNCT1", "t[]", "f, d(t)").over({{1, 1000}}),
              ElementsAre(Numbers{4, 999}, Numbers{0, 1}));
}

TEST(FourcVariable, EverySpellingOfEvenTimesAgrees) {
  for (const char* times : {"BYNUM TIMERANGE 0 4", "TIMERANGE 0 4 BYNUM Yes PERIODIC off T1 9",
                            "TIMERANGE 0 4", "BYNUM 0 TIMERANGE 7 8 TIMES 0 2 4"}) {
    EXPECT_THAT(
        over_time(variable(std::string("linearinterpolation NUMPOINTS 3 VALUES 0 4 0 ") + times), {1, 2, 4}),
        ElementsAre(2, 4, 0));
  }
  const Deck deck = yaml(
      "FUNCT1:\n- FUNCTION: a\n- {BYNUM: {TIMERANGE: [0, 4]}, NAME: a, NUMPOINTS: 3, PERIODIC: {T1: 0, T2: "
      "9},\n"
      "   TYPE: linearinterpolation, VALUES: [0, 4, 0], VARIABLE: 0}");
  EXPECT_THAT(over_time(deck, {1, 6}), Pointwise(DoubleNear(1e-13), Numbers{2, 4}));
}

TEST(FourcVariable, WrapsAsTheSolverDoes) {
  const Deck saw = variable("linearinterpolation NUMPOINTS 2 TIMES 0 0.1 VALUES 0 1 PERIODIC T1 0 T2 0.5");
  EXPECT_THAT(over_time(saw, {0.1, 0.25, 0.3, 0.5}), Pointwise(DoubleNear(1e-12), Numbers{0, 0.5, 0, 0}));
  EXPECT_THAT(refusal_at(saw, 0.55), HasSubstr("periodic from 0 to 0.5"));
  // The first time is not subtracted, and the function's own t does not wrap.
  const Deck late = legacy(
      "FUNCTION a+100*t\nVARIABLE 0 NAME a TYPE multifunction NUMPOINTS 3 TIMES 1 2 4 DESCRIPTION t -t "
      "PERIODIC T1 4.5 T2 9");
  EXPECT_THAT(over_time(late, {3, 5, 5.5}), Pointwise(DoubleNear(1e-12), Numbers{297, 502, 547.5}));
  EXPECT_THAT(refusal_at(late, 6.5), HasSubstr("'a' covers only"));
}

TEST(FourcVariable, OnlyTheChosenDescriptionCounts) {
  const Deck deck =
      variable("multifunction NUMPOINTS 5 TIMES 0 1 2 3 4 DESCRIPTION 3*sqrt(1-t) t^2 5*sqrt(7-t) t^3");
  EXPECT_THAT(over_time(deck, {0.75, 2, 3, 4}), ElementsAre(1.5, 4, 10, 64));
  EXPECT_THAT(over_time(deck, {0.75, 2, 3, 4}, "d(t)"), ElementsAre(-3, 4, -1.25, 48));
}

TEST(FourcVariable, ALongMultifunctionIsSmallAndKeepsTheBitsOfItsDescriptions) {
  const auto description = [](int i) {
    const std::string number = std::to_string(i);
    return i % 3 == 0 ? number + ".1"
                      : "sin(" + number + ".5)*(t-" + number + ".25)^" + (i % 3 == 1 ? "7" : "2.5") + "/3";
  };
  std::string piece = "multifunction NUMPOINTS 3001 BYNUM TIMERANGE 0 3000 DESCRIPTION";
  for (int i = 0; i < 3000; ++i) piece += " " + description(i);
  const Deck deck = variable(piece);
  EXPECT_LT(std::ranges::count(deck.dump("FUNCT1", "ir"), '='), 100);
  const Kernel kernel = deck.compile("FUNCT1", "t", "f, d(t)");
  for (const int i : {0, 1, 1502, 2998, 2999})
    EXPECT_EQ(kernel.at({i + 0.7}), Kernel::of_expression(description(i), "t", "f, d(t)").at({i + 0.7})) << i;
}

TEST(FourcVariable, AFourierSeriesReproducesItsHarmonicsEverywhere) {
  for (const int count : {7, 8, 150}) {
    const int harmonic = (count - 1) / 2;
    const double omega = 2 * std::numbers::pi * harmonic / count;
    // For an even count, the values also hold the highest frequency.
    const double ripple = count % 2 == 0 ? 1 : 0;
    const auto wave = [&](double t) {
      return 2 + std::sin(omega * t) + (ripple * std::cos(std::numbers::pi * t));
    };
    std::string piece = "fourierinterpolation NUMPOINTS " + std::to_string(count) + " BYNUM TIMERANGE 1 " +
                        std::to_string(count) + " VALUES";
    for (int k = 0; k < count; ++k) piece += " " + std::to_string(std::llround(wave(k) * 1e15)) + "e-15";
    const Kernel kernel = variable(piece).compile("FUNCT1", "t", "f, d(t)");
    for (const double t : {-2.3, 0.0, 3.0, count + 3.0}) {
      const double slope =
          (omega * std::cos(omega * t)) - (ripple * std::numbers::pi * std::sin(std::numbers::pi * t));
      EXPECT_THAT(kernel.at({t + 1}), Pointwise(DoubleNear(1e-11), Numbers{wave(t), slope})) << count;
    }
  }
}

TEST(FourcVariable, TheFirstPieceThatCoversTheTimeWins) {
  const std::string ramp = "linearinterpolation NUMPOINTS 2 TIMES 0 2 VALUES 0 2";
  const std::string level = "fourierinterpolation NUMPOINTS 2 TIMES 1 3 VALUES 5 5";
  const std::string rest = "expression DESCRIPTION -t PERIODIC T1 0 T2 9";
  EXPECT_THAT(over_time(of_pieces({ramp, level, rest}), {1.5, 2, 2.5, 4}), ElementsAre(1.5, 2, 5, -4));
  EXPECT_THAT(over_time(of_pieces({level, ramp}), {0.5, 1.5}), ElementsAre(0.5, 5));
  EXPECT_THAT(over_time(of_pieces({rest, ramp}), {1}), ElementsAre(-1));
  EXPECT_THAT(refusal_at(of_pieces({ramp, level}), 4), HasSubstr("the times 0 to 2, 1 to 3"));
}

TEST(FourcVariable, AnUnusedVariableIsStillChecked) {
  const Deck deck =
      legacy("FUNCTION 1\nVARIABLE 0 NAME x TYPE linearinterpolation NUMPOINTS 2 TIMES 0 1 VALUES 0 1");
  EXPECT_THAT(refusal_at(deck, 2), HasSubstr("'x' covers only"));
  EXPECT_THAT(refusal_at(deck, 2, "d(t,t)"), HasSubstr("'x' covers only"));
}

TEST(FourcVariable, TheErrorNamesAVariableThatLacksTheTime) {
  const std::string type = " TYPE linearinterpolation NUMPOINTS 2 VALUES 0 1 TIMES ";
  const Deck deck = legacy("FUNCTION a\nVARIABLE 0 NAME a" + type + "0 9\nVARIABLE 1 NAME late" + type +
                           "2 8\n" + "VARIABLE 2 NAME early" + type + "1 5");
  EXPECT_THAT(refusal_at(deck, 1.5), HasSubstr("'late' covers only"));
  EXPECT_THAT(refusal_at(deck, 6), HasSubstr("'early' covers only"));
  EXPECT_THAT(over_time(deck, {4.5}), ElementsAre(0.5));
}

TEST(FourcVariable, AThousandMayShareAFunction) {
  std::string sum = "FUNCTION 0";
  std::string variables;
  for (int i = 1; i <= 1000; ++i) {
    const std::string id = std::to_string(i);
    sum += "+v" + id;
    variables += "\nVARIABLE " + id + " NAME v" + id +
                 " TYPE linearinterpolation NUMPOINTS 2 TIMES 0 1 VALUES 0 " + id;
  }
  EXPECT_THAT(over_time(legacy(sum + variables), {0.5}), ElementsAre(250250));
}

TEST(FourcVariable, RefusesAFaultyLine) {
  const std::string linear = "linearinterpolation NUMPOINTS 2 ";
  expect_refusals(
      variable,
      {
          {"linear NUMPOINTS 2", "unknown TYPE 'linear'"},
          {"linearinterpolation NUMPOINTS 1 TIMES 0 VALUES 0", "NUMPOINTS must be at least 2"},
          {"linearinterpolation TIMES 0 1 NUMPOINTS 2 VALUES 0 1", "NUMPOINTS must come before TIMES"},
          {"fourierinterpolation NUMPOINTS 10001", "past the limit"},
          {"fourierinterpolation NUMPOINTS 3 TIMES 0 0 1 VALUES 1 2 3", "must differ"},
          {linear + "VALUES 0 1", "TIMES is missing"},
          {linear + "TIMES 0 1 VALUES 0 1 2", "VALUES needs 2 values, but has 3"},
          {linear + "TIMES 0 1 VALUES 0 one", "not 'one'"},
          {linear + "TIMES 0 1 TIMES 0 1", "TIMES is given twice"},
          {linear + "BYNUM TIMERANGE 1 1 VALUES 0 1", "TIMERANGE must increase"},
          {linear + "BYNUM TIMERANGE 0 1 TIMES 0 VALUES 0 1", "TIMES needs 2"},
          {linear + "TIMES 0 1 VALUES 0 1 TIMERANGE 0 1 PERODIC", "'PERODIC'"},
          {linear + "TIMES 0 1 VALUES 0 1 PERIODIC T1 0", "T2 is missing"},
          {"multifunction NUMPOINTS 3 TIMES 0 1 2 DESCRIPTION t", "DESCRIPTION needs 2"},
          {"expression DESCRIPTION a", "no name but 't'"},
          {"expression DESCRIPTION t\nVARIABLE 0 NAME b TYPE expression DESCRIPTION t", "need one NAME"},
      });
}

}  // namespace
}  // namespace deckfn::testing
