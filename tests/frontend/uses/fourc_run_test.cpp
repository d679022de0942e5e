#include <algorithm>
#include <cmath>
#include <random>

#include "tests/frontend/uses/support.h"

namespace deckfn::testing {
namespace {

/// Line 1 is a Dirichlet condition on surface 1, and the variable is on line 4.
std::string held_by(const std::string& expression, const std::string& variable = "") {
  return "DESIGN SURF DIRICH CONDITIONS: [{E: 1, NUMDOF: 1, ONOFF: [1], VAL: [1], FUNCT: [1]}]\nFUNCT1:\n- "
         "SYMBOLIC_FUNCTION_OF_SPACE_TIME: '" +
         expression + "'\n" +
         (variable.empty() ? "" : "- {VARIABLE: 0, NAME: a, TYPE: linearinterpolation, " + variable + "}\n");
}

std::string ramp_over(const std::string& times) {
  return held_by("a", "NUMPOINTS: 2, VALUES: [0, 1], TIMES: [" + times + "]");
}
std::string structure(const std::string& keys) {
  return "PROBLEM TYPE: {PROBLEMTYPE: Structure}\nSTRUCTURAL DYNAMIC: {" + keys + "}\n";
}

double end_of_run(const std::string& text) {
  const auto usage = usage_of(yaml_deck(text), 0);
  return usage->has_run != 0 ? usage->run_to : -1;
}

TEST(FourcRun, EachSolverEndsInItsOwnWay) {
  const auto end_of = [](const std::string& type, const std::string& section) {
    return end_of_run("PROBLEM TYPE: {PROBLEMTYPE: " + type + "}\n" + section);
  };
  EXPECT_EQ(end_of_run(structure("TIMESTEP: 0.1, NUMSTEP: 999, MAXTIME: 20")), 20.000000000000014);
  EXPECT_EQ(end_of_run(structure("TIMESTEP: 0.75, MAXTIME: 2")), 1.5);
  EXPECT_EQ(end_of_run(structure("TIMESTEP: 1, NUMSTEP: 2, TIMEINIT: 0.5")), 2.5);
  EXPECT_EQ(end_of_run(structure("TIMESTEP: 1")), 5);
  EXPECT_EQ(end_of("Scalar_Transport", "SCALAR TRANSPORT DYNAMIC: {TIMESTEP: 0.75, MAXTIME: 2}"), 2.25);
  EXPECT_EQ(end_of("Scalar_Transport", "SCALAR TRANSPORT DYNAMIC: {MAXTIME: 1}"), 0.9999999999999999);
  EXPECT_EQ(end_of("Fluid", "FLUID DYNAMIC: {TIMESTEP: 0.1, NUMSTEP: 99, MAXTIME: 1}"), 1.0999999999999999);
  EXPECT_EQ(
      end_of("Thermo_Structure_Interaction", "TSI DYNAMIC: {TIMESTEP: 2}\nSTRUCTURAL DYNAMIC: {TIMESTEP: 1}"),
      400);
  EXPECT_EQ(end_of("Reduced_Lung",
                   "reduced_dimensional_lung: {dynamics: {time_increment: 0.1, number_of_steps: 10}}"),
            1);
  EXPECT_EQ(end_of("porofluid_pressure_based",
                   "porofluid_dynamic: {total_simulation_time: 9, time_integration: {time_step_size: 2, "
                   "number_of_time_steps: 7}}"),
            10);
  EXPECT_EQ(end_of("Poroelasticity", "STRUCTURAL DYNAMIC: {TIMESTEP: 1}"), -1);
  for (const char* keys :
       {"TIMESTEP: '{{ dt }}'", "TIMESTEP: 0", "MAXTIME: nan", "TIMESTEP: 1e-300, NUMSTEP: 1e300"})
    EXPECT_EQ(end_of_run(structure(keys)), -1) << keys;
}

TEST(FourcRun, WarnsOfATableThatTheRunLeaves) {
  const std::string to_20 = structure("TIMESTEP: 0.1, NUMSTEP: 999, MAXTIME: 20");
  EXPECT_THAT(findings_of(yaml_deck(ramp_over("0, 21") + to_20)), IsEmpty());
  EXPECT_THAT(findings_of(yaml_deck(ramp_over("0, 20") + to_20)),
              ElementsAre(says("1 warning", "t = 20.000000000000014")));
  EXPECT_THAT(findings_of(yaml_deck(ramp_over("0, 0.25") + to_20)),
              ElementsAre(says("1 warning", "t = 0.3")));
  EXPECT_THAT(findings_of(yaml_deck(ramp_over("30, 40") + to_20)),
              ElementsAre(says("1 warning", "first step")));
  EXPECT_THAT(findings_of(yaml_deck(ramp_over("1, 21") + to_20)), ElementsAre(says("1 note", "restart")));
  EXPECT_THAT(findings_of(yaml_deck(ramp_over("0, 1") + to_20 +
                                    "STRUCTURAL DYNAMIC/TIMEADAPTIVITY: {KIND: ZienkiewiczXie}")),
              IsEmpty());
  EXPECT_THAT(findings_of(yaml_deck(ramp_over("0, 999999") +
                                    structure("TIMESTEP: 1, NUMSTEP: 1000000, MAXTIME: 1e9"))),
              ::testing::Contains(says("1 warning", "t = 1000000")));

  const std::string periodic = "NUMPOINTS: 2, VALUES: [0, 1], PERIODIC: {T1: 0, T2: 50}, TIMES: ";
  EXPECT_THAT(findings_of(yaml_deck(held_by("a", periodic + "[0, 0.3]") + to_20)), IsEmpty());
  EXPECT_THAT(findings_of(yaml_deck(held_by("a", periodic + "[1, 4]") + structure("TIMESTEP: 1.75"))),
              ElementsAre(says("1 warning", "t wraps to 0.5")));
}

TEST(FourcRun, ATemperatureIsNotHeldAgainstTheTimes) {
  EXPECT_THAT(findings_of(yaml_deck(structure("TIMESTEP: 1") +
                                    "MATERIALS: [{MAT: 1, MAT_electrode: {COND_TEMP_SCALE_FUNCT: "
                                    "1}}]\nFUNCT1:\n- SYMBOLIC_FUNCTION_OF_TIME: a\n"
                                    "- {VARIABLE: 0, NAME: a, TYPE: linearinterpolation, NUMPOINTS: 2, "
                                    "TIMES: [273, 400], VALUES: [0, 1]}")),
              IsEmpty());
}

TEST(FourcRun, NotesTheFaultsOf4CsOwnThatTheRunMeets) {
  const std::string lossy =
      held_by("a", "NUMPOINTS: 8, VALUES: [0, 1, 2, 3, 4, 5, 6, 7], BYNUM: {TIMERANGE: [0, 1000]}");
  EXPECT_THAT(findings_of(yaml_deck(lossy + structure("TIMESTEP: 100, MAXTIME: 700"))), IsEmpty());
  EXPECT_THAT(findings_of(yaml_deck(lossy + structure("TIMESTEP: 100, MAXTIME: 900"))),
              ElementsAre(says("4 note", "only 7 of the 8")));
  EXPECT_THAT(findings_of(yaml_deck(ramp_over("0, 200") + structure("TIMESTEP: 1, MAXTIME: 199"))),
              IsEmpty());
  EXPECT_THAT(findings_of(yaml_deck(ramp_over("0, 200") + structure("TIMESTEP: 1, MAXTIME: 200"))),
              ElementsAre(says("4 note", "above 128")));
}

constexpr const char* three_nodes = R"(DSURF-NODE TOPOLOGY:
- NODE 70 DSURFACE 1
# - NODE 5 DSURFACE 1
- "NODE 5 DSURFACE 2"
- NODE 3
  DSURFACE 1
NODE COORDS:
- CP 70 COORD +2.0e+00 -1 0 0.5
- "NODE 5 COORD 0 0 0" # NODE 3 COORD 0 0 0
- 'FNODE 3
  COORD 1 1 1 FIBER1 0 0 0'
)";

Texts at_three_nodes(const std::string& expression, const std::string& keys = "TIMESTEP: 0.5") {
  return findings_of(yaml_deck(held_by(expression) + structure(keys) + three_nodes));
}

TEST(FourcNodes, LooksOnlyAtTheConditionsOwnNodes) {
  EXPECT_THAT(at_three_nodes("1/x+1/y"), IsEmpty());
  EXPECT_THAT(at_three_nodes("1/(x-1)"),
              ElementsAre(says("1 warning", "not finite at node 3 (1, 1, 1) at t = 0: it is inf")));
  EXPECT_THAT(at_three_nodes("sqrt(y)"), ElementsAre(says("1 warning", "node 70 (2, -1, 0)")));
  EXPECT_THAT(at_three_nodes("1/(x+t-4.5)"), ElementsAre(says("1 warning", "not finite")));
  EXPECT_THAT(at_three_nodes("1/(x+t-4.25)"), IsEmpty());
  std::string elsewhere = held_by("1/(x-1)") + three_nodes;
  EXPECT_THAT(findings_of(yaml_deck(std::string(elsewhere).replace(elsewhere.find("DIRICH"), 6, "NEUMANN"))),
              IsEmpty());
  EXPECT_THAT(
      findings_of(yaml_deck(elsewhere.replace(elsewhere.find("E: 1"), 0, "ENTITY_TYPE: node_set_id, "))),
      IsEmpty());
}

TEST(FourcNodes, ReadsACoordinateToItsLastBit) {
  for (const std::string number : {"0.3", "3.000000000000000e-01", "9.999999999999999e-01",
                                   "0.12345678901234567890123", "12e3", "1.5E+1", "7e-30"}) {
    EXPECT_THAT(
        findings_of(yaml_deck(held_by("1/(y+" + number + ")") +
                              "DSURF-NODE TOPOLOGY: [NODE 1 DSURFACE 1]\nNODE COORDS: [NODE 1 COORD .5 -" +
                              number + " 2.]")),
        ElementsAre(says("1 warning", "node 1 (0.5, -")))
        << number;
  }
}

TEST(FourcNodes, OnlyDynamicsNeedsDerivatives) {
  EXPECT_THAT(at_three_nodes("x*sqrt(t)"), ElementsAre(says("1 warning", "first time derivative")));
  EXPECT_THAT(at_three_nodes("x*sqrt(t)+log(t)", "DYNAMICTYPE: Statics"), IsEmpty());
  EXPECT_THAT(findings_of(yaml_deck(held_by("sqrt(2-t)") + structure("TIMESTEP: 1, DYNAMICTYPE: Statics"))),
              ElementsAre(says("1 warning", "not finite at t = 3")));
}

/// The bounds that spare most evaluations must hide no fault, and invent none.
TEST(FourcNodes, AgreesWithEvaluatingEveryNodeOfRandomFormulas) {
  std::mt19937 random(7);
  const auto pick = [&](const Texts& words) { return words[random() % words.size()]; };
  const std::function<std::string(int)> formula = [&](int depth) -> std::string {
    if (depth == 0) return pick({"x", "y", "z", "x", "y", "0.5", "2", "3", "1"});
    const std::string first = formula(depth - 1);
    if (random() % 3 == 0)
      return pick({"sqrt", "log", "sin", "cos", "exp", "fabs", "asin", "acos", "tan", "cosh", "atan",
                   "heaviside", "-"}) +
             "(" + first + ")";
    const std::string sign = pick({"+", "+", "-", "*", "/", "^", "<", "=="});
    return "(" + first + ")" + sign + "(" + formula(static_cast<int>(random() % depth)) + ")";
  };
  std::vector<Numbers> points;
  std::string mesh = "--NODE COORDS\n";
  std::string topology = "--DVOL-NODE TOPOLOGY\n";
  for (int id = 1; id <= 60; ++id) {
    const Numbers& point = points.emplace_back(Numbers{((id % 5) - 1) / 2.0, (id % 4) + 0.5, id % 3 * 1.0});
    mesh += "NODE " + std::to_string(id) + " COORD";
    for (const double part : point) mesh += " " + std::to_string(part);
    mesh += "\n";
    topology += "NODE " + std::to_string(id) + " DVOL 1\n";
  }
  constexpr int count = 300;
  std::string conditions = "--DESIGN VOL INITIAL FIELD CONDITIONS\n";
  std::string functions;
  std::string all = "0";
  for (int id = 1; id <= count; ++id) {
    const std::string text = formula(3);
    conditions += "E 1 FIELD ScaTra FUNCT " + std::to_string(id) + "\n";
    functions += "--FUNCT" + std::to_string(id) + "\nSYMBOLIC_FUNCTION_OF_SPACE_TIME " + text + "\n";
    all += ";" + text;
  }
  const Kernel kernel = Kernel::of_expression(all, "x[], y[], z[]");
  std::vector<int> expected;
  std::vector<Numbers> values(points.size());
  std::ranges::transform(points, values.begin(), [&](const Numbers& point) { return kernel.at(point); });
  for (int id = 1; id <= count; ++id) {
    if (std::ranges::any_of(values, [&](const Numbers& row) { return !std::isfinite(row[id]); }))
      expected.push_back(id);
  }
  std::vector<int> warned;
  for (const std::string& finding :
       findings_of(Deck::of_text(conditions + functions + topology + mesh, "deck.dat")))
    warned.push_back(std::stoi(finding) - 1);
  EXPECT_EQ(warned, expected);
  EXPECT_THAT(expected.size(), AllOf(::testing::Gt(count / 10), ::testing::Lt(count / 2)));
}

TEST(FourcNodes, FindsOneNodeOfManyAndReportsProgress) {
  std::string mesh = R"("NODE COORDS": [)";
  std::string topology = R"("DVOL-NODE TOPOLOGY": [)";
  for (int id = 1; id <= 70'000; ++id) {
    mesh += "\"NODE " + std::to_string(id) + " COORD " + std::to_string(id % 100) + " " +
            std::to_string(id / 100) + " 0\",";
    topology += "\"NODE " + std::to_string(id) + " DVOL 1\",";
  }
  const Deck deck = yaml_deck("{" + mesh + "]," + topology +
                              R"json(], "DESIGN VOL INITIAL FIELD CONDITIONS": [{"E": 1, "FUNCT": 1}],
      "FUNCT1": [{"SYMBOLIC_FUNCTION_OF_SPACE_TIME": "log((x-17)^2+(y-654)^2)"}]})json");
  Numbers reports;
  const deckfn_usage* usage = nullptr;
  ok(deckfn_survey(
      deck.get(), DECKFN_SURVEY_CHECK,
      [](void* list, double done) { static_cast<Numbers*>(list)->push_back(done); }, &reports, &usage));
  EXPECT_THAT(usage->diagnostics[0]->message, HasSubstr("node 65417"));
  EXPECT_THAT(usage->diagnostics[1]->text, says("deck.4C.yaml:2:", "note: FUNCT1 is defined here"));
  deckfn_usage_free(usage);
  EXPECT_GT(reports.size(), 3U);
  EXPECT_TRUE(std::ranges::is_sorted(reports));
}

}  // namespace
}  // namespace deckfn::testing
