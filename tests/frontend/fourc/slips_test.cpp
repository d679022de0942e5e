#include "tests/frontend/fourc/support.h"

namespace deckfn::testing {
namespace {

using ::testing::IsEmpty;

TEST(Slips, AChainOfComparisonsOrPowersGetsOneWarning) {
  for (const char* chain : {"1<x<3<4", "1<=2*x+1<3", "x==y!=1", "2^x^2", "sin(2^(x+1)^2)"})
    EXPECT_EQ(places(legacy(std::string("FUNCTION ") + chain)).size(), 1U) << chain;
  EXPECT_THAT(findings(legacy("VARFUNCTION 1<c<=3")), HasSubstr("write (a<b)*(b<=c)"));
  for (const char* plain : {"(1<x)<3", "1<x&&x<3&&y>0", "x<1==y<1", "(2^x)^2", "2^(x^2)", "2^x*y^2", "x-y-z"})
    EXPECT_THAT(findings(legacy(std::string("FUNCTION ") + plain)), IsEmpty()) << plain;
}

std::string table_named(const std::string& id_and_name, const std::string& times) {
  return "\nVARIABLE " + id_and_name + " TYPE linearinterpolation NUMPOINTS 2 VALUES 0 1 TIMES " + times;
}

TEST(Slips, AnUnusedVariableGetsAWarningOnlyIfItLimitsTheTime) {
  const std::string start = "FUNCTION a" + table_named("0 NAME a", "0 2");
  EXPECT_THAT(findings(legacy(start + table_named("1 NAME b", "0 1"))),
              HasSubstr("warning: no expression uses the variable 'b'"));
  EXPECT_THAT(findings(legacy(start + table_named("1 NAME b", "0 2"))), IsEmpty());
  EXPECT_THAT(findings(legacy(start + "\nVARIABLE 1 NAME b TYPE expression DESCRIPTION t")), IsEmpty());
  EXPECT_THAT(findings(legacy("FUNCTION )a" + table_named("0 NAME a", "0 2"))), Not(HasSubstr("warning")));
}

TEST(Slips, APeriodicTableSaysWhereTheTimeWrapsTo) {
  const Deck late = legacy("FUNCTION a" + table_named("0 NAME a", "1 4 PERIODIC T1 1 T2 50"));
  EXPECT_THAT(findings(late), HasSubstr("t = 3 wraps to before 1"));
  EXPECT_THAT(error_of([&] { over_time(late, {2, 3.5}); }),
              HasSubstr("t wraps to 0.5; the point has t = 3.5"));
  EXPECT_THAT(error_of([&] { late.compile("FUNCT1", "t=time").at({6}); }), HasSubstr("t wraps to 0;"));
  EXPECT_THAT(error_of([&] { over_time(late, {60}); }),
              AllOf(HasSubstr("covers only"), Not(HasSubstr("wraps"))));
  EXPECT_THAT(findings(legacy("FUNCTION a" + table_named("0 NAME a", "1 4 PERIODIC T1 4 T2 5.5"))),
              IsEmpty());
  EXPECT_THAT(findings(legacy("FUNCTION a" + table_named("0 NAME a", "0 4 PERIODIC T1 0 T2 50"))), IsEmpty());
}

TEST(Slips, ANearMissOfASectionsNameGetsAWarning) {
  const auto warnings = [](const Deck& deck) {
    const deckfn_diagnostic* first = deckfn_deck_diagnostics(deck.get())[0];
    return first ? std::string(first->text) : "";
  };
  for (const std::string name : {"FUNCT 2", "FUNCT02", "FUNCT_2", "Function2", "FUNC2"}) {
    EXPECT_THAT(warnings(yaml("FUNCT1: [FUNCTION t]\n" + name + ": [FUNCTION t]")),
                HasSubstr("2:1: warning: 4C does not take this for the section FUNCT2"));
    EXPECT_THAT(warnings(legacy("FUNCTION t\n--" + name + "\nFUNCTION t")),
                HasSubstr("3:1: warning: 4C does not take this for the section FUNCT2"));
  }
  EXPECT_THAT(warnings(yaml("FUNCT0: [FUNCTION t]")), HasSubstr("count from FUNCT1"));
  EXPECT_THAT(warnings(yaml("IO:\n  A: 1\n  FUNCT1:\n  - FUNCTION t")), HasSubstr("3:3: warning"));
  EXPECT_THAT(warnings(yaml("{\"IO\": {\n \"FUNCT1\": []}}")), HasSubstr("indented under another"));
  EXPECT_THAT(warnings(yaml("TITLE: |\n  FUNCT1: the load\n  FUNCT2:\nDESIGN X:\n- E: 1\n  FUNCT: [1]")),
              IsEmpty());
}

TEST(Slips, ASplinesFileSaysWhatIsWrongWithIt) {
  const Scratch scratch;
  for (const Refusal& refusal : std::initializer_list<Refusal>{{"0;1\n1;2", "a semicolon"},
                                                               {"0,5;1\n1;2", "a semicolon"},
                                                               {"0\t1\n1\t2", "a tab"},
                                                               {"\"0\",\"1\"\n1,2", "quotes"},
                                                               {"Stress over strain\n0,1\n1,2", "a title"},
                                                               {"x1,y\n0,1\n1,2", "a title or a header"},
                                                               {"0,1,2\n1,2,3", "more than two columns"}}) {
    const std::string path = scratch.write("curve.csv", refusal.text);
    EXPECT_THAT(findings(legacy("CUBIC_SPLINE_FROM_CSV CSV " + path)),
                AllOf(HasSubstr(refusal.message), HasSubstr("4C needs plain 'x,y'")));
  }
}

}  // namespace
}  // namespace deckfn::testing
