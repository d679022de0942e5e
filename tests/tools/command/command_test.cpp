#include <gmock/gmock.h>

#include "tests/support/scratch.h"

namespace deckfn::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

class Command : public ::testing::Test {
 protected:
  Command() {
    scratch_.write(
        "good.dat",
        "--FUNCT1\nCOMPONENT 0 FUNCTION x*t\nCOMPONENT 1 FUNCTION 1/x\n--FUNCT2\nVARFUNCTION 2*density\n");
    scratch_.write("bad.dat",
                   "--FUNCT1\nCOMPONENT 0 FUNCTION x*\"\nCOMPONENT 1 FUNCTION tt\n--FUNCT2\nFUNCTION "
                   "t\n--FUNCT3\nFUNCTION 2x\n");
  }

  /// Runs `deckfn arguments`, which must end with `exit_code`.
  [[nodiscard]] CommandResult deckfn(const std::string& arguments, int exit_code = 0) const {
    CommandResult result = scratch_.run("deckfn " + arguments);
    EXPECT_EQ(result.exit_code, exit_code) << arguments << "\n" << result.err;
    return result;
  }

  Scratch scratch_;
};

TEST_F(Command, EvalSweepsTheLastAxisFastest) {
  EXPECT_EQ(deckfn("eval good.dat FUNCT1 --at x=0:2:2 --at t=0.1:0.3:2").out,
            "x,t,f0,f1\n0,0.1,0,inf\n0,0.3,0,inf\n2,0.1,0.2,0.5\n2,0.3,0.6,0.5\n");
  EXPECT_EQ(deckfn("eval good.dat FUNCT1 --at x=2,t=3 --derivative x,t").out, "x,t,f0,f1\n2,3,1,0\n");
}

TEST_F(Command, SuggestsTheNearestName) {
  EXPECT_THAT(deckfn("eval good.dat FUNC2 --at x=1", 1).err, HasSubstr("did you mean 'FUNCT2'?"));
  EXPECT_THAT(deckfn("eval good.dat FUNCT2 --at densty=1", 1).err, HasSubstr("did you mean 'density'?"));
  EXPECT_THAT(deckfn("evl", 2).err, HasSubstr("did you mean 'eval'?"));
}

TEST_F(Command, AWrongCallExitsWith2AndABadFileWith1) {
  for (const char* call :
       {"", "eval good.dat", "list good.dat --frob", "list good.dat --dialect none",
        "dump good.dat --stage none", "eval good.dat FUNCT1 --at x", "eval good.dat FUNCT1 --at x=1:2:0",
        "eval good.dat FUNCT1 --at x=1,x=2", "eval good.dat FUNCT1 --at x=0:1:1000000,t=0:1:1000000",
        "eval good.dat FUNCT1 --at x=1,t=1 --cpu z80"}) {
    EXPECT_NE(deckfn(call, 2).err, "");
  }
  EXPECT_THAT(deckfn("list absent.dat", 1).err, HasSubstr("cannot read 'absent.dat'"));
  EXPECT_THAT(deckfn("eval good.dat FUNCT1 --at x=0,t=1 --require-finite", 1).err, HasSubstr("not finite"));
}

TEST_F(Command, CheckReportsEveryFaultAndAFaultStopsNoOtherFunction) {
  const CommandResult checked = deckfn("check good.dat bad.dat", 1);
  EXPECT_EQ(checked.out,
            "good.dat: 2 functions, 0 errors, 0 warnings\nbad.dat: 3 functions, 3 errors, 0 warnings\n");
  EXPECT_THAT(checked.err, AllOf(HasSubstr("bad.dat:2:24: error: "), HasSubstr("bad.dat:3:22: error: "),
                                 HasSubstr("  FUNCTION 2x\n            ^\n")));
  EXPECT_EQ(deckfn("eval bad.dat FUNCT2 --at t=4").out, "t,f0\n4,4\n");
}

TEST_F(Command, ListAndCheckPrintJson) {
  const std::string reader = " | /usr/bin/python3 -c 'import json, sys; d = json.load(sys.stdin); print(";
  EXPECT_EQ(deckfn("list good.dat --json" + reader +
                   R"([(f["name"], f["inputs"], f["components"], f["line"]) for f in d["functions"]][1])')")
                .out,
            "('FUNCT2', ['density'], 1, 4)\n");
  EXPECT_EQ(
      deckfn("check bad.dat --json" + reader + R"(d["ok"], [e["line"] for e in d["diagnostics"]])')").out,
      "False [2, 3, 7]\n");
}

TEST_F(Command, ListShowsATable) {
  EXPECT_THAT(deckfn("list good.dat").out,
              ::testing::ContainsRegex("FUNCT1 +SYMBOLIC_FUNCTION_OF_SPACE_TIME +x y z t +2 +1\n"));
}

TEST_F(Command, ListAndCheckKnowTheUses) {
  scratch_.write("used.dat",
                 "--FUNCT1\nSYMBOLIC_FUNCTION_OF_TIME t\n--FUNCT2\nSYMBOLIC_FUNCTION_OF_TIME t\n--DESIGN "
                 "LINE THERMO DIRICH CONDITIONS\n"
                 "E 1 NUMDOF 2 ONOFF 1 1 VAL 1 1 FUNCT 1 1\nE 2 NUMDOF 1 ONOFF 1 VAL 1 FUNCT 1\n");
  EXPECT_THAT(
      deckfn("list used.dat").out,
      AllOf(HasSubstr("1     DESIGN LINE THERMO DIRICH CONDITIONS (6, 7)\n"), HasSubstr("3     -\n")));
  EXPECT_EQ(
      deckfn(
          "list used.dat --json | /usr/bin/python3 -c 'import json, sys; "
          R"(print([[(u["key"], u["line"]) for u in f["uses"]] for f in json.load(sys.stdin)["functions"]])')")
          .out,
      "[[('FUNCT', 6), ('FUNCT', 6), ('FUNCT', 7)], []]\n");
  const CommandResult checked = deckfn("check used.dat");
  EXPECT_EQ(checked.out, "used.dat: 2 functions, 0 errors, 2 warnings\n");
  EXPECT_THAT(checked.err, ::testing::ContainsRegex("6:38: warning.*1:3: note.*7:34: warning.*1:3: note"));
  EXPECT_THAT(deckfn("check used.dat --unused --strict", 1).out, HasSubstr("3 warnings"));
}

TEST_F(Command, ANumberNamesA4CFunction) {
  EXPECT_EQ(deckfn("eval good.dat 2 --at density=4").out, "density,f0\n4,8\n");
  EXPECT_THAT(deckfn("eval good.dat 3 --at t=0", 1).err, HasSubstr("no function 'FUNCT3'"));
}

TEST_F(Command, ThePageOnCheckingShowsWhatItPrints) {
  const std::string page = read_file(source_path("docs/check.md"));
  const CommandResult result =
      scratch_.run("cd '" + source_path("") + "' && deckfn check examples/4c/faulty.4C.yaml 2>&1");
  EXPECT_EQ(result.exit_code, 1);
  EXPECT_THAT(page, HasSubstr("$ deckfn check examples/4c/faulty.4C.yaml\n" + result.out + "```"));
}

TEST_F(Command, DumpShowsEachStage) {
  EXPECT_THAT(deckfn("dump good.dat").out,
              AllOf(HasSubstr("function \"FUNCT1\""), HasSubstr("function \"FUNCT2\"")));
  EXPECT_THAT(deckfn("dump good.dat FUNCT1 --stage optimized").out, HasSubstr("input \"t\"  ; uniform"));
  EXPECT_THAT(deckfn("dump good.dat FUNCT1 --stage llvm --cpu avx512").out, HasSubstr("fdiv <8 x double>"));
  EXPECT_THAT(deckfn("dump good.dat FUNCT1 --stage asm --cpu avx2").out, HasSubstr("vdivpd"));
  EXPECT_THAT(deckfn("dump good.dat FUNCT1 --stage dot").out, HasSubstr("digraph \"FUNCT1\""));
}

TEST_F(Command, AFullDiskOrClosedPipeIsNoCrash) {
  EXPECT_THAT(deckfn("eval good.dat FUNCT1 --at x=1,t=1 >/dev/full", 1).err,
              HasSubstr("cannot write the output"));
  const CommandResult piped =
      scratch_.run("{ deckfn eval good.dat FUNCT1 --at x=0:1:1000000,t=1; echo $? >&2; } | head -1");
  EXPECT_EQ(piped.out + piped.err, "x,t,f0,f1\n1\n");
}

TEST_F(Command, TheExampleInEachHelpWorks) {
  for (const char* name : {"list", "check", "eval", "dump"}) {
    const std::string help = deckfn(std::string(name) + " --help").out;
    const std::size_t example = help.find("Example:\n");
    ASSERT_NE(example, std::string::npos) << name;
    const CommandResult result = scratch_.run("cd '" + source_path("") + "'" + help.substr(example + 8));
    EXPECT_EQ(result.exit_code, 0) << result.err;
    EXPECT_NE(result.out, "");
  }
}

}  // namespace
}  // namespace deckfn::testing
