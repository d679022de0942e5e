#include <gmock/gmock.h>

#include <cfloat>
#include <cmath>

#include "tools/plot/limits.h"
#include "tools/plot/terminal.h"

namespace deckfn::plot {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::string labels_of(Range range, std::size_t most_steps) {
  std::string labels;
  for (const Tick& tick : Scale(range).ticks(most_steps)) labels += (labels.empty() ? "" : " ") + tick.label;
  return labels;
}

Curve curve_of(const std::vector<double>& values) {
  Curve curve({"t", 0, 1, values.size()});
  for (const double value : values) curve.add(value);
  return curve;
}

TEST(PlotScale, TicksAreRoundNumbers) {
  EXPECT_EQ(labels_of({0, 1}, 5), "0 0.2 0.4 0.6 0.8 1.0");
  EXPECT_EQ(labels_of({0.1, 0.3}, 2), "0.1 0.2 0.3");
  EXPECT_EQ(labels_of({-0.012, 0.007}, 4), "-0.010 -0.005 0 0.005");
  EXPECT_EQ(labels_of({-130, 290}, 5), "-100 0 100 200");
  EXPECT_EQ(labels_of({0, 2.1e11}, 5), "0 5e10 1e11 1.5e11 2e11");
  EXPECT_EQ(labels_of({300, 300.000002}, 2), "300.000000 300.000001 300.000002");
}

TEST(PlotScale, CoversEveryDouble) {
  EXPECT_EQ(labels_of({-DBL_MAX, DBL_MAX}, 4), "-1e308 0 1e308");
  EXPECT_EQ(labels_of({0, DBL_TRUE_MIN}, 3), "0 2e-324 4e-324");
  EXPECT_EQ(Scale({-DBL_MAX, DBL_MAX}).position(0), 0.5);
}

TEST(PlotScale, WidensARangeWithNoLength) {
  EXPECT_EQ(labels_of({}, 2), "-1 0 1");
  EXPECT_EQ(labels_of({0, 0}, 2), "-1 0 1");
  EXPECT_EQ(labels_of({-50, -50}, 2), "-55 -50 -45");
  EXPECT_EQ(labels_of({1, 1 + DBL_EPSILON}, 2), "0.9 1.0 1.1");
}

TEST(PlotCurve, BreaksAtValuesThatAreNotFinite) {
  const Curve curve = curve_of({std::nan(""), 1, 2, HUGE_VAL, 3, -HUGE_VAL, std::nan(""), 4, 5, 6});
  std::vector<std::size_t> sizes;
  for (const auto& piece : curve.pieces()) sizes.push_back(piece.size());
  EXPECT_THAT(sizes, ElementsAre(2, 1, 3));
  EXPECT_EQ(curve.range().low, 1);
  EXPECT_EQ(curve.range().high, 6);
}

TEST(PlotCurve, KeepsTheSpikesOfALongSweep) {
  std::vector<double> values(300'000);
  values[123'457] = 7;
  values[123'458] = -2;
  const auto pieces = curve_of(values).pieces();
  ASSERT_EQ(pieces.size(), 1);
  EXPECT_LE(pieces[0].size(), 4 * limits::curve_columns);
  std::vector<std::size_t> spikes;
  for (const CurvePoint& point : pieces[0]) {
    if (point.value != 0) spikes.push_back(static_cast<std::size_t>(point.index));
  }
  EXPECT_THAT(spikes, ElementsAre(123'457, 123'458));
  EXPECT_EQ(pieces[0].back().index, values.size() - 1);
}

TEST(PlotHeatMap, AveragesFiniteValuesAndTurnsADescendingSweepRound) {
  HeatMap map({"x", 1, 0, 2}, {"y", 0, 1, 2 * limits::heat_map_cells});
  for (std::size_t i = 0; i < 2 * limits::heat_map_cells; ++i) map.add(static_cast<double>(i));
  for (std::size_t i = 0; i < 2 * limits::heat_map_cells; ++i) map.add(i < 3 ? std::nan("") : DBL_MAX);
  EXPECT_EQ(map.at(1, 0), 0.5);
  EXPECT_EQ(map.at(1, 1), 1022.5);
  EXPECT_TRUE(std::isnan(map.at(0, 0)));
  EXPECT_EQ(map.at(0, 0.003), DBL_MAX);
  EXPECT_EQ(map.at(0, 1), DBL_MAX);
}

TEST(PlotText, IsValidAndHarmless) {
  EXPECT_EQ(displayable("a\033[2J\xC2\x9B\xEF\xBF\xBF\n\xE4", 20), "a?[2J?? ä");
  EXPECT_EQ(displayable("αβγδεζη", 7), "αβγδεζη");
  EXPECT_EQ(displayable("αβγδεζη", 6), "αβγ...");
}

TEST(PlotTerminal, TellsCurvesApartByColourOrElseByMarks) {
  Figure figure;
  figure.sweeps = {{"t", 0, 1, 2}};
  figure.names = {"low", "high"};
  figure.curves = {curve_of({0, 0}), curve_of({1, 1})};
  const std::string plain = terminal_drawing(figure, {40, 16, true, false});
  EXPECT_THAT(plain, HasSubstr("1.0 ┤ooooo"));
  EXPECT_THAT(plain, HasSubstr("  0 ┤*****"));
  EXPECT_THAT(plain, HasSubstr("* low\no high\n"));
  EXPECT_THAT(terminal_drawing(figure, {40, 16, true, true}), HasSubstr("0 ┤\033[38;5;26m⣀\033[0m"));
}

}  // namespace
}  // namespace deckfn::plot
