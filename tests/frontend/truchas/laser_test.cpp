#include <algorithm>
#include <cmath>
#include <numbers>

#include "tests/frontend/truchas/decks.h"
#include "tests/support/scratch.h"

namespace deckfn::testing {
namespace {

/// Its beam is (0, 0, 1) exp(-r^2), so the third component shows the switch and the position.
const std::string unit_beam =
    "laser_type = 'gaussian' laser_sigma = 0.7071067811865476 laser_power = 3.141592653589793 "
    "laser_direction = 0 0 1 laser_time_const = 0 ";

std::string commands(const std::string& json) { return "command_string = '" + json + "' "; }

std::string laser_deck(const std::string& path, const std::string& head = unit_beam) {
  return "&TOOLPATH name = 'scan' " + path + "/\n&TOOLHEAD name = 'head' toolpath = 'scan' " + head + "/\n" +
         group_f("VFUNCTION", "toolhead-laser", "toolhead = 'head'");
}

Numbers shares_at_origin(const std::string& text, const Numbers& times, const std::string& output = "f.2") {
  return truchas_deck(text).compile("f", "t[], x, y, z", output).over({times, {0}, {0}, {0}})[0];
}

/// The x of a lit unit beam, and its speed, from the value and slopes of exp(-(x - centre)^2) at x = 0.
std::vector<Numbers> track_of(const std::string& text, const Numbers& times) {
  const auto out =
      truchas_deck(text).compile("f", "t[], x, y", "f.2, d(x).2, d(t).2").over({times, {0}, {0}});
  std::vector<Numbers> track(2);
  for (std::size_t i = 0; i < times.size(); ++i) {
    track[0].push_back(out[1][i] / (2 * out[0][i]));
    track[1].push_back(-out[2][i] / out[1][i]);
  }
  return track;
}

/// To and fro between x = 0 and x = 1, a second each way, and dark in every third move.
std::string shuttle(int segments) {
  std::string json = "[";
  for (int k = 0; k < segments; ++k) {
    json += std::string(k > 0 ? ",\n" : "") + (k % 3 == 2 ? R"(["clrflag",0],)" : R"(["setflag",0],)") +
            (k % 2 == 0 ? R"(["moverel",[1,0,0],1])" : R"(["moverel",[-1,0,0],1])");
  }
  return json + "]";
}

TEST(TruchasLaser, TheEarlierSegmentHoldsAtASwitch) {
  const std::string path = commands(R"([["setflag",3,0],["dwell",1],["clrflag",0],["setflag",1],["dwell",1],
                                        ["moverel",[0,0,0],1],["setflag",0],["clrflag",31]])");
  EXPECT_THAT(shares_at_origin(laser_deck(path + "start_time = 1"),
                               {-infinite, 1, 1.001, 2, 2.001, 3, 3.001, infinite}),
              near_to({0, 0, 1, 1, 0, 0, 1, 1}));
  EXPECT_THAT(shares_at_origin(laser_deck(commands("[]")), {-1, 1, undefined}), ElementsAre(0, 0, IsNan()));
}

TEST(TruchasLaser, AnUnfinishedFadeCarriesOver) {
  const std::string path = commands(R"([["setflag",0],["dwell",1],["dwell",1],["clrflag",0]])");
  const std::string deck = laser_deck(path, unit_beam + "laser_time_const = 2");
  const double reached = 1 - std::exp(-1);
  EXPECT_THAT(shares_at_origin(deck, {-1, 0, 1.5, 2, 4, infinite}),
              near_to({0, 0, 1 - std::exp(-0.75), reached, reached / std::numbers::e, 0}));
  EXPECT_THAT(shares_at_origin(deck, {-1, 0, 2}, "d(t).2"), near_to({0, 0.5, -reached / 2}));
  const std::string sudden = laser_deck(path, unit_beam + "laser_time_const = 1d-5");
  EXPECT_THAT(shares_at_origin(sudden, {-1, 1, 3}), near_to({0, 1, 0}));
  EXPECT_THAT(shares_at_origin(sudden, {-1, 1, 3}, "d(t).2"), near_to({0, 0, 0}));
}

TEST(TruchasLaser, MovesSpeedUpCruiseAndBrake) {
  // A ramp of 1 s, 0.25 s at full speed and 0.5 s of braking; a constant speed; a move too short for its
  // speed.
  const std::string path = commands(R"([["setflag",0],["moverel",[2,0,0],2,2,4],["moverel",[-1,0,0],4],
                                        ["moverel",[1,0,0],100,1]])");
  EXPECT_THAT(track_of(laser_deck(path + "start_coord = 1 0 0"), {0.5, 1.125, 1.5, 1.75, 1.875, 3, 3.5, 9}),
              ElementsAre(near_to({1.25, 2.25, 2.875, 3, 2.5, 2.5, 2.875, 3}),
                          near_to({1, 2, 1, -4, -4, 1, 0.5, 0})));
}

TEST(TruchasLaser, ScaleFactorsApplyToThePathAlone) {
  const std::string deck =
      laser_deck(commands(R"([["setflag",0],["dwell",1],["moverel",[8,0,0],4,4]])") +
                 "start_time = 1 start_coord = 4 0 0 time_scale_factor = 2 coord_scale_factor = 0.25");
  EXPECT_THAT(track_of(deck, {3, 6, 7, 11}), ElementsAre(near_to({1, 1.5, 2, 3}), near_to({0, 0.5, 0.5, 0})));
  const Deck opened = truchas_deck(deck);
  EXPECT_EQ(opened.describe("f").table_from, 2);
  EXPECT_EQ(opened.describe("f").table_to, 10);
}

TEST(TruchasLaser, AnObliqueBeamKeepsItsWidthAlongItsAxis) {
  const Deck deck =
      truchas_deck(laser_deck(commands(R"([["setflag",0]])"),
                              "laser_type = 'gaussian beam' laser_waist_radius = 6 laser_wavelength = 1 "
                              "laser_beam_quality_factor = 2 laser_direction = 2 -4 4 "
                              "laser_time_const = -1 laser_power = 54"));
  // (2, 2, 1) is at right angles to the axis, and 3 long.
  const double size = std::exp(-0.5) / std::numbers::pi;
  for (const double along : {-5, 0, 7}) {
    EXPECT_THAT(deck.compile("f", "t, x[], y[], z[]").at({1, 2 + along, 2 - (2 * along), 1 + (2 * along)}),
                near_to({size, -2 * size, 2 * size}));
  }
}

TEST(TruchasLaser, ThePowerMayBeAHiddenFunctionOfTime) {
  const std::string head =
      "laser_type = 'gaussian' laser_sigma = 0.7071067811865476 laser_direction = 0 0 1 laser_time_const = "
      "0 ";
  const std::string laser =
      laser_deck(commands(R"([["setflag",0]])") + "start_time = 1", head + "laser_power_func = 'f'");
  const auto power = [](const std::string& exponents) {
    return group_f("FUNCTION", "polynomial",
                   "poly_coefficients = 3.141592653589793 poly_exponents = " + exponents);
  };
  EXPECT_THAT(shares_at_origin(laser + power("2 0 0"), {0.5, 3}), near_to({0, 9}));
  EXPECT_THAT(shares_at_origin(laser + power("2 0 0"), {3}, "d(t).2"), near_to({6}));
  EXPECT_THAT(faults_of(laser + power("2 0 1")), HasSubstr("FUNCTION 'f' uses v3"));
  EXPECT_THAT(faults_of(laser), HasSubstr("'f' is a VFUNCTION, but a FUNCTION is needed"));
}

TEST(TruchasLaser, ACommandFileLiesBesideTheDeckAndMayHoldComments) {
  const Scratch scratch;
  const std::string deck = scratch.write("job/deck.inp", laser_deck("command_file = 'paths/scan.json'"));
  const auto share = [&] { return Deck::open(deck).compile("f", "t, x, y", "f.2").at({0.5, 0, 0})[0]; };
  EXPECT_THAT(error_of(share), AllOf(HasSubstr("deck.inp:1:40:"), HasSubstr("paths/scan.json")));
  scratch.write("job/paths/scan.json",
                "\xEF\xBB\xBF// lit\r\n[[\"setfl\\u0061g\", 0/* \"x\" ] */], [\"dwell\", 1E+0], "
                "[\"clrflag\", 0]] // end");
  EXPECT_DOUBLE_EQ(share(), 1);
  scratch.write("job/paths/scan.json", "[\n  /* open");
  EXPECT_THAT(error_of(share),
              HasSubstr("scan.json:2:3: error: f: TOOLPATH 'scan': this comment never ends"));
}

TEST(TruchasLaser, ALongPathIsDataAndNotCode) {
  const Deck longer = truchas_deck(laser_deck(commands(shuttle(100'000))));
  const Numbers times = {99'999.25, 0.25, 50'000.5, 70'000.75, 1e6};
  const Numbers expected = {std::exp(-0.5625), std::exp(-0.0625), 0, std::exp(-0.5625), 1};
  const Numbers varying = longer.compile("f", "t[], x, y", "f.2").over({times, {0}, {0}})[0];
  EXPECT_THAT(varying, near_to(expected));
  const Kernel uniform = longer.compile("f", "t, x[], y[]", "f.2");
  for (std::size_t i = 0; i < times.size(); ++i) EXPECT_EQ(uniform.at({times[i], 0, 0})[0], varying[i]);

  const auto operations = [](const Deck& deck) { return std::ranges::count(deck.dump("f", "dot"), '\n'); };
  EXPECT_EQ(operations(longer), operations(truchas_deck(laser_deck(commands(shuttle(10))))));
}

TEST(TruchasLaser, CommandsAreStrictJson) {
  for (const auto& [text, message] : std::vector<Refusal>{
           {R"([["dwell",1],])", "1:56: error: f: TOOLPATH 'scan': expected a command"},
           {"[\n[\"dwell\",\n0]]", "3:1: error: f: TOOLPATH 'scan': expected a time above 0"},
           {"", "command_string must not be blank"},
           {R"([["dwell",1]] x)", "nothing after the list"},
           {R"([["dwell",1])", "the commands end here"},
           {R"([["dwell",1,2]])", "']' to end the command"},
           {R"([["Dwell",1]])", "no command 'Dwell'"},
           {R"([[''dwell'',1]])", "in double quotes"},
           {R"([/* x */])", "cannot hold comments"},
           {R"([["dwell",1.]])", "JSON number"},
           {R"([["dwell",.5]])", "JSON number"},
           {R"([["dwell",+1]])", "JSON number"},
           {R"([["dwell",01]])", "JSON number"},
           {R"([["dwell",1d0]])", "JSON number"},
           {R"([["dwell",1e999]])", "that a double can hold"},
           {R"([["dwell",1e308],["dwell",1e308]])", "1:60: error: f: TOOLPATH 'scan': the time or position"},
           {R"([["moverel",[1,0],1]])", "',' and dz"},
           {R"([["moverel",[0,0,0]]])", "',' and a speed"},
           {R"([["moverel",[1,0,0],1,1,-1]])", "a deceleration above 0"},
           {R"([["setflag"]])", "',' and a flag"},
           {R"([["setflag",0.0]])", "an integer from 0 to 31"},
           {R"([["clrflag",32]])", "an integer from 0 to 31"}})
    EXPECT_THAT(faults_of(laser_deck(commands(text))), HasSubstr(message));
}

TEST(TruchasLaser, EachFaultNamesItsVariable) {
  const std::string path = commands("[]");
  EXPECT_EQ(faults_of(laser_deck(path + "write_plotfile = .true. write_plotfile = F partition_ds = -1")), "");
  for (const auto& [text, message] : std::vector<Refusal>{
           {laser_deck(""), "one of command_string and command_file is needed"},
           {laser_deck(path + "command_file = 'a'"), "command_string and command_file exclude each other"},
           {laser_deck(path + "start_coord = 1 2"), "start_coord(3) is not set"},
           {laser_deck(path + "time_scale_factor = 0"), "time_scale_factor must be above 0"},
           {laser_deck(path + "write_plotfile = yes"), "write_plotfile takes a logical"},
           {laser_deck(path) + "&TOOLPATH name = 'scan' /", "the name 'scan' is used twice"},
           {laser_deck(path, unit_beam + "name = 'heads'"), "no TOOLHEAD 'head'; did you mean 'heads'?"},
           {laser_deck(path, unit_beam + "toolpath = 'Scan'"), "no TOOLPATH 'Scan'"},
           {laser_deck(path, unit_beam + "laser_power_func = 'p'"),
            "laser_power and laser_power_func exclude"},
           {laser_deck(path, unit_beam + "laser_type = 'Gaussian'"), "laser_type = 'Gaussian'"},
           {laser_deck(path, unit_beam + "laser_type = 'gaussian beam'"),
            "laser_beam_quality_factor are missing"},
           {laser_deck(path, unit_beam + "laser_sigma = 0"), "laser_sigma cannot be 0"},
           {laser_deck(path, unit_beam + "laser_direction(3) = 0"), "laser_direction must not be zero"},
           {laser_deck(path, ""), "TOOLHEAD 'head': laser_time_const is missing"}})
    EXPECT_THAT(faults_of(text), HasSubstr(message));
}

}  // namespace
}  // namespace deckfn::testing
