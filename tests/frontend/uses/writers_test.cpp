#include <filesystem>

#include "tests/frontend/uses/support.h"

namespace deckfn::testing {
namespace {

/// Writes one deck in every style of PyYAML and of ruamel.yaml.
constexpr const char* deck_writer = R"python(
import itertools, json, ruamel.yaml, yaml
pair = [0, 2.5]
deck = {
    "TITLE": ["it's a \"deck\": {with} [marks], # and é\nFUNCT9:\n  - two lines", "long " * 40],
    "key " * 40: None,
    "DESIGN SURF DIRICH CONDITIONS": [{"E": 1, "ONOFF": [1, 1], "VAL": pair, "FUNCT": [1, None]}],
    "FUNCT1": [{"COMPONENT": 0, "SYMBOLIC_FUNCTION_OF_SPACE_TIME": "a / (x - 1) + 0 * y + 0 * z + 3 * t"},
               {"VARIABLE": 0, "NAME": "a", "TYPE": "linearinterpolation", "NUMPOINTS": 2, "TIMES": pair, "VALUES": [1e-09, -1]}],
    "DSURF-NODE TOPOLOGY": ["NODE 1 DSURFACE 2", "NODE 2 DSURFACE 1"],
    "NODE COORDS": ["NODE 1 COORD 1.0 0.0 0.0", "NODE 2 COORD 1.0000000000e+00 2.0000000000e+00 3.0000000000e+00"],
    "FUNCT2": [{"VARFUNCTION": "2*c", "NUMCONSTANTS": None}],
    "IO": {"LAST": [1, None]},
}
files = (open(f"{n}.yaml", "w", encoding="utf-8") for n in itertools.count())
styles = itertools.product([None, '"', "'", "|", ">"], [False, True, None], [(2, 80, False), (7, 21, True)])
for style, flow, canonical, (indent, width, marks) in [(s, f, False, rest) for s, f, rest in styles] + [(None, None, True, (2, 80, False))]:
    with next(files) as file:
        yaml.dump(deck, file, default_style=style, default_flow_style=flow, canonical=canonical, indent=indent, width=width,
                  explicit_start=marks, explicit_end=marks, sort_keys=marks, allow_unicode=marks, version=(1, 1) if marks else None)
    for kind in ["rt", "safe"]:
        writer = ruamel.yaml.YAML(typ=kind, pure=True)
        writer.default_style, writer.default_flow_style, writer.canonical, writer.width = style, flow, canonical, width
        writer.explicit_start = writer.explicit_end = marks
        writer.indent(mapping=indent, sequence=indent, offset=indent - 2)
        with next(files) as file:
            writer.dump(deck, file)
for indent in [None, 1]:
    with next(files) as file:
        json.dump(deck, file, indent=indent)
)python";

TEST(YamlWriters, EveryStyleGivesTheSameFunctionsUsesAndNodes) {
  const Scratch scratch;
  scratch.write("writer.py", deck_writer);
  const CommandResult written = scratch.run("/usr/bin/python3 writer.py");
  ASSERT_EQ(written.exit_code, 0) << written.err;
  const auto summary = [&](int number) {
    std::string text;
    const std::string error = error_of([&] {
      const Deck deck = Deck::open(scratch.path(std::to_string(number) + ".yaml"));
      EXPECT_EQ(deckfn_deck_diagnostics(deck.get())[0], nullptr) << number;
      EXPECT_THAT(findings_of(deck), ::testing::Contains(HasSubstr("node 2 (1, 2, 3)"))) << number;
      text =
          deck.dump("FUNCT2", "ir") + uses_of(deck).at(0) + std::to_string(deck.describe("FUNCT1").table_to);
      EXPECT_EQ(deckfn_function_count(deck.get()), 2U);
    });
    return text + error;
  };
  const std::string expected = summary(0);
  ASSERT_THAT(expected, HasSubstr("2.500000no error"));
  int number = 1;
  for (; std::filesystem::exists(scratch.path(std::to_string(number) + ".yaml")); ++number)
    EXPECT_EQ(summary(number), expected) << read_file(scratch.path(std::to_string(number) + ".yaml"));
  EXPECT_EQ(number, 95);
}

}  // namespace
}  // namespace deckfn::testing
