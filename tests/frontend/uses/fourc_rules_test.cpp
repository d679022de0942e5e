#include "tests/frontend/uses/support.h"

namespace deckfn::testing {
namespace {

/// One function of each kind, and one with two components.
constexpr const char* of_each_kind = R"(
FUNCT1: [{SYMBOLIC_FUNCTION_OF_SPACE_TIME: x*t}]
FUNCT2: [{SYMBOLIC_FUNCTION_OF_TIME: t}]
FUNCT3: [{VARFUNCTION: phi1*phi2*t}]
FUNCT4: [{FASTPOLYNOMIAL: {NUMCOEFF: 1, COEFF: [1]}}]
FUNCT5: [{COMPONENT: 0, SYMBOLIC_FUNCTION_OF_SPACE_TIME: x}, {COMPONENT: 1, SYMBOLIC_FUNCTION_OF_SPACE_TIME: z}]
)";

Texts beside_each_kind(const std::string& text) { return findings_of(yaml_deck(text + of_each_kind)); }

std::string condition(const std::string& name, const std::string& ids, const std::string& more = "") {
  return "DESIGN " + name +
         " CONDITIONS: [{E: 1, NUMDOF: 3, ONOFF: [1, 0, 1], VAL: [1, 1, 1], FUNCT: " + ids + more + "}]\n";
}

TEST(FourcUses, EachRuleTakesItsKindAndRefusesAnother) {
  struct Case {
    std::string text;
    char right;
    char wrong;
    std::string severity;
  };
  for (const Case& known : std::initializer_list<Case>{
           {condition("SURF DIRICH", "[@]"), '1', '2', "error"},
           {condition("LINE THERMO DIRICH", "[@]"), '1', '2', "warning"},
           {condition("VOL NURBS LS DIRICH", "[@]"), '1', '2', "warning"},
           {condition("POINT NEUMANN", "[@]"), '2', '1', "error"},
           {condition("POINT PORO NEUMANN", "[@]"), '2', '1', "warning"},
           {condition("POINT MOMENT EB", "[@]"), '2', '1', "error"},
           {condition("SURF NEUMANN", "[@]"), '1', '3', "error"},
           {condition("SURF TRANSPORT NEUMANN", "[@]"), '1', '3', "warning"},
           {condition("VOL INITIAL FIELD", "@"), '1', '4', "error"},
           {condition("POINT LOCSYS", "[0, @, 0]"), '1', '2', "error"},
           {condition("POINT ROBIN SPRING DASHPOT", "[]", ", TIMEFUNCTVISCO: [@]"), '2', '1', "error"},
           {condition("SURF ROBIN SPRING DASHPOT", "[]", ", FUNCTNONLINSTIFF: [@]"), '1', '2', "error"},
           {"DESIGN SURFACE VOLUME CONSTRAINT 3D: [{E: 1, curve: @}]", '2', '1', "error"},
           {"DESIGN XFEM LEVELSET NEUMANN VOL CONDITIONS: [{E: 1, LEVELSETFIELDNO: @}]", '1', '2', "warning"},
           {"THERMAL DYNAMIC: {INITIALFIELD: field_by_function, INITFUNCNO: @}", '1', '2', "error"},
           {"FLUID DYNAMIC: {CALCERROR: byfunct, CALCERRORFUNCNO: @}", '1', '2', "warning"},
           {"PARTICLE DYNAMIC: {GRAVITY_RAMP_FUNCT: @}", '2', '1', "error"},
           {"ELCH CONTROL: {TEMPERATURE_FROM_FUNCT: @}", '2', '1', "error"},
           {"reduced_dimensional_lung: {boundary_conditions: {flow: [{id: 9, function_id: @}]}}", '2', '1',
            "error"},
           {"MATERIALS: [{MAT: 1, MAT_scatra_reaction: {NUMSCAL: 2, COUPLING: by_function, ROLE: [0, @.2]}}]",
            '3', '1', "error"},
           {"MATERIALS: [{MAT: 1, MAT_electrode: {OCP_MODEL: {Function: {OCP_FUNCT_NUM: @}}}}]", '4', '2',
            "error"},
           {"MATERIALS: [{MAT: 1, MAT_electrode: {COND_TEMP_SCALE_FUNCT: @}}]", '2', '4', "error"},
           {"MATERIALS: [{MAT: 1, MAT_InelasticDefgradTimeFunct: {FUNCT_NUM: @}}]", '2', '1', "error"},
       }) {
    SCOPED_TRACE(known.text);
    const auto with = [&](char id) {
      return beside_each_kind(std::string(known.text).replace(known.text.find('@'), 1, 1, id));
    };
    EXPECT_THAT(with(known.right), IsEmpty());
    EXPECT_THAT(with(known.wrong), ElementsAre(says("1 " + known.severity, "needs a function of")));
    EXPECT_THAT(with('9'), ElementsAre(says("1 " + known.severity, "FUNCT9, which does not exist")));
  }
}

TEST(FourcUses, AnIdThat4CNeverLooksUpIsNoFault) {
  for (const std::string& text : Texts{
           condition("SURF DIRICH", "[null, 9, 0]"),
           condition("SURF DIRICH", "[-1, 9, none, 9]"),
           condition("SURF DIRICH", "['{{ load }}']"),
           condition("SURF NEUMANN", "[1, 9, 9]", ", TYPE: orthopressure"),
           condition("SURF DIRICH", "[1, 1, 9]") + "PROBLEM TYPE: {PROBLEMTYPE: Structure}\nPROBLEM SIZE: "
                                                   "{DIM: 2}\nSTRUCTURE ELEMENTS: [1 WALL QUAD4]",
           "THERMAL DYNAMIC: {INITIALFIELD: field_by_condition, INITFUNCNO: 9}",
           "STRUCTURAL DYNAMIC: {STARTFUNCNO: 9}",
           "CONTACT DYNAMIC: {SOME_FUNCT: 9}",
           "DESIGN NODE 1D ARTERY PRESCRIBED CONDITIONS: [{E: 1, curve: [9, null]}]",
           "MATERIALS: [{MAT: 1, MAT_scatra_reaction: {COUPLING: simple_multiplicative, ROLE: [9]}}]",
           "MATERIALS: [{MAT: 1, MAT_electrode: {COND_TEMP_SCALE_FUNCT: 0, COND_CONC_DEP_FUNCT: -1}}]",
           "IO: {STEPS: {{ steps }}e3}",
       }) {
    EXPECT_THAT(beside_each_kind(text), IsEmpty()) << text;
  }
  EXPECT_THAT(beside_each_kind(condition("POINT ROBIN SPRING DASHPOT", "[]", ", TIMEFUNCTSTIFF: [-1]")),
              ElementsAre(says("1 error", "only 0 means no function")));
}

TEST(FourcUses, CountsComponents) {
  EXPECT_THAT(beside_each_kind(condition("SURF DIRICH", "[5, 5, 1]")), IsEmpty());
  EXPECT_THAT(beside_each_kind(condition("SURF DIRICH", "[5, 5, 5]")),
              ElementsAre(says("1 error", "reads component 2")));
  EXPECT_THAT(beside_each_kind(condition("VOL INITIAL FIELD", "5", ", FIELD: Velocity")),
              ElementsAre(says("1 error", "reads component 2")));
  EXPECT_THAT(beside_each_kind("PARTICLE DYNAMIC/INITIAL AND BOUNDARY CONDITIONS: "
                               "{DIRICHLET_BOUNDARY_CONDITION: boundaryphase 1}"),
              ElementsAre(says("1 error", "exactly 3 components")));
  EXPECT_THAT(beside_each_kind(condition("LINE DIRICH", "[5]") + "PROBLEM SIZE: {DIM: 2}"),
              ElementsAre(says("1 warning", "reads z")));
}

TEST(FourcUses, ARuleReadForSolidsOnlyWarnsOfBeams) {
  const std::string start =
      condition("LINE NEUMANN", "[2]") + "PROBLEM TYPE: {PROBLEMTYPE: Structure}\nSTRUCTURE ELEMENTS: ";
  EXPECT_THAT(beside_each_kind(start + "[1 SOLID HEX8]"), ElementsAre(StartsWith("1 error")));
  EXPECT_THAT(beside_each_kind(start + "[1 BEAM3R LINE2]"), ElementsAre(StartsWith("1 warning")));
}

TEST(FourcUses, KnowsWhatAMaterialSupplies) {
  const auto with = [](const std::string& material, const std::string& function) {
    return findings_of(
        yaml_deck("MATERIALS: [{MAT: 1, " + material + "}]\nFUNCT1: [{VARFUNCTION: " + function + "}]\n"));
  };
  const std::string reaction = "MAT_scatra_reaction: {NUMSCAL: 2, COUPLING: by_function, ROLE: [1, 1]}";
  EXPECT_THAT(with(reaction, "phi2*x*S3*porosity"), IsEmpty());
  EXPECT_THAT(with(reaction, "Phi1"), ElementsAre(says("1 warning", "did you mean 'phi1'")));
  EXPECT_THAT(with(reaction, "phi3"), ElementsAre(says("1 warning", "reads 'phi3'")));
  EXPECT_THAT(with(reaction, "phi1, CONSTANTS: {phi2: 1, t: 2}"),
              ElementsAre(says("1 warning", "constant 'phi2'")));
  const std::string porous =
      "MAT_FluidPoroSingleReaction: {NUMSCAL: 1, TOTALNUMDOF: 4, NUMVOLFRAC: 1, FUNCTID: 1}";
  EXPECT_THAT(with(porous, "S2*p2*VF1*VFP1*phi1"), IsEmpty());
  EXPECT_THAT(with(porous, "S3"), ElementsAre(says("1 warning", "reads 'S3'")));
}

TEST(FourcUses, ReadsLegacyLinesAndIncludedFiles) {
  const Scratch scratch;
  scratch.write("loads.dat",
                "--DESIGN SURF DIRICH CONDITIONS\nDSURF 2\nE 1 - NUMDOF 2 ONOFF 1 1 VAL 1 1 FUNCT none 2 "
                "Live Mid // FUNCT 8\n"
                "--MATERIALS\nMAT 1 MAT_scatra_reaction NUMSCAL 1 COUPLING by_function ROLE 3.0\n"
                "--THERMAL DYNAMIC\nINITIALFIELD = field_by_function\nINITFUNCNO   1\n");
  const Deck deck = Deck::open(
      scratch.write("deck.yaml", std::string("INCLUDES: [loads.dat]\nDESIGN POINT NEUMANN CONDITIONS:\n- E 1 "
                                             "NUMDOF 1 ONOFF 1\n  VAL 1 FUNCT 2") +
                                     of_each_kind));
  EXPECT_THAT(uses_of(deck), ElementsAre("FUNCT2 DESIGN POINT NEUMANN CONDITIONS FUNCT(t)",
                                         "FUNCT2 DESIGN SURF DIRICH CONDITIONS FUNCT(x,y,z,t)",
                                         StartsWith("FUNCT3 MAT_scatra_reaction ROLE(phi1,t,"),
                                         "FUNCT1 THERMAL DYNAMIC INITFUNCNO(x,y,z,t)"));
  EXPECT_THAT(findings_of(deck), ElementsAre(says("3 error", "space and time"), says("5 warning", "'phi2'")));
}

TEST(FourcUses, SaysWhyAFunctionIsMissing) {
  EXPECT_THAT(findings_of(yaml_deck(condition("SURF DIRICH", "[2, 2, 2]") +
                                    "FUNCT2: [{SYMBOLIC_FUNCTION_OF_SPACE_TIME: x}]")),
              ElementsAre(says("1 error", "stops reading at FUNCT1")));
}

TEST(FourcUses, TheOldKeywordServesBothKinds) {
  EXPECT_THAT(findings_of(yaml_deck(condition("POINT NEUMANN", "[1]") + "FUNCT1: [{FUNCTION: t}]")),
              ElementsAre(says("2 note", "refuses the keyword FUNCTION")));
}

TEST(FourcUses, NotesWhatTodays4CRefuses) {
  EXPECT_THAT(findings_of(yaml_deck("FUNCT1: [SYMBOLIC_FUNCTION_OF_TIME t]\nFUNCT2: &f [{COMPONENT: 0, "
                                    "SYMBOLIC_FUNCTION_OF_TIME: 2 *t}]\nFUNCT3: *f")),
              ElementsAre(says("3 note", "alias"), says("1 note", "legacy line"), says("2 note", "COMPONENT"),
                          says("2 note", "COMPONENT")));
}

TEST(FourcUses, ReportsUnusedFunctionsOnlyOnRequestAndOnlyIfSure) {
  const std::string text =
      "FUNCT1: [{SYMBOLIC_FUNCTION_OF_TIME: t}]\nFUNCT2: [{SYMBOLIC_FUNCTION_OF_TIME: t}]\nCONTACT DYNAMIC: "
      "{SOME_FUNCT: 1}\n";
  EXPECT_THAT(findings_of(yaml_deck(text)), IsEmpty());
  EXPECT_THAT(findings_of(yaml_deck(text), DECKFN_SURVEY_UNUSED),
              ElementsAre(says("2 warning", "FUNCT2 is unused")));
  EXPECT_THAT(findings_of(yaml_deck(text + "DESIGN X: [{FUNCT: [2"), DECKFN_SURVEY_UNUSED),
              ElementsAre(says("4 note", "are not read")));
}

TEST(FourcUses, ShowsOnlyTheFirstOfThousandsOfLikeFaults) {
  std::string text = "DESIGN POINT DIRICH CONDITIONS:\n";
  for (int i = 0; i < 2000; ++i) text += "- {E: 1, ONOFF: [1], FUNCT: [9]}\n";
  const Texts found = beside_each_kind(text);
  ASSERT_EQ(found.size(), 20U);
  EXPECT_THAT(found.back(), HasSubstr("are not shown"));
}

TEST(FourcUses, AFaultyUseStopsNeitherOpeningNorCompiling) {
  const Deck deck = yaml_deck(condition("SURF DIRICH", "[2, 2, 9]") + "NODE COORDS: [broken" + of_each_kind);
  EXPECT_EQ(deckfn_deck_diagnostics(deck.get())[0], nullptr);
  EXPECT_THAT(deck.compile("2", "t").at({3}), ElementsAre(3));
}

TEST(FourcUses, ALargeFileIsReadAgainAndMustNotHaveChanged) {
  const Scratch scratch;
  const std::string text = condition("SURF DIRICH", "[1]") + "#" + std::string(2 << 20, ' ') + of_each_kind;
  const Deck deck = Deck::open(scratch.write("deck.yaml", text));
  EXPECT_EQ(uses_of(deck).size(), 1U);
  scratch.write("deck.yaml", "");
  EXPECT_THAT(error_of([&] { uses_of(deck); }), HasSubstr("has changed"));
  EXPECT_EQ(uses_of(yaml_deck(text)).size(), 1U);
}

}  // namespace
}  // namespace deckfn::testing
