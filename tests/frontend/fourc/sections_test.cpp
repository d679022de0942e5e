#include "tests/frontend/fourc/support.h"

namespace deckfn::testing {
namespace {

Deck whole_legacy(const std::string& text) { return Deck::of_text(text, "deck.dat"); }

std::string as_utf16(const std::string& latin1, bool big_endian) {
  std::string bytes = big_endian ? "\xFE\xFF" : "\xFF\xFE";
  for (const char c : latin1) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

TEST(FourcSections, ReadsLegacyHeadersAndCommentsAndSkipsTheRest) {
  const Deck deck = whole_legacy(
      "text before the first header\n"
      "------ FUNCT2 // second\n"
      "\tFUNCTION\t3*t//+1\n"
      "--END\n"
      "{{ placeholder }} \\\n"
      "// --FUNCT3\n"
      "  --old--FUNCT1\n\n"
      "SYMBOLIC-FUNCTION_OF_SPACE_TIME t+1");
  EXPECT_EQ(deckfn_function_count(deck.get()), 2U);
  EXPECT_THAT(over_time(deck, {2}), ElementsAre(3));
  EXPECT_THAT(over_time(deck, {2}, "f", "FUNCT2"), ElementsAre(6));
  EXPECT_EQ(deck.describe("FUNCT1").line, 7U);
}

TEST(FourcSections, TellsTheFormatByTheContent) {
  EXPECT_THAT(over_time(Deck::of_text("FUNCT1:\n- FUNCTION: 2*t\n", "deck.dat"), {1}), ElementsAre(2));
  EXPECT_THAT(over_time(Deck::of_text("--FUNCT1\nFUNCTION 2*t\n", "deck.yaml"), {1}), ElementsAre(2));
  EXPECT_THAT(over_time(yaml("TITLE: |\n  --FUNCT1\nFUNCT1:\n- FUNCTION: 2*t\n"), {1}), ElementsAre(2));
  EXPECT_THAT(over_time(whole_legacy("--TITLE\nFUNCT1: the load\n--FUNCT1\nFUNCTION 2*t"), {1}),
              ElementsAre(2));
}

TEST(FourcSections, ReadsFilesAsEditorsSaveThem) {
  const std::vector<std::pair<std::string, std::string>> decks = {
      {"deck.dat", "--FUNCT1\r\n// 20 \xB0\x43\r\nFUNCTION 2*t  \r\n\r\n"},
      {"deck.yaml", "FUNCT1:  \r\n  # 20 \xB0\x43\r\n  - FUNCTION: 2*t\r\n"},
      {"deck.json", "{\r\n\t\"T\": \"\xE9\",\r\n\t\"FUNCT1\": [\r\n\t\t{\"FUNCTION\": \"2*t\"}\r\n\t]\r\n}"}};
  for (const auto& [name, text] : decks) {
    std::string old_mac = text;
    std::erase(old_mac, '\n');
    for (const std::string& bytes :
         {text, "\xEF\xBB\xBF" + text, as_utf16(text, false), as_utf16(text, true), old_mac})
      EXPECT_THAT(Deck::of_text(bytes, name).dump("FUNCT1", "ir"),
                  legacy("FUNCTION 2*t").dump("FUNCT1", "ir"))
          << name;
  }
}

TEST(FourcSections, StopsAtTheFirstGapButNotAtAFault) {
  const Deck deck =
      whole_legacy("--FUNCT1\nnonsense\n--FUNCT2\nFUNCTION t\n--FUNCT3\n// none\n--FUNCT4\nFUNCTION t");
  EXPECT_EQ(deckfn_function_count(deck.get()), 2U);
  EXPECT_THAT(over_time(deck, {5}, "f", "FUNCT2"), ElementsAre(5));
  EXPECT_THAT(error_of([&] { deck.describe("FUNCT3"); }), HasSubstr("FUNCT3 is empty"));
  EXPECT_THAT(error_of([&] { deck.describe("FUNCT4"); }),
              AllOf(HasSubstr("deck.dat:7:3"), HasSubstr("stops reading at FUNCT3 because that is empty")));
  for (const char* first : {"", "FUNCT1:\n", "FUNCT1: []\n", "FUNCT1: null\n", "FUNCT1: ['// none']\n"})
    EXPECT_EQ(deckfn_function_count(yaml(first + std::string("FUNCT2: [FUNCTION t]")).get()), 0U) << first;
}

TEST(FourcSections, ASectionDefinedTwiceStopsOnlyItself) {
  const Deck deck = whole_legacy("--FUNCT1\n--FUNCT2\nFUNCTION t\n--FUNCT1\nFUNCTION 1");
  EXPECT_THAT(findings(deck), HasSubstr("FUNCT1 is defined twice"));
  EXPECT_THAT(places(deck), ElementsAre("4:3", "1:3"));
  EXPECT_THAT(over_time(deck, {5}, "f", "FUNCT2"), ElementsAre(5));
}

TEST(FourcSections, IncludesFilesOfEitherFormatFromTheFileThatNamesThem) {
  const Scratch folder;
  folder.write("pièces/two.yaml", "INCLUDES: [deep/three.json]\nFUNCT2: [{FUNCTION: 2}]");
  folder.write("pièces/deep/three.json", R"({"INCLUDES": null, "FUNCT3": [{"FUNCTION": "3*q"}]})");
  const Deck deck = Deck::open(
      folder.write("main.dat", "--INCLUDES\n// parts\npièces//two.yaml // why\n--FUNCT1\nFUNCTION 1"));
  EXPECT_THAT(over_time(deck, {0}, "f", "FUNCT2"), ElementsAre(2));
  EXPECT_THAT(findings(deck, "FUNCT3"), HasSubstr("deep/three.json:1:47: error: FUNCT3: 'q' is not defined"));
}

TEST(FourcSections, AMissingOrRepeatedIncludeFailsTheDeck) {
  const Scratch folder;
  const auto refusal = [&](const std::string& paths) {
    return error_of([&] { Deck::open(folder.write("main.dat", "--INCLUDES\n" + paths)); });
  };
  folder.write("part.dat", "--FUNCT1\nFUNCTION 1");
  folder.write("back.dat", "--INCLUDES\nmain.dat");
  EXPECT_THAT(refusal("lost.dat"), AllOf(HasSubstr("main.dat:2:1"), HasSubstr("cannot read")));
  EXPECT_THAT(refusal("part.dat\n./part.dat"), AllOf(HasSubstr("main.dat:3:1"), HasSubstr("a second time")));
  EXPECT_THAT(refusal("back.dat"), AllOf(HasSubstr("back.dat:2:1"), HasSubstr("a second time")));
  EXPECT_THAT(refusal("."), HasSubstr("not a plain file"));
}

TEST(FourcSections, EveryExampleIsSound) {
  const Scratch folder;
  const std::string examples = "'" + source_path("examples/4c") + "'";
  const CommandResult checked = folder.run("cd " + examples + " && deckfn check press.dat built-ins.4C.yaml");
  EXPECT_EQ(
      checked.out,
      "press.dat: 2 functions, 0 errors, 0 warnings\nbuilt-ins.4C.yaml: 4 functions, 0 errors, 0 warnings\n");
  EXPECT_EQ(folder.run("cd " + examples + " && deckfn eval press.dat FUNCT1 --points probes.csv").out,
            "x,t,f0,f1\n-0.5,0.5,0,-0.00375\n0,1.5,0,-0.01\n0.5,4.5,0,-0.00375\n");
}

}  // namespace
}  // namespace deckfn::testing
