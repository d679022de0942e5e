#include "tests/frontend/truchas/decks.h"
#include "tests/support/scratch.h"

namespace deckfn::testing {
namespace {

const std::string constant_body = " type = 'polynomial' poly_exponents = 0 poly_coefficients = ";

std::vector<std::string> names_in(const std::string& text) {
  const Deck deck = truchas_deck(text);
  std::vector<std::string> names(deckfn_function_count(deck.get()));
  for (std::size_t i = 0; i < names.size(); ++i) names[i] = deckfn_function_name(deck.get(), i);
  return names;
}

/// With v1 = 10, each coefficient that `assignments` sets is one digit of the result, the first one last.
double digits_of(const std::string& assignments) {
  return curve_of(group_f("FUNCTION", "polynomial", "poly_exponents(1,:) = 0 1 2 3 4 5\n" + assignments),
                  {10})[0];
}

TEST(TruchasGroups, StartOnlyAtTheHeadOfALine) {
  EXPECT_THAT(names_in("&FUNCTION name = 'title' /\n"
                       "It's 20\xB0"
                       "C, see &FUNCTION name = 'prose' /\n"
                       "------------------------------FUNCTIONS\n"
                       "&MESH file = \"unclosed\n"
                       "!&FUNCTION name = 'a' /\n#&FUNCTION name = 'b' /\n&FUNCTIONS name = 'c' /\n"
                       "& FUNCTION name = 'd' /\n$FUNCTION name = 'e' /\n&FUNCTION, name = 'g' /\n"
                       "&FUNCTION!c\n name = 'h' /\n"
                       " \t&vFunction\tname = 'indented' / &FUNCTION name = 'same line' /\n"
                       "&COMPLEX_FUNCTION\r\nname = 'last'\r\n/"),
              ElementsAre("title", "indented", "last"));
}

TEST(TruchasGroups, EndAtASlashOrAnEndWord) {
  for (const std::string end : {"/2", "&end", " &END FUNCTION", "$End", "! no / yet\n/ x = 1"})
    EXPECT_EQ(curve_of("&FUNCTION name = 'f'" + constant_body + "3" + end, {0})[0], 3) << end;
}

TEST(TruchasGroups, TellTheDialectWhateverTheExtension) {
  const Deck deck = Deck::of_text("-----\n-----TITLE\n&FUNCTION name = 'f' /\n", "deck.dat");
  EXPECT_STREQ(deckfn_deck_dialect(deck.get()), "truchas");
}

TEST(TruchasGroups, AFaultStopsNoOtherGroup) {
  const std::string sound = "&FUNCTION name = 'good'" + constant_body + "7 /\n";
  for (const auto& [text, message] :
       std::vector<Refusal>{{"&FUNCTION name = 'f'\n", "1:1: error: f: this FUNCTION group never ends"},
                            {"&FUNCTION type = 'tabular\n name = 'f' /\n",
                             "1:18: error: f: the string of type in this FUNCTION"},
                            {"&FUNCTION name = 'f' type = \"tabular\n/\n", "lacks its closing quote"},
                            {"&FUNCTION x = = 3 name = 'f' /\n", "a variable must stand before '='"}}) {
    EXPECT_THAT(faults_of(text + sound), HasSubstr(message));
    EXPECT_EQ(truchas_deck(text + sound).compile("good", "").at({})[0], 7);
  }
}

TEST(TruchasGroups, ThoseThatNoFunctionUsesAreCheckedToo) {
  const Deck deck = truchas_deck(
      "&TOOLPATH name = 'spare', command_string = '[[\"jump\"]]' /\n"
      "&TOOLPATH name = 'spare', command_string = '[]' /\n"
      "&TOOLHEAD name = 'idle' /\n"
      "&FUNCTION name = unquoted /\n"
      "&FUNCTION name = 'hidden', type = 'spline' /\n&VFUNCTION name = 'hidden' /\n");
  EXPECT_THAT(messages_of(deckfn_deck_diagnostics(deck.get())),
              AllOf(HasSubstr("TOOLPATH 'spare': there is no command 'jump'"),
                    HasSubstr("'spare' is used twice"), HasSubstr("TOOLHEAD 'idle': toolpath is missing"),
                    HasSubstr("name takes a string in quotes"), HasSubstr("type = 'spline'")));
  EXPECT_THAT(error_of([&] { deck.describe("unquoted"); }), HasSubstr("4:18: error: name takes a string"));
  EXPECT_THAT(error_of([&] { deck.describe("idle"); }), HasSubstr("only this TOOLHEAD"));
}

TEST(TruchasNames, AreStringsOfAtMost31Characters) {
  const std::string deck =
      "&FUNCTION name = 'o''clock' /\n&FUNCTION name = \"a/b ! c, &end = 'd'\" /\n&FUNCTION name = ' padded  "
      "' /\n"
      "&FUNCTION name = 'two-\n&FUNCTION lines' /\n&FUNCTION name = 'first', name = 1*'back\\', name = /\n"
      "&FUNCTION name = '0123456789012345678901234567890123' /\n&FUNCTION name = 'caf\xE9' /\n";
  EXPECT_THAT(names_in(deck), ElementsAre("o'clock", "a/b ! c, &end = 'd'", " padded", "two-&FUNCTION lines",
                                          "back\\", "0123456789012345678901234567890", "café"));
  EXPECT_THAT(error_of([&] { truchas_deck(deck).describe("0123456789012345678901234567890123"); }),
              HasSubstr("cut to 31 characters"));
  EXPECT_THAT(names_in(std::string("&FUNCTION name = 'a") + '\0' + "b' /"), ElementsAre());
}

TEST(TruchasNames, OnlyAVfunctionMayHideAnother) {
  const std::string scalar = "&FUNCTION name = 'f'" + constant_body + "7 /\n";
  const std::string vector = group_f("VFUNCTION", "tabular", "tabular_data(1:2,:) = 0 5  1 5");
  EXPECT_EQ(curve_of(scalar + vector, {0})[0], 5);
  EXPECT_EQ(curve_of(vector + "&COMPLEX_FUNCTION name = 'f' /", {0})[0], 5);
  EXPECT_THAT(names_in(vector + scalar), ElementsAre("f"));
  for (const std::string& text :
       {scalar + scalar, vector + vector, scalar + vector + scalar, scalar + "&COMPLEX_FUNCTION name = 'f' /",
        vector + "&COMPLEX_VFUNCTION name = 'f' /"})
    EXPECT_THAT(faults_of(text), HasSubstr("the name 'f' is used twice"));
}

TEST(TruchasValues, RealsTakeEveryFortranExponent) {
  const std::vector<std::pair<std::string, double>> reals = {
      {"3", 3},      {"+3.", 3},        {"-.5", -0.5}, {"1d-3", 1e-3}, {"2.E5", 2e5},
      {"1Q+2", 100}, {"1.5-3", 1.5e-3}, {"1+2", 100},  {"0.1D0", 0.1}, {"1e-999", 0}};
  for (const auto& [text, value] : reals) EXPECT_EQ(digits_of("poly_coefficients = " + text), value) << text;
  for (const std::string text :
       {"1.0_8", "inf", "nan", ".", "1e", "1d", "1+", "1.2.3", "--1", "1d+-2", "0x10", "1;2", "'1'"}) {
    EXPECT_THAT(faults_of(group_f("FUNCTION", "polynomial", "poly_coefficients = " + text)),
                HasSubstr("2:21: error: f: poly_coefficients takes a real number"))
        << text;
  }
}

TEST(TruchasValues, RepeatsAndNullsMoveThroughTheArray) {
  EXPECT_EQ(digits_of("poly_coefficients = 2*1, 2 3*4"), 444211);
  EXPECT_EQ(digits_of("poly_coefficients = 6*1 poly_coefficients = ,2,,3, 1* 4,,,"), 413121);
  EXPECT_EQ(digits_of("poly_coefficients = 4*1 POLY_Coefficients = 2*,5 poly_coefficients ="), 1511);
  EXPECT_EQ(digits_of("poly_coefficients ! a\n = ! b\n 1, ! c\n 2\n , 3"), 321);
  EXPECT_EQ(digits_of("poly_coefficients(1:2) = 1, 2,,,, 2147483647*"), 21);
}

TEST(TruchasValues, SectionsFollowFortransOrder) {
  EXPECT_EQ(digits_of("poly_coefficients(3:1:-1) = 1 2 3"), 123);
  EXPECT_EQ(digits_of("poly_coefficients(::2) = 1 2 3 poly_coefficients( 2 : 5 : 2 ) = 8 9"), 39281);
  EXPECT_EQ(digits_of("poly_coefficients(:2) = 1 2 poly_coefficients(3:) = 3 4"), 4321);
  EXPECT_EQ(digits_of("poly_coefficients(1) = 1 poly_coefficients(2) = 2 3"), 321);
  for (const std::string data :
       {"tabular_data = 0 1 2 5", "tabular_data(1 ,:) = 0 2 tabular_data(2,:) = 1 5",
        "tabular_data(2:1:-1,2:1:-1) = 5 2 1 0", "tabular_data = 0 tabular_data(2,1) = 1 2 5"})
    EXPECT_EQ(curve_of(group_f("FUNCTION", "tabular", data), {1})[0], 3) << data;
}

TEST(TruchasValues, EachFaultNamesItsVariable) {
  for (const auto& [text, message] : std::vector<Refusal>{
           {"poly_refvar = 1", "no variable 'poly_refvar'; did you mean 'poly_refvars'?"},
           {"poly_refvars 1", "the values of type run into 'poly_refvars', which lacks its '='"},
           {"poly_refvars = 1e999", "'1e999' in poly_refvars is too large"},
           {"poly_refvars = 0*1", "a repeat count in poly_refvars"},
           {"poly_refvars = 11*1", "poly_refvars has too many values: there is room for 10"},
           {"poly_refvars(10) = ,1", "poly_refvars has too many values"},
           {"poly_refvars(0) = 1", "the subscript 0 is outside poly_refvars(10)"},
           {"poly_refvars(1:11) = 1", "the subscript 11 is outside"},
           {"poly_refvars(3:2) = 1", "section of poly_refvars is empty"},
           {"poly_refvars(1:2:0) = 1", "poly_refvars cannot have the step 0"},
           {"poly_refvars(1:2:1:1) = 1", "a subscript of poly_refvars must be an integer"},
           {"poly_refvars() = 1", "a subscript of poly_refvars must be an integer"},
           {"poly_refvars (1) = 1", "no blank may stand between poly_refvars"},
           {"poly_exponents(1) = 1", "poly_exponents(10,64) takes 2 subscripts"},
           {"tabular_dim = 2.0", "tabular_dim takes an integer"},
           {"tabular_dim = 2147483648", "tabular_dim takes an integer"},
           {"tabular_dim = 1, 2", "tabular_dim has too many values"},
           {"tabular_interp(1:2) = 'ak'", "tabular_interp is not an array"},
           {"tabular_interp = akima", "tabular_interp takes a string in quotes"},
           {"tabular_interp = 'aki'ma", "tabular_interp takes a string in quotes"},
           {"tabular_data(1,1000001) = 1", "outside tabular_data(2,1000000)"}})
    EXPECT_THAT(faults_of(group_f("FUNCTION", "polynomial", text)), HasSubstr(message));
}

TEST(TruchasValues, AllFaultsOfAGroupAreReportedAtOnce) {
  EXPECT_THAT(faults_of(group_f("FUNCTION", "tabular", "a = 1\ntabular_dim = x\nb = 2")),
              AllOf(HasSubstr("deck.inp:2:1:"), HasSubstr("deck.inp:3:15:"), HasSubstr("deck.inp:4:1:")));
}

TEST(TruchasValues, RepeatsCannotStandForMoreThanTheLimit) {
  std::string body;
  for (int i = 0; i < 200; ++i) body += "tabular_data = 100000*1\n";
  EXPECT_THAT(
      faults_of(group_f("FUNCTION", "tabular", body)),
      HasSubstr("201:23: error: f: with tabular_data, the group sets more than the limit of 20000000"));
}

TEST(TruchasExamples, PassTheCheckAndGiveTheirValues) {
  const Scratch scratch;
  const std::string folder = source_path("examples/truchas/");
  const CommandResult checked =
      scratch.run("deckfn check " + folder + "weld.inp " + folder + "libraries.inp");
  EXPECT_EQ(checked.exit_code, 0);
  EXPECT_EQ(checked.err, "");
  const Deck deck = Deck::open(folder + "weld.inp");
  EXPECT_THAT(deck.compile("conductivity", "v1=T[]", "f, d(T)").at({1300}), near_to({0.028, 1.3e-5}, 1e-17));
  // Half-way through the first pass the beam is at (0, -0.5), and has 385 W.
  EXPECT_THAT(deck.compile("laser", "t, x, y").at({0.15, 0, -0.5}), near_to({0, 0, -980.394449446075}, 1e-9));
}

}  // namespace
}  // namespace deckfn::testing
