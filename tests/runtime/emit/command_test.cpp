// deckfn emit, and the programs that use what it writes.
#include <algorithm>
#include <csignal>

#include "tests/runtime/emit/emitted.h"

namespace deckfn::testing {
namespace {

class EmitCommand : public ::testing::Test {
 protected:
  EmitCommand() {
    scratch.write("sample.dat", sample_deck);
    scratch.write("faulty.dat", faulty_deck);
  }

  [[nodiscard]] std::string output(const std::string& command) const { return output_of(scratch, command); }
  [[nodiscard]] std::string message(const std::string& command, int exit_code = 1) const {
    return message_of(scratch, command, exit_code);
  }
  void run(const std::string& command) const { output_of(scratch, command); }

  Scratch scratch;
};

TEST_F(EmitCommand, WritesTheSameBytesFromAnywhereAndNeedsOnlyLibm) {
  scratch.write("far away/sample.dat", sample_deck);
  run("deckfn emit sample.dat -o a.so --cpu avx2,sse2 --function FUNCT1 --function FUNCT3 && "
      "TMPDIR='far away' LD_RUN_PATH=/x deckfn emit \"$PWD/far away/sample.dat\" -o b.so --cpu sse2 "
      "--cpu avx2 "
      "--function FUNCT3 --function FUNCT1 && cmp a.so b.so");
  EXPECT_EQ(output("ls -A 'far away'"), "sample.dat\n");
  EXPECT_EQ(output("readelf -dV a.so | grep -o 'lib[a-z]*\\.so[.0-9]*\\|GLIBC'"), "libm.so.6\n");
  EXPECT_THAT(output("deckfn list a.so && cat a.so | deckfn check /dev/stdin"),
              AllOf(HasSubstr("sample.dat:8"), HasSubstr("2 functions, 0 errors")));
}

TEST_F(EmitCommand, WorksWithTheSystemsLinkerAndSaysWhenThereIsNone) {
  const std::string emit = " deckfn emit sample.dat -o a.so --function FUNCT2 --cpu native";
  EXPECT_EQ(output("DECKFN_LINKER=ld" + emit + " && deckfn eval a.so FUNCT2 --at x=4"), "x,f0\n4,0.25\n");
  // Under qemu, posix_spawn cannot tell that a program did not start.
  EXPECT_THAT(message("DECKFN_LINKER=./absent" + emit),
              HasSubstr(is_emulated ? "the linker './absent' failed"
                                    : "install the package lld or binutils, or set DECKFN_LINKER"));
  EXPECT_THAT(message("DECKFN_LINKER=false" + emit), HasSubstr("the linker 'false' failed"));
}

TEST_F(EmitCommand, WorksInAHostThatIgnoresItsChildren) {
  const auto before = std::signal(SIGCHLD, SIG_IGN);
  const std::string bytes = Emission{{"FUNCT2"}}.of(Deck::open(scratch.path("sample.dat")));
  std::signal(SIGCHLD, before);
  EXPECT_EQ(Deck::of_text(bytes, "a.so").compile("FUNCT2", "x").at({4}), Numbers{0.25});
}

TEST_F(EmitCommand, LeavesTheEarlierFileWholeWhenItFailsOrIsKilled) {
  const std::string emit = " deckfn emit sample.dat -o a.so --function FUNCT2 --cpu native";
  scratch.write("a.so", "earlier");
  run("cc -shared -fPIC '" + data_file("failing_write.c") + "' -o failing_write.so");
  EXPECT_THAT(message("deckfn emit faulty.dat -o a.so --cpu native"), HasSubstr("faulty.dat:4:"));
  EXPECT_THAT(message("LD_PRELOAD=./failing_write.so" + emit), HasSubstr("No space left"));
  EXPECT_EQ(output("ls -A | grep -c tmp; cat a.so"), "0\nearlier");
  EXPECT_EQ(scratch.run("KILL=1 LD_PRELOAD=./failing_write.so" + emit).exit_code, 128 + SIGKILL);
  EXPECT_EQ(read_file(scratch.path("a.so")), "earlier");
}

TEST_F(EmitCommand, KeepsTheDeckALinkAndAPipe) {
  const std::string emit = "deckfn emit sample.dat --function FUNCT2 --cpu native -o ";
  EXPECT_THAT(message(emit + "./sample.dat", 2), HasSubstr("overwrite the deck"));
  run("touch real.so && ln -s real.so link.so && " + emit + "link.so && test -L link.so");
  run("mkfifo pipe && { cat pipe >piped.so & } && " + emit +
      "pipe && wait && test -p pipe && cmp real.so piped.so");
}

TEST_F(EmitCommand, RefusesAWrongCall) {
  for (const char* flags : {"--cpu pentium", "--derivative 't)'", "--truchas t,t", "--prefix a",
                            "--header a.h --prefix 'a b'", "--header a.h --prefix deckfn", "--header a.so"})
    EXPECT_NE(message(std::string("deckfn emit sample.dat -o a.so ") + flags, 2), "");
  EXPECT_THAT(message("deckfn emit sample.dat -o a.so --function FUNCT4"), HasSubstr("no function 'FUNCT4'"));
  EXPECT_THAT(message("deckfn emit sample.dat -o a.so --function FUNCT2 --truchas t"),
              HasSubstr("depends on 'x', which --truchas lacks"));
}

TEST_F(EmitCommand, CanKeepAFaultForTheCallThatNeedsTheFunction) {
  EXPECT_THAT(message("deckfn emit faulty.dat -o a.so --keep-going --derivative q --cpu native", 0),
              AllOf(HasSubstr("FUNCT2 is left out"), HasSubstr("the derivative 'q'")));
  EXPECT_EQ(output("deckfn eval a.so FUNCT1 --at x=4"), "x,f0\n4,8\n");
  EXPECT_EQ(message("deckfn eval a.so FUNCT2 --at x=4"), message("deckfn eval faulty.dat FUNCT2 --at x=4"));
}

TEST_F(EmitCommand, BindsAUsersLibraryWhenItIsCompiledOrLeavesItOut) {
  scratch.write(
      "user.inp",
      "&FUNCTION name='mine' type='library' library_path='user.so' library_symbol='f' parameters=10 /\n");
  scratch.write("user.c", "double f(const double* v, const double* p) { return v[0] * p[0] + v[1]; }");
  const std::string emit = "deckfn emit user.inp -o a.so --cpu native";
  const std::string eval = "deckfn eval a.so mine --at v2=1,v1=2:3:2";
  EXPECT_THAT(message(emit, 0), AllOf(HasSubstr("warning: mine"), HasSubstr("--library-inputs")));
  EXPECT_THAT(message(eval), HasSubstr("--library-inputs"));
  EXPECT_THAT(message(emit + " --library-inputs 2 --derivative v1 --header a.h", 0),
              HasSubstr("no symbol in the header"));
  EXPECT_THAT(message(eval), HasSubstr("user.so"));
  EXPECT_EQ(output("cc -shared -fPIC user.c -o user.so && " + eval), "v2,v1,f0\n1,2,21\n1,3,31\n");
  EXPECT_THAT(message(eval + " --derivative v1"), AllOf(HasSubstr("derivative"), Not(HasSubstr("add --"))));
}

TEST_F(EmitCommand, ServesAFortranHostThatHasNoDeckfnLibrary) {
  const std::string groups =
      output("deckfn emit sample.dat -o \"it's.so\" --truchas t,x,y,z --function FUNCT1 --function FUNCT2");
  run("gfortran -ffpe-trap=invalid,zero,overflow '" + data_file("truchas_host.f90") +
      "' \"./it's.so\" -o host");
  EXPECT_THAT(output("ldd host"), Not(HasSubstr("libdeckfn")));
  // The last line says whether it still traps, which most Arm processors never do.
  EXPECT_THAT(output("./host"),
              ::testing::StartsWith(std::string("   4.000   9.500  -2.500\n T T T\n   0.250\n F\n") +
                                    (is_arm ? "" : " T\n")));

  // The printed groups are themselves a Truchas deck.
  scratch.write("groups.inp", groups);
  EXPECT_EQ(output("deckfn eval groups.inp FUNCT1 --at v1=0.5,v2=2,v3=3,v4=4"),
            "v1,v2,v3,v4,f0,f1,f2\n0.5,2,3,4,4,9.5,-2.5\n");
  EXPECT_THAT(output("deckfn eval groups.inp FUNCT2 --at v1=0,v2=4"), HasSubstr("0,4,0.25"));
}

TEST_F(EmitCommand, DeclaresSymbolsThatChooseTheirCodeAndGuardTheModes) {
  const std::string emit =
      "deckfn emit sample.dat -o deck.so --header deck.h --function FUNCT1 --function FUNCT2 --derivative x";
  run(emit + (is_arm ? "" : " --cpu baseline,avx512") + " && cc -std=c99 -pedantic -Wall -Werror -I. '" +
      data_file("direct_host.c") + "' ./deck.so -lm -o host");
  const std::string expected = "0 inf 0x1.5555555555555p-2 -0.1111, 4 at 2, 0 6 9.5 0, 0 1\n";
  EXPECT_EQ(output("./host"), expected);
  if (is_arm) return;
  EXPECT_EQ(output("qemu-x86_64 -cpu Haswell ./host"), expected);
  EXPECT_THAT(output(emit + " --cpu avx2 && qemu-x86_64 -cpu SandyBridge ./host"), HasSubstr("7 at 0, 7"));
}

TEST_F(EmitCommand, TellsTruchasOfACpuThatItCannotServe) {
  if (is_arm) GTEST_SKIP() << "AArch64 has one instruction set";
  run("deckfn emit sample.dat -o a.so --truchas t,x,y,z --function FUNCT1 --function FUNCT2 --cpu avx2 && "
      "gfortran '" +
      data_file("truchas_host.f90") + "' ./a.so -o host");
  const CommandResult result = scratch.run("qemu-x86_64 -cpu Nehalem ./host");
  EXPECT_THAT(result.out, ::testing::StartsWith("     NaN     NaN     NaN\n"));
  EXPECT_THAT(result.err, ::testing::MatchesRegex("deckfn: this CPU cannot run avx2 code[^\n]*\n"));
}

TEST_F(EmitCommand, MakesAnyNameSafeAsASymbol) {
  std::string deck;
  for (const char* name : {"a-b", "a b", "A_b", "a_b_batch", "*/ #error it's\\0a/* ?\?/", "θ"})
    deck += std::string("deckfn-ir 1\nfunction \"") + name +
            "\"\ninputs [ \"*/\" \"v1\" ]\n%0 = input \"v1\"\noutput %0\nend\n";
  scratch.write("names.dfir", deck);
  scratch.write("groups.inp",
                output("deckfn emit names.dfir -o a.so --header a.h --prefix my --truchas t --cpu baseline"));
  run("cc -std=c99 -pedantic -Wall -Werror -fsyntax-only a.h && c++ -Wall -Werror -fsyntax-only -x c++ a.h");
  EXPECT_EQ(output("nm -D --defined-only a.so | grep -c ' T [A-Za-z0-9_]*$'"), "24\n");
  EXPECT_THAT(read_file(scratch.path("a.h")),
              AllOf(HasSubstr("int my_a_b("), HasSubstr("int my_a_b_2("), HasSubstr("int my_A_b_3(")));
  EXPECT_THAT(output("deckfn check groups.inp"), HasSubstr("12 functions, 0 errors"));
}

TEST_F(EmitCommand, RunsOnOlderCpusThroughTheLoaderAlone) {
  if (is_arm) GTEST_SKIP() << "AArch64 has one instruction set";
  if (is_sanitized) GTEST_SKIP() << "a sanitizer does not run under qemu";
  run("deckfn emit sample.dat -o all.so --function FUNCT3 && deckfn emit sample.dat -o new.so --function "
      "FUNCT3 "
      "--cpu avx512 && cc '" +
      data_file("loader_host.c") + "' -o host" + flags_for("deckfn_rt"));
  EXPECT_THAT(output("ldd host"), Not(::testing::ContainsRegex("libdeckfn\\.|fmt|yaml|LLVM")));
  for (const auto& [model, cpu] :
       {std::pair("qemu64", "baseline"), {"SandyBridge", "baseline"}, {"Haswell", "avx2"}}) {
    const std::string printed = output(std::string("qemu-x86_64 -cpu ") + model + " ./host all.so FUNCT3");
    ASSERT_THAT(printed, ::testing::StartsWith(cpu));
    const std::vector<std::string> runnable = runnable_cpus();
    if (std::ranges::find(runnable, cpu) == runnable.end()) continue;
    const Kernel kernel =
        Deck::open(scratch.path("sample.dat"), make_options(cpu)).compile("FUNCT3", "t, x[]");
    EXPECT_EQ(std::stod(printed.substr(printed.find(' '))), kernel.at({0.3, 0.7})[0]);
  }
  EXPECT_THAT(message("qemu-x86_64 -cpu Haswell ./host new.so FUNCT3"), HasSubstr("this CPU's best is avx2"));
  EXPECT_THAT(message("./host sample.dat FUNCT3"), HasSubstr("libdeckfn_rt has no compiler"));
  EXPECT_THAT(message("./host absent.so FUNCT3"), HasSubstr("cannot read 'absent.so'"));
}

TEST_F(EmitCommand, AgreesWithBothEnginesOnOtherCpus) {
  if (is_arm) GTEST_SKIP() << "AArch64 has one instruction set";
  if (is_sanitized) GTEST_SKIP() << "a sanitizer does not run under qemu";
  scratch.write("a.dat", "------FUNCT1\nSYMBOLIC_FUNCTION_OF_SPACE_TIME exp(x)*sin(7*x)+log(x+t)\n");
  run("deckfn emit a.dat -o a.so");
  const auto values = [&](const std::string& model, const std::string& arguments) {
    return output("qemu-x86_64 -cpu " + model + " $(which deckfn) eval " + arguments +
                  " FUNCT1 --at x=0:9:200,t=1");
  };
  const std::string unfused = values("Nehalem", "a.so");
  const std::string fused = values("Haswell", "a.so");
  EXPECT_NE(unfused, fused);
  // Hygon's Dhyana has FMA, but a vendor that libgcc does not know.
  for (const std::string model : {"Nehalem", "Haswell", "Dhyana"}) {
    for (const char* arguments : {"a.so", "a.dat --engine tape", "a.dat --engine jit"})
      EXPECT_EQ(values(model, arguments), model == "Nehalem" ? unfused : fused) << model << ", " << arguments;
  }
}

TEST_F(EmitCommand, BothLoadersHaveTheWholeAbi) {
  if (is_sanitized) GTEST_SKIP() << "a sanitizer adds symbols of its own";
  const auto symbols = [&](const std::string& arguments) {
    return output("cd '" DECKFN_BINARY_DIR "/lib' && nm -g --defined-only " + arguments +
                  " | awk 'NF == 3 && $3 !~ /^deckfn[.]/ {print $3}' | sort");
  };
  // Stepping a script's fields and preparing a deck take a front end, and have headers of their own.
  const std::string abi = symbols("-D libdeckfn.so | grep -v -e deckfn_fields_ -e deckfn_truchas_");
  EXPECT_THAT(abi, HasSubstr("deckfn_emit\n"));
  EXPECT_EQ(symbols("-D libdeckfn_rt.so"), abi);
  EXPECT_EQ(symbols("libdeckfn_rt.a"), abi);
  run("deckfn emit sample.dat -o a.so --function FUNCT2 --cpu baseline && cc '" + data_file("loader_host.c") +
      "' -o host" + flags_for(":libdeckfn_rt.a") + " -lstdc++ -lm");
  EXPECT_EQ(output("./host a.so FUNCT2"), all_cpus()[0] + " 1.4285714285714286\n");
  EXPECT_THAT(message("./host a.so FUNCT9"), HasSubstr("no function 'FUNCT9'"));
}

}  // namespace
}  // namespace deckfn::testing
