#include <cmath>

#include "tests/frontend/coreform/julia_support.h"
#include "tests/support/scratch.h"

namespace deckfn::testing {
namespace {

Numbers value_at(const Deck& deck, const std::string& label, double time = 0) {
  return deck.compile(label, "x, y, z, t").at({1, 2, 3, time});
}

Deck deck_of_entry(const std::string& members) {
  return Deck::of_text("functions: [{label: 'q',\n" + members + "}]", "deck.iga");
}

std::string entry_error(const std::string& members) {
  return error_of([&] { value_at(deck_of_entry(members), "q"); });
}

std::string deck_error(const std::string& text) {
  return error_of([&] { Deck::of_text(text, "deck.json5"); });
}

std::string julia_file_entry(const std::string& label, const std::string& file) {
  return "{label: '" + label +
         "', custom_julia: {return_type: 'scalar', julia_file: {function_name: 'f', file_name: '" + file +
         "'}}},";
}

TEST(CoreformDeck, ReadsAllOfJson5) {
  const Deck deck = Deck::of_text(
      "/* functions: [] */ {\u00A0$other: {functions: [1], a: [null, true, -Infinity, NaN, '//']}, // "
      "more\r\n"
      R"( "functions": [{l\u0061bel: 'it\'s \x41\u00e9\ud83d\ude00\q\)"
      "\r\n"
      R"(!', constant: {vector_value: [+1, .5, 5., -0x1F, 1e-3,],},},],})",
      "deck.iga");
  EXPECT_EQ(value_at(deck, "it's Aé😀q!"), (Numbers{1, 0.5, 5, -31, 1e-3}));
}

TEST(CoreformDeck, IsToldFromItsContentInEachFormat) {
  for (const auto& [name, text] : {
           std::pair{"a.json", R"({"n": 1, "functions": [{"label": "q", "constant": {"value": 1e5}}]})"},
           {"a.txt", "// cut out\nn: 1, functions: [{label: 'q', constant: {value: 1e5}}],"},
           {"a.yaml", "# a deck\nfunctions: [{label: q, constant: {value: 1e5}}]"},
           {"a", "n: 1\nfunctions:\n  - label: q\n    constant: {value: 1e5}\n"},
       }) {
    const Deck deck = Deck::of_text(text, name);
    EXPECT_STREQ(deckfn_deck_dialect(deck.get()), "coreform") << name;
    EXPECT_EQ(value_at(deck, "q"), Numbers{1e5}) << name;
  }
  EXPECT_THAT(error_of([] { Deck::of_text("{inner: {functions: []}}", "a.txt"); }),
              ::testing::HasSubstr("tells the dialect"));
}

TEST(CoreformDeck, LocatesSyntaxErrors) {
  EXPECT_THAT(deck_error("{a: 1\n b: 2}"), IsErrorAt(":2:2", "expected ',' or '}'"));
  EXPECT_THAT(deck_error("{a: 'one\ntwo'}"), IsErrorAt(":1:9", "no closing quote"));
  EXPECT_THAT(deck_error("{a: [1,\n"), IsErrorAt(":1:5", "'[' has no ']'"));
  EXPECT_THAT(deck_error("{a: 010}"), IsErrorAt(":1:5", "expected a value"));
  EXPECT_THAT(deck_error("{a: word}"), IsErrorAt(":1:5", "expected a value"));
  EXPECT_THAT(deck_error(R"({a: '\u12'})"), IsErrorAt(":1:6", "4 hexadecimal digits"));
  EXPECT_THAT(deck_error(R"({a: '\1'})"), IsErrorAt(":1:6", "digits"));
  EXPECT_THAT(deck_error("{a: 1} /* open"), IsErrorAt(":1:8", "'*/'"));
  EXPECT_THAT(deck_error("{a: 1}, b: 2"), IsErrorAt(":1:7", "the end of the file"));
  EXPECT_THAT(deck_error("functions: [], functions: []"), IsErrorAt(":1:16", "given twice"));
  EXPECT_THAT(deck_error("{a: 1}"), IsErrorAt("deck.json5", "no top-level list 'functions'"));
}

TEST(CoreformTable, HoldsItsEndsAndTakesTheLaterValueAtAJump) {
  const Deck deck = deck_of_entry(
      "piecewise_linear: {abscissa: [0, 2, 2, 4], vector_valued_ordinate: [[1, 0], [3, 0], [7, 1], [5, 2]]}");
  const Numbers times = {-HUGE_VAL, 0, 1, 2, 3, 4, HUGE_VAL};
  EXPECT_EQ(deck.compile("q", "t[]").over({times}),
            (std::vector<Numbers>{{1, 1, 2, 7, 6, 5, 5}, {0, 0, 0, 1, 1.5, 2, 2}}));
  EXPECT_EQ(deck.compile("q", "t[]", "d(t)").over({times})[0], (Numbers{0, 1, 1, -1, -1, 0, 0}));
  EXPECT_THAT(value_at(deck, "q", NAN), IsNear(Numbers(2, NAN)));
  EXPECT_STREQ(deck.describe("q").table_input, "t");
  EXPECT_EQ(deck.describe("q").table_to, 4);
}

TEST(CoreformEntry, NamesTheKeyAtFault) {
  EXPECT_THAT(entry_error("constant: {valeu: 1}, custom_julia: {}"),
              IsErrorAt(":2:12", "q: constant has no key 'valeu'"));
  EXPECT_THAT(entry_error("constant: {value: 1}, custom_julia: {}"),
              IsErrorAt(":2:23", "both constant and custom_julia"));
  EXPECT_THAT(entry_error("constant: {}"), IsErrorAt(":2:11", "needs value or vector_value"));
  EXPECT_THAT(entry_error("constant: {value: '1'}"), IsErrorAt(":2:20", "not the string '1'"));
  EXPECT_THAT(entry_error("constant: {value: Infinity}"), IsErrorAt(":2:19", "a finite number"));
  EXPECT_THAT(entry_error("constant: {vector_value: []}"), IsErrorAt(":2:26", "vector_value needs 1 to"));
  EXPECT_THAT(entry_error("piecewise_linear: {abscissa: [1, 0], ordinate: [1, 2]}"),
              IsErrorAt(":2:34", "must not decrease"));
  EXPECT_THAT(entry_error("piecewise_linear: {abscissa: [0, 1], ordinate: [1]}"),
              IsErrorAt(":2:48", "but abscissa has 2"));
  EXPECT_THAT(entry_error("piecewise_linear: {abscissa: [0, 1], vector_valued_ordinate: [[1], [1, 2]]}"),
              IsErrorAt(":2:68", "the first has 1"));
  EXPECT_THAT(entry_error("custom_julia: {return_type: 'tensor'}"), IsErrorAt(":2:30", "not 'tensor'"));
  EXPECT_THAT(entry_error("exodus_file: {block: 7}"), IsErrorAt(":2:22", "block needs a string"));
  EXPECT_THAT(entry_error("exodus_file: {block: 'b', time_step: 1.5}"),
              IsErrorAt(":2:38", "time_step must be a whole"));
}

TEST(CoreformEntry, AFaultStopsNoOtherEntry) {
  const Deck deck = Deck::of_text(
      "functions: [{constant: {value: 0}}, {label: 'a'}, {label: 'a'},\n{label: 'A', constant: {value: 1}}]",
      "deck.iga");
  EXPECT_EQ(value_at(deck, "A"), Numbers{1});
  EXPECT_THAT(error_of([&] { value_at(deck, "a"); }), IsErrorAt(":1:60", "used twice"));
  EXPECT_STREQ(deckfn_deck_diagnostics(deck.get())[0]->message, "label is missing");
}

TEST(CoreformEntry, EachHasItsOwnJuliaNamesAndFindsFilesFromWhereItIs) {
  const Scratch scratch;
  scratch.write("a/load.jl", "\xEF\xBB\xBFinclude(\"parts/k.jl\")\r\nf(p, t) = k * p[2]\r\n");
  scratch.write("a/parts/k.jl", "include(joinpath(@__DIR__, \"..\", \"m.jl\"))\nconst k = m + 1");
  scratch.write("a/m.jl", "m = 9");
  scratch.write("b.jl", "const k = -1\nf(p, t) = k");
  scratch.write("c.jl", "g(t) = k\nf(p, t) = g(t)");
  scratch.write("d.jl", "include(\"./d.jl\")");
  const Deck deck = Deck::open(
      scratch.write("deck.iga", "functions: [" + julia_file_entry("a", "a/load.jl") +
                                    julia_file_entry("b", "b.jl") + julia_file_entry("c", "c.jl") +
                                    julia_file_entry("d", "d.jl") + julia_file_entry("e", "e.jl") + "]"));
  EXPECT_EQ(value_at(deck, "a"), Numbers{20});
  EXPECT_EQ(value_at(deck, "b"), Numbers{-1});
  EXPECT_THAT(error_of([&] { value_at(deck, "c"); }),
              IsErrorAt("c.jl:1:8", "c.jl:2:11: note: 'g' is called from here"));
  EXPECT_THAT(error_of([&] { value_at(deck, "d"); }), IsErrorAt("d.jl:1:1", "includes itself"));
  EXPECT_THAT(error_of([&] { value_at(deck, "e"); }), ::testing::HasSubstr("e.jl': No such file"));
}

TEST(CoreformExample, GivesThreeTimesTheTensionAtTheEdgeOfTheHole) {
  const Deck deck = Deck::open(source_path("examples/coreform/plate.iga"));
  EXPECT_THAT(deck.compile("hole_stress", "x, y, z, t").at({0, 1, 0, 1}), IsNear(Numbers{30, 0, 0, 0, 0, 0}));
  EXPECT_EQ(value_at(deck, "ramp", 0.5), Numbers{0.5});
  EXPECT_EQ(value_at(deck, "clamp_pressure", 2), Numbers{0});
  EXPECT_THAT(value_at(Deck::open(source_path("examples/coreform/weld.yaml")), "preheat", 30),
              IsNear(Numbers{85}));
}

}  // namespace
}  // namespace deckfn::testing
