#include "tests/frontend/fourc/support.h"

namespace deckfn::testing {
namespace {

TEST(Yaml, EveryStyleGivesTheSameFunction) {
  const std::string expected = legacy("FUNCTION 2*t+x").dump("FUNCT1", "ir");
  for (const char* text : {
           "FUNCT1:\n- FUNCTION: 2 * t + x\n",
           "%YAML 1.2\n---\nFUNCT1:\n  - FUNCTION: '2*t+x'\n...\n",
           "--- # a deck\n# FUNCT1: old\nFUNCT1:  # load\n\n# at the margin\n  - FUNCTION: 2*t+x  # why\n",
           "    TITLE: indented\n    FUNCT1:\n      - FUNCTION: 2*t+x\n    IO: {}\n",
           "FUNCT1:\n  - FUNCTION: >-\n      2*t\n      + x\nIO: 1\n",
           "FUNCT1:\n  - FUNCTION: |\n      2*t\n      + x\n",
           "FUNCT1:\n  - FUNCTION: 2*t\n      + x\n",
           "FUNCT1:\n  - FUNCTION: \"2*t\\\n      \\ + \\x78\"\n",
           "FUNCT1: [\n  {COMPONENT: 0,\n   FUNCTION: 2*t+x},\n]\n",
           "\"FUNCT1\" :\n  -\n    FUNCTION:\t2*t+x\t\n    COMPONENT: null\n",
           "FUNCT1:\n- {\"COMPONENT\": !!null \"null\", FUNCTION: 2*t+x}\n",
           "? FUNCT1\n: - FUNCTION: !!str 2*t+x\n? IO\n: 1\n",
           "FUNCT1:\n  - \"COMPONENT 0 FUNCTION 2*t+x // a legacy line\"\n  - // and a comment\n",
           "IO:\n  STEPS: {{ steps }}e3\n\t{% if broken\nFUNCT1:\n  - FUNCTION: 2*t+x\nMESH: [unclosed\n",
           "{TITLE: it's a deck, FUNCT1: [{FUNCTION: 2*t+x}]}  # done\n",
           "--- {'A': '}'', [', FUNCT1: [{FUNCTION: 2*t+x}],}\n",
           R"({"TITLE":"a \" ] , \\","MESH":[[1,2],{"FUNCT1":0}],"FUNCT1":[{"FUNCTION":"2*t+x"}]})",
           "{\n\t\"FUNCT1\"\n\t:\n\t[\n\t\t{\n\t\t\t\"FUNCTION\": \"2*t+x\"\n\t\t}\n\t]\n}\n",
           "{\n\"FUNCT1\": [\n{\n\"FUNCTION\": \"2*t+x\"\n}\n]\n}",
           "A: &formula 2*t+x\nB: [broken &other\nFUNCT1:\n  - FUNCTION: *formula\n",
           "A: &f 0\nB: !!map &base {FUNCTION: &f 2*t+x}\nC: &list [*base]\nD: &f 1\nFUNCT1: *list\n",
           "A: &a {FUNCTION: 1}\nB: &b {COMPONENT: 0}\nFUNCT1:\n- <<: [*a, *b]\n  FUNCTION: 2*t+x",
           "{A: &f 2*t+x, FUNCT1: [{FUNCTION: *f}]}",
           "&key !!str FUNCT1: [{FUNCTION: 2*t+x}]\nIO: {{ broken }}e3\n",
           "!<tag:yaml.org,2002:str> FUNCT1: [{FUNCTION: 2*t+x}]",
           "\"FUNCT\\x31\": [{FUNCTION: 2*t+x}]",
           "? 'FUNCT1' # why\n:\n- FUNCTION: 2*t+x",
           "? |-\n  FUNCT1\n: [{FUNCTION: 2*t+x}]",
           "?\n  FUNCT1\n: [{FUNCTION: 2*t+x}]",
           "A: &name FUNCT1\n*name : [{FUNCTION: 2*t+x}]",
           "A: &more {FUNCT1: [{FUNCTION: 2*t+x}]}\n<<: *more",
           "--- !!map &root\nFUNCT1: [{FUNCTION: 2*t+x}]",
           "&root !!map {A: !!str \"}\", ? !!str \"FUNCT1\" : [{FUNCTION: 2*t+x}]}",
           "{FUNCT1: [{FUNCTION: 2*t+x}], flag}",
           "&f 2*t+x: 1\nFUNCT1: [{FUNCTION: *f}]",
           "A:\n- &f 2*t+x\n- # nothing\n\nFUNCT1:\n- FUNCTION: *f",
       }) {
    std::string dumped;
    EXPECT_EQ(error_of([&] { dumped = yaml(text).dump("FUNCT1", "ir"); }), "no error") << text;
    EXPECT_EQ(dumped, expected) << text;
  }
}

TEST(Yaml, AKeyGivesItsScalarAType) {
  const Deck deck = yaml(
      "FUNCT1:\n- CONSTANTS: {n: 1e-09, on: '2', no: -0, y: +.5}\n  VARFUNCTION: n*on+no+y\n"
      "FUNCT2:\n- FUNCTION: 2.5\n");
  EXPECT_THAT(over_time(deck, {0}), ElementsAre(2e-9 + 0.5));
  EXPECT_THAT(over_time(deck, {0}, "f", "FUNCT2"), ElementsAre(2.5));
}

TEST(Yaml, ErrorsPointIntoTheFile) {
  EXPECT_THAT(places(yaml("A: 1\nFUNCT1:\n  - FUNCTION: >\n      2*t\n      + q\n")), ElementsAre("5:9"));
  EXPECT_THAT(places(yaml("FUNCT1:\n  - FUNCTION: \"t+\\u0074+q\"\n")),
              ElementsAre(::testing::StartsWith("2:")));
  EXPECT_THAT(places(yaml("FUNCT1:\n  - COMPONENT 0\n    FUNCTION t+q\n")), ElementsAre("3:16"));
  EXPECT_THAT(places(yaml("A: &f t+q\n\n\nFUNCT1:\n  - FUNCTION: *f\n")), ElementsAre("1:9"));
  EXPECT_THAT(places(yaml("# a\n{\n\"FUNCT1\": [{\"FUNCTION\": \"q\"}]}")), ElementsAre("3:26"));
  EXPECT_THAT(places(yaml("A:\n- B:\n  -\n- C:\n  - \n  D: &f t+q\n  E:\n  -\nFUNCT1:\n- FUNCTION: *f\n")),
              ElementsAre("6:11"));
  const std::string start = "{\"TITLE\": \"" + std::string(1000, 'a') + "é\", ";
  EXPECT_THAT(places(yaml(start + "\"FUNCT1\": [{\"FUNCTION\": \"q\"}]}")), ElementsAre("1:1041"));
  EXPECT_THAT(error_of([&] { yaml(start + "\"FUNCT1\": []]}"); }), HasSubstr(":1:1028: error: this bracket"));
}

TEST(Yaml, ASyntaxErrorStopsOnlyItsSection) {
  const Deck deck = yaml("FUNCT1:\n  - FUNCTION: \"t\nFUNCT2:\n  - FUNCTION: t\n");
  EXPECT_THAT(findings(deck), HasSubstr("not valid YAML"));
  EXPECT_THAT(over_time(deck, {4}, "f", "FUNCT2"), ElementsAre(4));
}

TEST(Yaml, RefusesWhatItCannotReadTruly) {
  expect_refusals(
      yaml, {
                {"FUNCT1:\n\t- FUNCTION: t\n\t  COMPONENT: 0\n", "not valid YAML"},
                {"FUNCT1:\n- COMPONENT:\u00A00\n  FUNCTION: t\n", "2:13: note: this is a no-break space"},
                {"FUNCT1:\n  FUNCTION: t\n", "must be a list"},
                {"FUNCT1:\n- FUNCTION: ! t\n", "put the value in quotes"},
                {"FUNCT1:\n- FUNCTION: {{ load }}\n", "must be text"},
                {"FUNCT1:\n- FUNCTION: '{{ load }}'\n", "placeholder"},
                {"FUNCT1:\n- FUNCTION: t\n  FUNCTION: 2\n", "given twice"},
                {"FUNCT1:\n- FUNCTION: *f\nA: &f t\n", "no anchor 'f'"},
                {"A: &f 1\nB: [&f 2\nFUNCT1:\n- FUNCTION: *f\n", "not valid YAML"},
                {"- FUNCT1: [{FUNCTION: t}]\n  IO: 1\n", "must be a map of sections"},
                {"[{FUNCT1: [{FUNCTION: t}]}]", "must be a map of sections"},
                {"!local FUNCT1: [{FUNCTION: t}]", "tags are not supported"},
                {"FUNCT1:\n- FUNCTION: a\n  VARIABLE: 0\n  NAME: a\n", "write '- ' before it"},
                {"FUNCT1:\n- FUNCTION: a\n- {VARIABLE: 0, NAME: a, TYPE: expression, DESCRIPTION: ['2']}",
                 "as DESCRIPTION: '2'"},
                {"FUNCT1: &f [*f]\n", "no anchor 'f'"},
                {"FUNCT1:\n- <<: 3\n", "'<<' needs a map"},
                {"FUNCT1: [FUNCTION t]\n---\nFUNCT2: []\n", "only one YAML document"},
                {R"({"FUNCT1": [{"FUNCTION": "t"}] "FUNCT2": []})", "not valid YAML"},
                {R"({"FUNCT1": [{"FUNCTION": "t"}])", "never ends"},
                {"FUNCT1: " + std::string(100'000, '['), "nested deeper"},
            });
}

TEST(Yaml, AliasesShareOneLimit) {
  std::string text = "A0: &a0 [0, 0, 0, 0, 0, 0, 0, 0, 0, 0]\n";
  for (int level = 1; level <= 9; ++level) {
    text += "A" + std::to_string(level) + ": &a" + std::to_string(level) + " [";
    for (int i = 0; i < 10; ++i) text += "*a" + std::to_string(level - 1) + ",";
    text += "]\n";
  }
  EXPECT_THAT(findings(yaml(text + "FUNCT1: *a9\n")), HasSubstr("more than the limit"));
}

TEST(Yaml, ThousandsOfFunctionsMayEachAliasTheLast) {
  std::string text = "FUNCT1: [&f1 {FUNCTION: 7*t}]\n";
  for (int i = 2; i <= 2000; ++i) {
    text += "FUNCT" + std::to_string(i) + ": [&f" + std::to_string(i) + " {<<: *f" + std::to_string(i - 1) +
            "}]\n";
  }
  EXPECT_THAT(over_time(yaml(text), {2}, "f", "FUNCT2000"), ElementsAre(14));
}

}  // namespace
}  // namespace deckfn::testing
