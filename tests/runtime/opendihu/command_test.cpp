#include <gmock/gmock.h>

#include "tests/runtime/opendihu/opened.h"
#include "tests/support/sanitizer.h"

namespace deckfn::testing {
namespace {

using ::testing::HasSubstr;

/// For a program that only starts the command. Under qemu, Python has neither VTK nor a terminal.
// NOLINTNEXTLINE(bugprone-branch-clone): the two differ only in a cross build
constexpr const char* native_python = is_emulated ? "/usr/bin/python3" : DECKFN_EMBEDDED_PYTHON;

/// Runs one of the programs in `data`, which fail by an assertion.
void expect_program_passes(const std::string& name, const std::string& arguments = "",
                           const std::string& python = DECKFN_EMBEDDED_PYTHON) {
  const CommandResult result =
      Scratch().run(python + " '" + source_path("tests/runtime/opendihu/data/" + name) + "' " + arguments);
  EXPECT_EQ(result.exit_code, 0) << result.out << result.err;
}

TEST(OpendihuCommand, EnginesAgreeOnGeneratedCallbacks) {
  expect_program_passes("generated_callbacks.py", "1 24");
}

TEST(OpendihuCommand, EnginesAgreeOnEachLibraryFunction) { expect_program_passes("library_functions.py"); }

TEST(OpendihuCommand, OutputOfOneRankAndOfTwoIsReadBackAlike) {
  expect_program_passes("read_output.py", "", native_python);
}

TEST(OpendihuCommand, WorksInsidePythonAndAsADecorator) {
  expect_program_passes(
      "inside_python.py",
      "'" DECKFN_BINARY_DIR "/lib/libdeckfn.so' '" + source_path("runtime/bindings/python/deckfn") + "'",
      foreign_host() + DECKFN_EMBEDDED_PYTHON);
}

TEST(OpendihuCommand, RunsTheExamples) {
  const Scratch scratch;
  const std::string wave = " '" + source_path("examples/opendihu/wave.py") + "'";
  const CommandResult run =
      scratch.run("deckfn run --basis quadratic --components 1,3" + wave + " && ls out");
  EXPECT_THAT(run.out, HasSubstr("activation: compiled"));
  EXPECT_THAT(run.out, HasSubstr("velocity: compiled"));
  EXPECT_THAT(run.out, HasSubstr("wave_0000003.vts"));
  EXPECT_EQ(run.err, "");
  EXPECT_THAT(scratch.run("'" DECKFN_HOST_EXAMPLE "'" + wave).out, HasSubstr("t = 2: 0.500 1.000 0.500"));
}

TEST(OpendihuCommand, GoesOnAfterAnExceptionAndThenFails) {
  const Scratch scratch;
  scratch.write("s.py", "print(sys.argv, __name__)\n" + callback_with("  values[0] += 1\n  assert step") +
                            block_with("numberTimeSteps=2"));
  const CommandResult result = scratch.run("deckfn run s.py --trace t.json -- --size 3");
  EXPECT_EQ(result.exit_code, 1);
  EXPECT_THAT(result.out, HasSubstr("['--size', '3', '0', '1'] __main__"));
  EXPECT_THAT(result.err, HasSubstr("s.py\", line 4, in f"));
  EXPECT_THAT(read_file(scratch.path("t.json")),
              HasSubstr(R"("step": 1, "time": 0.5, "fields": {"u": [2]})"));
}

TEST(OpendihuCommand, PrintsARepeatedExceptionOnce) {
  const Scratch scratch;
  scratch.write("s.py", callback_with("  assert step < 49\n  raise ValueError(time)") +
                            block_with("numberTimeSteps=50"));
  const std::string errors = scratch.run("deckfn run s.py").err;
  EXPECT_EQ(errors.find("line 3, in f"), errors.rfind("line 3, in f"));
  EXPECT_THAT(errors, HasSubstr("48 more errors like this one: in step 0, "));
  EXPECT_THAT(errors, HasSubstr("in step 49, the callback of the field 'u' raised AssertionError"));
}

TEST(OpendihuCommand, FindsOpendihusScriptsAndNamesTheProgram) {
  const Scratch scratch;
  ASSERT_EQ(scratch.run("mkdir -p home/scripts/geometry_manipulation").exit_code, 0);
  scratch.write("home/scripts/helper.py", "import stl_helper");
  scratch.write("home/scripts/geometry_manipulation/stl_helper.py",
                "import opendihu; print(opendihu.program_name)");
  scratch.write("s.py", "import helper" + block_with(""));
  EXPECT_THAT(scratch.run("OPENDIHU_HOME=home deckfn run s.py --program-name biceps").out,
              HasSubstr("biceps\n"));
  const std::string errors = scratch.run("OPENDIHU_HOME= deckfn run s.py").err;
  EXPECT_THAT(errors, HasSubstr("set OPENDIHU_HOME"));
  EXPECT_THAT(errors, HasSubstr("set DECKFN_PYTHON"));
  EXPECT_THAT(scratch.run("OPENDIHU_HOME=away deckfn run s.py").err,
              HasSubstr("'away', which has no folder"));
}

TEST(OpendihuCommand, DrivesAFieldFromAnotherDeck) {
  const Scratch scratch;
  scratch.write("s.py", block_with("nElements=2, numberTimeSteps=2"));
  scratch.write("d.4C.yaml", "FUNCT1:\n- SYMBOLIC_FUNCTION_OF_SPACE_TIME: 10*x+t\n");
  EXPECT_THAT(scratch.run("deckfn run --drive u=d.4C.yaml:FUNCT1 s.py --trace t.json && cat t.json").out,
              HasSubstr("[0.5, 5.5, 10.5]"));
  EXPECT_EQ(scratch.run("deckfn run s.py --drive w=d.4C.yaml:FUNCT1").exit_code, 1);
  for (const std::string flags :
       {"--drive u", "--basis cubic", "--components 0", "--dimension 4", "--engine c"})
    EXPECT_EQ(scratch.run("deckfn run s.py " + flags).exit_code, 2) << flags;
}

TEST(OpendihuCommand, ReadingCommandsDoNotRunTheScript) {
  const Scratch scratch;
  scratch.write("s.py", "open('ran', 'w')" + block_with(""));
  for (const std::string call : {"list s.py", "check s.py", "dump s.py u", "eval s.py u --at x=0"})
    EXPECT_THAT(scratch.run("deckfn " + call).err, HasSubstr("`deckfn run s.py`")) << call;
  EXPECT_EQ(scratch.run("deckfn run --no-code s.py").exit_code, 1);
  EXPECT_EQ(scratch.run("ls").out.find("ran"), std::string::npos);
}

TEST(OpendihuCommand, ShowsProgressOnATerminal) {
  const Scratch scratch;
  scratch.write("s.py", block_with(""));
  const std::string on_terminal = " -c \"import pty; pty.spawn(['deckfn', 'run', 's.py'])\" </dev/null";
  EXPECT_THAT(scratch.run("TERM=xterm " + (native_python + on_terminal)).out, HasSubstr(" 10%  t = 0"));
}

}  // namespace
}  // namespace deckfn::testing
